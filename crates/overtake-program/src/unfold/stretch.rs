//! The parts of a path between its full barriers.

use super::Path;
use crate::capacity::Widest;
use crate::operation::Op;
use crate::program::Program;
use crate::set::Set;
use crate::term::{Term, Terms};

/// Some operations of a path, of which only the last may be a full barrier.
pub struct Stretch<'a> {
    /// The operations.
    pub ops: &'a [Op],
    /// The place of the first in its path.
    first: usize,
    terms: &'a Terms,
}

impl Stretch<'_> {
    /// Those of its operations whose identifiers a term holds, by their places in [`Stretch::ops`].
    pub fn inputs(&self, term: Term) -> Widest {
        let mut places = Widest::EMPTY;
        self.terms.identifiers(term, &mut |_, place| {
            place.checked_sub(self.first).into_iter().for_each(|place| places.insert(place))
        });
        places
    }
}

impl Path {
    /// Its operations, cut after each full barrier.
    pub fn stretches<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = Stretch<'a>> {
        let is_full = |op: &Op| op.kind.barrier().is_some_and(|barrier| program.barriers[barrier].is_full());
        self.ops.split_inclusive(is_full).scan(0, |end, ops| {
            *end += ops.len();
            Some(Stretch { ops, first: *end - ops.len(), terms: &program.terms })
        })
    }
}
