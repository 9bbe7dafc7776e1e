//! `lookahead`: what a path already knows of the values that it has read, so that it forks only where a run can go both ways.
//!
//! Compilers test one comparison again and again: `b.ne` and then `cset`, or a row of ARM's conditional instructions.
//! And a loop asks whether its state is as before, of values that differ only in the line that extended them. Of the
//! paths that would give, most are taken by no run. An engine that picks whole paths before it knows any value would
//! still try each of them, and follow it round loops.

use crate::term::{Flag, Node, NodeKind, Operator, Term, Terms, width_of};

/// Only the latest answers and reads are kept. One that is forgotten costs a fork, and changes no result.
const MOST_KEPT: usize = 8;
/// How deep two values are compared, for the same reason.
const DEPTH: u32 = 6;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Decisions {
    answers: Vec<(Term, bool)>,
    /// The identifier of each read, with its size in bytes.
    reads: Vec<(Term, u8)>,
}

impl Decisions {
    pub fn note_answer(&mut self, question: Term, answer: bool) {
        keep(&mut self.answers, (question, answer));
    }

    pub fn note_read(&mut self, identifier: Term, bytes: u8) {
        keep(&mut self.reads, (identifier, bytes));
    }

    /// The answer to `question`, if the path leaves only one.
    pub fn answer(&self, terms: &Terms, question: Term) -> Option<bool> {
        let by_its_parts = || match waiting(terms, question)? {
            (Operator::Both, parts) => match parts.map(|part| self.answer(terms, part)) {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [first, second] => first.and(second),
            },
            _ => {
                let (wanted, [left, right]) = self.equality(terms, question)?;
                let is_equal = match right.as_bool() {
                    Some(right) => self.answer(terms, left)? == right,
                    None => self.is_alike(terms, left, right, DEPTH).then_some(true)?,
                };
                Some(is_equal == wanted)
            }
        };
        let as_before = |&(asked, answer): &(Term, bool)| Some(self.agree(terms, asked, question)? == answer);
        question.as_bool().or_else(|| self.answers.iter().find_map(as_before)).or_else(by_its_parts)
    }

    /// Whether two truth values are equal or opposite, if that is sure.
    fn agree(&self, terms: &Terms, one: Term, other: Term) -> Option<bool> {
        use Operator::{HasFlag, Not};
        let (one, other) = (terms.bare(one), terms.bare(other));
        if let Some(((first, ones), (second, others))) =
            self.equality(terms, one).zip(self.equality(terms, other))
        {
            return self.are_alike(terms, ones, others, DEPTH).then_some(first == second);
        }
        match (waiting(terms, one), waiting(terms, other)) {
            (Some((Not, [inner, _])), _) => self.agree(terms, inner, other).map(|same| !same),
            (_, Some((Not, [inner, _]))) => self.agree(terms, one, inner).map(|same| !same),
            (Some((HasFlag(first), ones)), Some((HasFlag(second), others))) => {
                self.are_alike(terms, ones, others, DEPTH).then_some(first == second)
            }
            _ => self.is_alike(terms, one, other, DEPTH).then_some(true),
        }
    }

    /// If a question is whether two values are equal, or whether they differ: which it is, and the values.
    fn equality(&self, terms: &Terms, question: Term) -> Option<(bool, [Term; 2])> {
        match waiting(terms, question)? {
            (Operator::Equal(wanted), values) => Some((wanted, values)),
            // So the branch after a `CAS` asks what the `CAS` did.
            (Operator::HasFlag(wanted), [flags, flag]) if terms.as_int(flag) == Some(Flag::ZERO) => {
                let (Operator::FlagsOfDifference(bytes), values) = waiting(terms, terms.bare(flags))? else {
                    return None;
                };
                values.iter().all(|&value| self.width(terms, value) <= bytes).then_some((wanted, values))
            }
            _ => None,
        }
    }

    /// A number of low bytes above which a value is sure to have zeros.
    fn width(&self, terms: &Terms, value: Term) -> u8 {
        let value = terms.bare(value);
        let known = match waiting(terms, value) {
            Some((Operator::Truncate(bytes), _)) => Some(bytes),
            _ => self.reads.iter().find(|read| read.0 == value).map(|read| read.1),
        };
        known.or_else(|| terms.as_int(value).map(width_of)).unwrap_or(8)
    }

    /// Whether two terms compute the same, wherever they are in the source and whatever else they depend on.
    fn is_alike(&self, terms: &Terms, one: Term, other: Term, depth: u32) -> bool {
        let (one, other) = (self.simplest(terms, one), self.simplest(terms, other));
        one == other
            || waiting(terms, one).zip(waiting(terms, other)).is_some_and(
                |((first, ones), (second, others))| {
                    depth > 0 && first == second && self.are_alike(terms, ones, others, depth - 1)
                },
            )
    }

    fn are_alike(&self, terms: &Terms, ones: [Term; 2], others: [Term; 2], depth: u32) -> bool {
        ones.into_iter().zip(others).all(|(one, other)| self.is_alike(terms, one, other, depth))
    }

    /// The same value, without the dependencies, truncations and extensions round it that change nothing.
    fn simplest(&self, terms: &Terms, mut term: Term) -> Term {
        use Operator::{Extend, Truncate};
        loop {
            term = terms.bare(term);
            let Some((outer, [inner, _])) = waiting(terms, term) else { return term };
            let inner = terms.bare(inner);
            let is_idle = match (outer, waiting(terms, inner)) {
                (Truncate(bytes), _) => self.width(terms, inner) <= bytes,
                (Extend(bytes), Some((Extend(fewer), _))) => fewer <= bytes,
                _ => false,
            };
            if !is_idle {
                return term;
            }
            term = inner;
        }
    }
}

fn keep<T>(latest: &mut Vec<T>, new: T) {
    if latest.len() == MOST_KEPT {
        latest.remove(0);
    }
    latest.push(new);
}

/// The operator and the operands of a value that waits.
fn waiting(terms: &Terms, term: Term) -> Option<(Operator, [Term; 2])> {
    match *terms.node(term)? {
        Node { kind: NodeKind::Waiting(operator), parts: [left, right, _], .. } => {
            Some((operator, [left, right]))
        }
        _ => None,
    }
}
