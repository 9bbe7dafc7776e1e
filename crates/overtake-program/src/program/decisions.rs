//! The questions on values read that a path has answered, so that it does not fork twice on one.
//!
//! Compilers test one comparison again and again: `b.ne` and then `cset`, or a row of ARM's conditional instructions.
//! Of the paths that would give, most are taken by no run. An engine that picks whole paths before it knows any value
//! would still try each of them, and follow it round loops.

use crate::term::{Node, NodeKind, Operator, Term, Terms};

/// Only the latest answers are kept. One that is forgotten costs a fork, and changes no result.
const MOST_KEPT: usize = 8;
/// How deep two questions are compared, for the same reason.
const DEPTH: u32 = 6;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Decisions(Vec<(Term, bool)>);

impl Decisions {
    pub fn note(&mut self, question: Term, answer: bool) {
        if self.0.len() == MOST_KEPT {
            self.0.remove(0);
        }
        self.0.push((question, answer));
    }

    /// The answer to `question`, if it or its opposite has been asked.
    pub fn answer(&self, terms: &Terms, question: Term) -> Option<bool> {
        self.0.iter().find_map(|&(asked, answer)| Some(agree(terms, asked, question)? == answer))
    }
}

/// Whether two truth values are equal or opposite, if that is sure.
fn agree(terms: &Terms, one: Term, other: Term) -> Option<bool> {
    use Operator::{Equal, HasFlag, Not};
    let (one, other) = (terms.bare(one), terms.bare(other));
    match (waiting(terms, one), waiting(terms, other)) {
        (Some((Not, [inner, _])), _) => agree(terms, inner, other).map(|same| !same),
        (_, Some((Not, [inner, _]))) => agree(terms, one, inner).map(|same| !same),
        (Some((HasFlag(first), ones)), Some((HasFlag(second), others)))
        | (Some((Equal(first), ones)), Some((Equal(second), others))) => {
            are_alike(terms, ones, others, DEPTH).then_some(first == second)
        }
        _ => is_alike(terms, one, other, DEPTH).then_some(true),
    }
}

/// Whether two terms compute the same, wherever they are in the source and whatever else they depend on.
fn is_alike(terms: &Terms, one: Term, other: Term, depth: u32) -> bool {
    let (one, other) = (terms.bare(one), terms.bare(other));
    one == other
        || waiting(terms, one).zip(waiting(terms, other)).is_some_and(|((first, ones), (second, others))| {
            depth > 0 && first == second && are_alike(terms, ones, others, depth - 1)
        })
}

fn are_alike(terms: &Terms, ones: [Term; 2], others: [Term; 2], depth: u32) -> bool {
    ones.into_iter().zip(others).all(|(one, other)| is_alike(terms, one, other, depth))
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
