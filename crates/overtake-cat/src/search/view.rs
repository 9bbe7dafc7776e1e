//! A candidate as the model sees it. That differs from how the search holds it in two ways.
//!
//! - A model that says `catdep` also sees the [register events](super::registers).
//! - In a language whose atomic instructions are single events, it sees one event that both reads and writes, where
//!   the search has a read and a write. That event has the number of the write, and the read's number is left unused.

use super::candidate::{Candidate, Ground, relation_of};
use crate::compile::{Bound, Execution, Input, Matrix};
use crate::given::Given;
use crate::relation::Relation;
use overtake_program::set::Set;

#[derive(Clone, Copy)]
pub(crate) struct View<'a, E: Set> {
    pub ground: Ground<'a, E>,
    pub candidate: &'a Candidate<E>,
}

impl<E: Set> View<'_, E> {
    /// A set or a relation for the plain interpreter, once the candidate is whole.
    pub fn given(&self, given: Given) -> Relation {
        let of_the_search = || relation_of(&self.input(Input::Given(given), Bound::Must), self.counts().1);
        self.with_other_events(given).unwrap_or_else(of_the_search)
    }

    /// Hands all pairs of each fused read to the write after it.
    fn fuse(&self, given: Given, matrix: &mut Matrix<E>) {
        let events = self.ground.events;
        let is_within_one_event = matches!(given, Given::ReadModifyWrite | Given::Data | Given::ProgramOrder);
        for read in events.fused.iter() {
            let (write, row) = (read + 1, std::mem::take(&mut matrix[read]));
            matrix[write] |= if is_within_one_event { row - events.same_instruction[read] } else { row };
            for event in 0..events.count {
                if matrix[event].has(read) {
                    matrix[event] = (matrix[event] - E::one(read)) | E::one(write);
                }
            }
        }
    }
}

impl<E: Set> Execution<E> for View<'_, E> {
    fn counts(&self) -> (usize, usize) {
        (self.ground.events.count, self.ground.events.total())
    }

    fn input(&self, input: Input, bound: Bound) -> Matrix<E> {
        let mut matrix = self.candidate.input(self.ground, input, bound);
        if let (Input::Given(given), false) = (input, self.ground.events.fused.is_empty()) {
            self.fuse(given, &mut matrix);
        }
        matrix
    }

    fn with_other_events(&self, given: Given) -> Option<Relation> {
        let registers = self.ground.events.registers.as_ref()?;
        let matrix = std::cell::LazyCell::new(|| self.input(Input::Given(given), Bound::Must));
        registers.given(given, |event| matrix[event].resize())
    }
}
