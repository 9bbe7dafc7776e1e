//! Checking a witness: an engine takes its steps one at a time, and refuses any that breaks the rules.

use super::run::{Refusal, Run, Step};

/// A run in the making, under the rules of one engine. An error says why the rules do not allow something.
pub trait Replay {
    /// Takes the step that a witness states, and checks that it goes as stated.
    fn take(&mut self, step: &Step) -> Result<(), String>;

    /// Checks that the run is over, and gives it.
    fn finish(&mut self) -> Result<Run, String>;

    /// Takes all of `steps`, and finishes.
    fn replay(&mut self, steps: &[Step]) -> Result<Run, Refusal> {
        for (index, step) in steps.iter().enumerate() {
            self.take(step).map_err(|reason| Refusal { step: index, reason })?;
        }
        self.finish().map_err(|reason| Refusal { step: steps.len(), reason })
    }
}
