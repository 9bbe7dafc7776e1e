//! What an operation leaves behind for other threads. A pass can be left out only if that is nothing.

use super::history::History;
use crate::operation::{Kind, Op};
use crate::term::{Node, NodeKind, Operator, Site, Term, Terms};

/// What an operation leaves behind for other threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Effect {
    /// It is a read, a barrier, or a write to a private cell.
    Nothing,
    /// Nothing if this term is true: it is an update, and has then written the value that it read.
    NothingIf(Term),
    /// A plain write that other threads may read.
    SharedWrite,
}

impl Effect {
    /// That of an operation that goes to no private cell, and comes after `history`. With `None` it lasts whatever the
    /// values are, so that no pass which has it is a repeat.
    pub fn of(terms: &Terms, op: &Op, identifier: Term, history: &History) -> Option<Self> {
        match op.kind {
            Kind::Write => Some(Effect::SharedWrite),
            // To store a constant so may still change nothing.
            Kind::Update if op.value.has_identifiers() && op.only_stores(terms, identifier) => {
                Some(Effect::SharedWrite)
            }
            Kind::Update => Some(Self::unless_it_changes(terms, op.value, identifier)),
            Kind::WriteIf => {
                let old = history.open_reservation(op)?;
                // To ask whether an increment has changed nothing would only add a way that no run takes.
                let is_an_increment = distance(terms, op.value, old).is_some_and(|distance| distance != 0);
                (!is_an_increment).then(|| Self::unless_it_changes(terms, op.value, old))
            }
            Kind::Start(_) => None,
            _ => Some(Effect::Nothing),
        }
    }

    /// That of an atomic write of `new` over `old`.
    fn unless_it_changes(terms: &Terms, new: Term, old: Term) -> Self {
        // An instruction may write back what it read, with more dependencies. It then needs no comparison.
        let is_written_back = new != old && terms.bare(new) == old;
        Effect::NothingIf(match is_written_back {
            true => Term::TRUE,
            false => terms.operate(Operator::Equal(true), Site::default(), new, old),
        })
    }
}

/// The constant that `value` adds to `old`, if it does no more than that and cut or extend the sum.
fn distance(terms: &Terms, value: Term, old: Term) -> Option<i64> {
    use Operator::{Add, After, Extend, Minus, Pick, Plus, Subtract, Truncate};
    if value == old {
        return Some(0);
    }
    let &Node { kind: NodeKind::Waiting(operator), parts: [left, right, _], .. } = terms.node(value)? else {
        return None;
    };
    let (rest, step) = match (operator, terms.as_int(left), terms.as_int(right)) {
        (Truncate(_) | Extend(_) | After | Pick, ..) => (left, 0),
        (Add | Plus, _, Some(step)) => (left, step),
        (Add | Plus, Some(step), _) => (right, step),
        (Subtract | Minus, _, Some(step)) => (left, step.wrapping_neg()),
        _ => return None,
    };
    Some(distance(terms, rest, old)?.wrapping_add(step))
}
