//! `lookahead`: the candidates whose final states nobody wants, whichever way they are completed.
//!
//! A choice never takes a value back. So once the values that are known make the test's filter false, it is false in every
//! completion, and none of those shows a state or raises a flag. Likewise, once they settle the proposition, a search for the
//! verdict learns nothing from one more state of a kind that it has seen.
//!
//! Two things are not lost on the way. A candidate that may yet meet a fault is kept, and so is one that may raise a flag
//! which is still missing: that is for the caller to see to. Routes that have no final state are not sifted at all, nor
//! those that stand for others by symmetry, since the proposition may hold of just those others.

use super::candidate::{Candidate, Ground};
use super::context::{Context, Interest};
use super::events::Events;
use super::route::{Route, initial_value};
use overtake_program::program::{Halt, Observed, Program};
use overtake_program::set::Set;
use overtake_program::term::{Node, NodeKind, Operator, Term, Terms};
use overtake_program::unfold::{End, Slots};
use smallvec::SmallVec;

/// How deep a term is looked into. One that is deeper is taken to be able to go wrong.
const DEPTH: u32 = 8;

/// Where a final state of one route gets one of its terms.
#[derive(Clone, Copy)]
pub(crate) enum Shown {
    Register(Term),
    Cell(usize),
}

/// What the final states below a candidate are worth.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Worth {
    /// They do not count, even for flags.
    Nothing,
    /// They tell nothing new, but their executions may raise a flag.
    OnlyFlags,
    Wanted,
}

/// The sources of the final state of a route, if it has one and is worth sifting.
pub(super) fn shown<S: Set>(
    context: &Context,
    slots: &Slots<'_, S, ()>,
    route: &Route<S>,
) -> Option<Vec<Shown>> {
    let view = &slots.program.view;
    let has_a_question = view.has_a_filter()
        || context.attempt.settings.verdict
        || context.search.interest == Interest::Outcome;
    let finished =
        |thread| slots.path(&route.paths, thread).filter(|path| matches!(path.end, End::Halt(Halt::Done)));
    if !has_a_question || !context.sifts || (0..slots.threads).any(|thread| finished(thread).is_none()) {
        return None;
    }
    let source = |observed: &Observed| match *observed {
        Observed::Register(thread, place) => {
            Some(Shown::Register(finished(thread)?.state.local.terms[place]))
        }
        Observed::Cell(cell) => Some(Shown::Cell(cell)),
    };
    view.observed.iter().map(source).collect()
}

impl<E: Set> Events<E> {
    /// The reads whose values go into something that may then be a fault.
    pub(super) fn risky_reads(&self, program: &Program) -> E {
        let terms = &program.terms;
        let registers = self.outline.shown.iter().flatten().filter_map(|shown| match *shown {
            Shown::Register(term) => Some(term),
            Shown::Cell(_) => None,
        });
        let written = (self.writes - self.initial).iter().map(|write| self.issued(write).op.value);
        let values = registers.chain(written).filter(|&term| !is_safe(terms, term, DEPTH));
        let checks =
            self.obligations.iter().map(|check| check.term).filter(|&term| !is_a_truth(terms, term, DEPTH));
        values.chain(checks).fold(E::EMPTY, |all, term| all | self.inputs(program, term))
    }
}

fn waiting(terms: &Terms, term: Term, depth: u32) -> Option<(Operator, Term, Term)> {
    match *terms.node(term).filter(|_| depth > 0)? {
        Node { kind: NodeKind::Waiting(operator), parts: [left, right, _], .. } => {
            Some((operator, left, right))
        }
        _ => None,
    }
}

/// Whether a term is no fault, whatever its reads give that is none.
fn is_safe(terms: &Terms, term: Term, depth: u32) -> bool {
    match waiting(terms, term, depth) {
        Some((Operator::After | Operator::Pick, left, right)) => {
            is_safe(terms, left, depth - 1) && is_safe(terms, right, depth - 1)
        }
        Some((Operator::OnlyIf(_), truth, value)) => {
            is_a_truth(terms, truth, depth - 1) && is_safe(terms, value, depth - 1)
        }
        Some(_) => is_a_truth(terms, term, depth),
        None => term.as_identifier().is_some() || !term.has_identifiers() && !term.is_wrong(),
    }
}

/// Whether it is also sure to be `tt` or `ff`.
fn is_a_truth(terms: &Terms, term: Term, depth: u32) -> bool {
    match waiting(terms, term, depth) {
        Some((Operator::Equal(_), left, right)) => {
            is_safe(terms, left, depth - 1) && is_safe(terms, right, depth - 1)
        }
        Some((Operator::Not, inner, _)) => is_a_truth(terms, inner, depth - 1),
        _ => term.as_bool().is_some(),
    }
}

impl<E: Set> Candidate<E> {
    pub(super) fn worth(&self, context: &Context, ground: Ground<'_, E>) -> Worth {
        let Ground { program, findings, events } = ground;
        let has_seen = |satisfies| context.attempt.settings.verdict && findings.has_seen(satisfies);
        let knows_the_verdict = has_seen(true) && has_seen(false);
        let shown = match events.outline.shown.as_ref().filter(|_| !self.may_fault(events)) {
            None => return Worth::Wanted,
            Some(_) if knows_the_verdict && !program.view.has_a_filter() => return Worth::OnlyFlags,
            Some(shown) => shown,
        };
        let terms: SmallVec<[Option<Term>; 32]> =
            shown.iter().map(|&shown| self.known(ground, shown)).collect();
        if terms.iter().flatten().any(|term| term.is_wrong()) {
            return Worth::Wanted;
        }
        match program.view.foresee(program, &findings.accesses, &terms) {
            [Some(false), _] => {
                findings.note_filtered();
                Worth::Nothing
            }
            [_, Some(false)] if context.search.interest == Interest::Outcome => Worth::Nothing,
            [_, Some(satisfies)] if has_seen(satisfies) => Worth::OnlyFlags,
            _ if knows_the_verdict => Worth::OnlyFlags,
            _ => Worth::Wanted,
        }
    }

    /// A term of the final state, if it is known.
    fn known(&self, ground: Ground<'_, E>, shown: Shown) -> Option<Term> {
        let cell = match shown {
            Shown::Register(term) => return ground.program.terms.foresee(self.evaluate(ground, term)),
            Shown::Cell(cell) => cell,
        };
        match ground.events.outline.cells.binary_search_by_key(&cell, |&(cell, _)| cell) {
            Ok(initial) => ((self.same_location[initial] & self.final_writes) - self.unvalued)
                .first()
                .map(|last| self.values[last]),
            Err(_) => Some(initial_value(ground.program, cell)),
        }
    }
}
