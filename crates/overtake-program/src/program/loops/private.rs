//! The cells that only one thread uses, such as a local `ref` or a slot of the stack.
//!
//! A read of one takes the thread's last write to it. So its contents are part of the thread's state, as a
//! register is, and a pass that writes it can be left out if it ends with the same contents. Nor do
//! those matter if the next pass begins by replacing them.

use super::Surroundings;
use crate::term::{Term, Terms};

/// The address and the value of each private cell that a thread has written, sorted by address.
pub(super) type Contents = Vec<(Term, Term)>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct PrivateCells {
    contents: Contents,
    /// For each read of such a cell, its identifier and the value that it is sure to get.
    forwarded: Vec<(Term, Term)>,
}

impl PrivateCells {
    /// A term with the values of the private reads in place of their identifiers.
    pub fn resolve(&self, terms: &Terms, term: Term) -> Term {
        if self.forwarded.is_empty() {
            return term;
        }
        terms.substitute(term, |identifier| {
            let found = self.forwarded.iter().rfind(|(read, _)| *read == identifier);
            found.map_or(identifier, |&(_, value)| value)
        })
    }

    /// Takes note of a read. Returns whether it is of a private cell.
    pub fn read(&mut self, address: Term, identifier: Term) -> bool {
        let Ok(index) = self.find(address) else { return false };
        self.forwarded.push((identifier, self.contents[index].1));
        true
    }

    /// Takes note of a plain write. Returns whether it is to a private cell.
    pub fn write(&mut self, around: Surroundings<'_>, address: Term, value: Term) -> bool {
        let cell = around.layout.cell(address);
        if !cell.is_some_and(|cell| around.assumptions.is_private(cell)) {
            self.lose_track_of(address);
            return false;
        }
        match self.find(address) {
            Ok(index) => self.contents[index].1 = value,
            Err(index) => self.contents.insert(index, (address, value)),
        }
        true
    }

    /// Whether it knows the contents of `cell`, and a write to `address` may change them.
    pub fn would_lose(&self, cell: Term, address: Term) -> bool {
        self.find(cell).is_ok() && may_be(cell, address)
    }

    /// Forgets what a write to `address` may change.
    pub fn lose_track_of(&mut self, address: Term) {
        self.contents.retain(|&(known, _)| !may_be(known, address));
    }

    /// The contents, without the fresh references that a thread with these terms can no longer reach.
    pub fn reachable_from(&self, around: Surroundings<'_>, held: &[Term]) -> Contents {
        let is_reachable = |address: Term| {
            let mut holders = held.iter().copied().chain(self.contents.iter().map(|&(_, value)| value));
            around.layout.is_named(address) || holders.any(|term| around.terms.mentions(term, address))
        };
        self.contents.iter().copied().filter(|&(address, _)| is_reachable(address)).collect()
    }

    /// How many reads of such cells the thread has made.
    pub fn reads(&self) -> usize {
        self.forwarded.len()
    }

    /// The values that a later read may be given.
    pub fn values(&self) -> impl Iterator<Item = Term> {
        self.contents.iter().map(|&(_, value)| value)
    }

    fn find(&self, address: Term) -> Result<usize, usize> {
        self.contents.binary_search_by_key(&address, |&(known, _)| known)
    }
}

/// Whether `address` may be that of `cell`. One that waits may be any.
fn may_be(cell: Term, address: Term) -> bool {
    cell == address || address.has_identifiers()
}
