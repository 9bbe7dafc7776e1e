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
        Reasoning { known: self, terms, sees_choices: true }.answer(question)
    }
}

#[derive(Clone, Copy)]
struct Reasoning<'a> {
    known: &'a Decisions,
    terms: &'a Terms,
    /// It is off while the condition of a choice is looked up, as that compares it with questions that may hold the choice.
    sees_choices: bool,
}

impl Reasoning<'_> {
    fn answer(&self, question: Term) -> Option<bool> {
        let by_its_parts = || match self.waiting(question)? {
            (Operator::Both, parts) => match parts.map(|part| self.answer(part)) {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [first, second] => first.and(second),
            },
            _ => {
                let (wanted, [left, right]) = self.equality(question)?;
                let is_equal = match right.as_bool() {
                    Some(right) => self.answer(left)? == right,
                    None => self.is_alike(left, right, DEPTH).then_some(true)?,
                };
                Some(is_equal == wanted)
            }
        };
        let as_before = |&(asked, answer): &(Term, bool)| Some(self.agree(asked, question)? == answer);
        question.as_bool().or_else(|| self.known.answers.iter().find_map(as_before)).or_else(by_its_parts)
    }

    /// Whether two truth values are equal or opposite, if that is sure.
    fn agree(&self, one: Term, other: Term) -> Option<bool> {
        use Operator::{HasFlag, Not};
        let (one, other) = (self.terms.bare(one), self.terms.bare(other));
        if let Some(((first, ones), (second, others))) = self.equality(one).zip(self.equality(other)) {
            return self.are_alike(ones, others, DEPTH).then_some(first == second);
        }
        match (self.waiting(one), self.waiting(other)) {
            (Some((Not, [inner, _])), _) => self.agree(inner, other).map(|same| !same),
            (_, Some((Not, [inner, _]))) => self.agree(one, inner).map(|same| !same),
            (Some((HasFlag(first), ones)), Some((HasFlag(second), others))) => {
                self.are_alike(ones, others, DEPTH).then_some(first == second)
            }
            _ => self.is_alike(one, other, DEPTH).then_some(true),
        }
    }

    /// If a question is whether two values are equal, or whether they differ: which it is, and the values.
    fn equality(&self, question: Term) -> Option<(bool, [Term; 2])> {
        match self.waiting(question)? {
            (Operator::Equal(wanted), values) => Some((wanted, values)),
            // So the branch after a `CAS` asks what the `CAS` did.
            (Operator::HasFlag(wanted), [flags, flag]) if self.terms.as_int(flag) == Some(Flag::ZERO) => {
                let (Operator::FlagsOfDifference(bytes), values) = self.waiting(self.terms.bare(flags))?
                else {
                    return None;
                };
                values.iter().all(|&value| self.width(value) <= bytes).then_some((wanted, values))
            }
            _ => None,
        }
    }

    /// A number of low bytes above which a value is sure to have zeros.
    fn width(&self, value: Term) -> u8 {
        let value = self.terms.bare(value);
        let known = match self.waiting(value) {
            Some((Operator::Truncate(bytes), _)) => Some(bytes),
            _ => self.known.reads.iter().find(|read| read.0 == value).map(|read| read.1),
        };
        known.or_else(|| self.terms.as_int(value).map(width_of)).unwrap_or(8)
    }

    /// Whether two terms compute the same, wherever they are in the source and whatever else they depend on.
    fn is_alike(&self, one: Term, other: Term, depth: u32) -> bool {
        let (one, other) = (self.simplest(one), self.simplest(other));
        one == other
            || self.waiting(one).zip(self.waiting(other)).is_some_and(|((first, ones), (second, others))| {
                depth > 0 && first == second && self.are_alike(ones, others, depth - 1)
            })
    }

    fn are_alike(&self, ones: [Term; 2], others: [Term; 2], depth: u32) -> bool {
        ones.into_iter().zip(others).all(|(one, other)| self.is_alike(one, other, depth))
    }

    /// The one of two values that a term chooses, if the path has asked its condition. So a `cas` that has failed is known
    /// to have written what it read.
    fn chosen(&self, term: Term) -> Option<Term> {
        let (Operator::Or, [first, second]) = self.waiting(term)? else { return None };
        let (Operator::OnlyIf(true), [condition, then]) = self.waiting(first)? else { return None };
        let (Operator::OnlyIf(false), [same, otherwise]) = self.waiting(second)? else { return None };
        let plainly = Reasoning { sees_choices: false, ..*self };
        let answer = (self.sees_choices && condition == same).then(|| plainly.answer(condition))??;
        Some(if answer { then } else { otherwise })
    }

    /// The same value, without the dependencies, truncations and extensions round it that change nothing.
    fn simplest(&self, mut term: Term) -> Term {
        use Operator::{Extend, Truncate};
        loop {
            term = self.terms.bare(term);
            if let Some(chosen) = self.chosen(term) {
                term = chosen;
                continue;
            }
            let Some((outer, [inner, _])) = self.waiting(term) else { return term };
            let inner = self.terms.bare(inner);
            let is_idle = match (outer, self.waiting(inner)) {
                (Truncate(bytes), _) => self.width(inner) <= bytes,
                (Extend(bytes), Some((Extend(fewer), _))) => fewer <= bytes,
                _ => false,
            };
            if !is_idle {
                return term;
            }
            term = inner;
        }
    }

    /// The operator and the operands of a value that waits.
    fn waiting(&self, term: Term) -> Option<(Operator, [Term; 2])> {
        match *self.terms.node(term)? {
            Node { kind: NodeKind::Waiting(operator), parts: [left, right, _], .. } => {
                Some((operator, [left, right]))
            }
            _ => None,
        }
    }
}

fn keep<T>(latest: &mut Vec<T>, new: T) {
    if latest.len() == MOST_KEPT {
        latest.remove(0);
    }
    latest.push(new);
}
