//! A thread with loops, in an engine that substitutes each answer as it comes.
//!
//! Loops are judged on identifiers, and substitution would wipe those out. So such a thread runs on a state
//! that keeps its identifiers, and notes their answers beside it.

use crate::language::Local;
use crate::term::{Term, Terms};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Answers {
    /// The thread's state, with no answer substituted.
    pub symbolic: Local,
    /// Each identifier that still matters, with its answer as far as that is known. At first that is itself.
    known: Vec<(Term, Term)>,
}

impl Answers {
    pub fn new(terms: &Terms, symbolic: Local) -> Self {
        // A spawned thread may start with identifiers of its parent.
        let mut known = Vec::new();
        for &term in &symbolic.terms {
            terms.identifiers(term, &mut |thread, number| known.push(Term::identifier(thread, number)));
        }
        known.sort_unstable();
        known.dedup();
        Self { symbolic, known: known.into_iter().map(|identifier| (identifier, identifier)).collect() }
    }

    /// Makes room for the answer to a new identifier.
    pub fn expect(&mut self, identifier: Term) {
        self.known.push((identifier, identifier));
    }

    /// A term with the answers so far.
    pub fn apply(&self, terms: &Terms, term: Term) -> Term {
        terms.substitute(term, |identifier| self.answer(identifier).unwrap_or(identifier))
    }

    /// Whether the answer to some identifier in `term` has been forgotten.
    pub fn has_forgotten(&self, terms: &Terms, term: Term) -> bool {
        let mut forgotten = false;
        terms.identifiers(term, &mut |thread, number| {
            forgotten |= self.answer(Term::identifier(thread, number)).is_none();
        });
        forgotten
    }

    /// Forgets the answers that neither the state nor `others` can ask for, so that they tell no threads apart.
    pub fn keep_for(&mut self, terms: &Terms, others: impl Iterator<Item = Term>) {
        let mut wanted = Vec::new();
        for term in self.symbolic.terms.iter().copied().chain(others) {
            terms.identifiers(term, &mut |thread, number| wanted.push(Term::identifier(thread, number)));
        }
        self.known.retain(|(identifier, _)| wanted.contains(identifier));
    }

    /// The answers, for the engine to substitute in.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.known.iter_mut().map(|(_, value)| value)
    }

    fn answer(&self, identifier: Term) -> Option<Term> {
        self.known.iter().find(|known| known.0 == identifier).map(|&(_, value)| value)
    }
}
