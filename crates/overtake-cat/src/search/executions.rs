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
        let Attempt { forest, limits, .. } = *self.attempt;
        let mut settings = self.attempt.settings.clone();
        settings.without.push(Reduction::Symmetry);

        let executions = AtomicU64::new(0);
        let attempt = &Attempt { settings: &settings, ..*self.attempt };
        let system = self.system::<Widest>(attempt).counting_in(&executions);
        // Not the search of `paths`: that starts again when memory is short, and would count some executions twice.
        let mut found = explore(&system, &system.start(Trail::default()), limits);
        if !forest.is_closed() {
            // It may have been the limits that left some paths folded.
            found.stop = found.stop.max(limits.expired().unwrap_or_default());
        }
        (found, executions.load(Relaxed))
    }
}
