//! Counts the executions that a model allows.
//!
//! The search is that of `check`, with two changes. No threads stand in for each other, and below a candidate whose end
//! is decided it goes through every completion. Two answers to a question never have an execution in common, so each
//! execution is met once.

use super::context::Search;
use crate::compile::Code;
use overtake_engine::settings::Reduction;
use overtake_program::capacity::Widest;
use overtake_program::engine::{PathEngine, PathSystem};
use overtake_program::unfold::{Attempt, Trail};
use overtake_search::{Exploration, explore};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// Whether a search with `code` meets each execution once. If not, the plain interpreter must do it alone.
///
/// The interpreter has the last word on a model that is not compiled whole, and can be told what the search has chosen
/// only for an outermost `with`. It would choose any other order over again.
pub(crate) fn can_count(code: &Code) -> bool {
    code.is_whole || code.orders.iter().all(|order| order.at.is_some())
}

impl Search<'_> {
    /// The ends of the runs, and how many executions have a final state that passes the test's filter.
    pub fn count_executions(&self) -> (Exploration, u64) {
        let mut settings = self.attempt.settings.clone();
        settings.without.push(Reduction::Symmetry);

        let executions = AtomicU64::new(0);
        let attempt = &Attempt { settings: &settings, ..*self.attempt };
        // Not the search of `paths`: that starts again when memory is short, and would count some executions twice.
        let found = self.system::<Widest>(attempt).map(|system| {
            let system = system.counting_in(&executions);
            explore(&system, &system.start(Trail::default()), attempt.limits)
        });
        (found.unwrap_or_default(), executions.load(Relaxed))
    }
}
