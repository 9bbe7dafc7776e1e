//! The size of a search, as `count` gives it.

use crate::program::RunEnd;
use crate::unfold::Attempt;
use overtake_engine::Count;
use overtake_litmus::Error;
use overtake_search::{BigUint, Exploration};

const FEWER_THAN_FINAL_STATES: &str = "there are fewer configurations than final states, because the engine of \
    `check` stores a configuration only where it has a choice to make, and never a final one";

impl Attempt<'_> {
    /// The size of the search that found this.
    pub fn count(&self, found: &Exploration) -> Result<Count, Error> {
        let count = self.size_of(found)?;
        Ok(if found.configurations < count.finals { count.noting(FEWER_THAN_FINAL_STATES) } else { count })
    }

    /// The number of executions that a search met on its way to `found`. No transitions lie between them.
    pub fn count_of_executions(&self, found: &Exploration, executions: u64) -> Result<Count, Error> {
        Ok(Count { configurations: executions.into(), transitions: BigUint::ZERO, ..self.size_of(found)? })
    }

    fn size_of(&self, found: &Exploration) -> Result<Count, Error> {
        let answer = self.answer(found)?;
        let finals = found.outcomes().filter(|record| matches!(RunEnd::of(record), RunEnd::State(_))).count();
        Ok(Count {
            status: answer.status,
            configurations: found.configurations.into(),
            transitions: found.transitions.into(),
            finals: finals as u64,
            size: answer.size,
            note: answer
                .fault
                .map(|fault| format!("some runs have no final configuration: {}", fault.error.message)),
        })
    }
}
