//! What has been found so far, for a search that stops once its verdict is `Sometimes` or it has every state.

use super::saturation::Checklist;
use super::{Program, RunEnd};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// Which kinds of final state have been found.
#[derive(Default)]
pub(super) struct Sightings {
    satisfying: AtomicBool,
    other: AtomicBool,
}

impl Program<'_> {
    /// Lets searches stop once they have every conceivable final state, if those can be worked out. The model
    /// must have no picks and no updates, and make no value out of thin air.
    pub fn stop_once_saturated(&self) {
        self.checklist.get_or_init(|| Checklist::of(self));
    }

    fn checklist(&self) -> Option<&Checklist> {
        self.checklist.get()?.as_ref()
    }

    /// Whether the search must show it each final state, since it may come to [have enough](Program::has_enough).
    pub fn may_stop_early(&self) -> bool {
        self.sightings.is_some() || self.checklist().is_some()
    }

    /// Whether the search may stop.
    pub fn has_enough(&self) -> bool {
        self.is_settled() || self.is_saturated()
    }

    /// Whether every conceivable final state has been found.
    pub(super) fn is_saturated(&self) -> bool {
        self.checklist().is_some_and(Checklist::is_complete)
    }

    /// Whether the proposition holds in one final state and fails in another.
    pub(super) fn is_settled(&self) -> bool {
        self.sightings.as_ref().is_some_and(|seen| seen.satisfying.load(Relaxed) && seen.other.load(Relaxed))
    }

    /// Forgets the final states seen so far, for a search that starts again.
    pub fn forget_sightings(&self) {
        if let Some(seen) = &self.sightings {
            seen.satisfying.store(false, Relaxed);
            seen.other.store(false, Relaxed);
        }
        if let Some(checklist) = self.checklist() {
            checklist.clear();
        }
    }

    /// Whether a run that ends with `record` has a final state that passes the filter and satisfies the proposition.
    pub fn reaches_its_goal(&self, record: &[u32]) -> bool {
        let RunEnd::State(terms) = RunEnd::of(record) else { return false };
        self.view.state(self, terms).is_some_and(|state| state.satisfies)
    }

    /// A run has ended with `record`.
    pub(crate) fn note_end(&self, record: &[u32]) {
        let RunEnd::State(terms) = RunEnd::of(record) else { return };
        if let Some(checklist) = self.checklist() {
            checklist.tick(record);
        }
        if let Some(seen) = &self.sightings
            && let Some(state) = self.view.state(self, terms)
        {
            (if state.satisfies { &seen.satisfying } else { &seen.other }).store(true, Relaxed);
        }
    }
}
