//! What the verdict is so far, for a search that stops once it is `Sometimes`.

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
    /// Whether the search may stop once it [is settled](Program::is_settled).
    pub fn stops_once_settled(&self) -> bool {
        self.sightings.is_some()
    }

    /// Whether the search may stop, as the proposition holds in one final state and fails in another.
    pub fn is_settled(&self) -> bool {
        self.sightings.as_ref().is_some_and(|seen| seen.satisfying.load(Relaxed) && seen.other.load(Relaxed))
    }

    /// Forgets the final states seen so far, for a search that starts again.
    pub fn forget_sightings(&self) {
        if let Some(seen) = &self.sightings {
            seen.satisfying.store(false, Relaxed);
            seen.other.store(false, Relaxed);
        }
    }

    /// Whether a run that ends with `record` has a final state that passes the filter and satisfies the proposition.
    pub fn reaches_its_goal(&self, record: &[u32]) -> bool {
        let RunEnd::State(terms) = RunEnd::of(record) else { return false };
        self.view.state(self, terms).is_some_and(|state| state.satisfies)
    }

    pub(crate) fn note_final_state(&self, terms: &[u32]) {
        if let (Some(seen), Some(state)) = (&self.sightings, self.view.state(self, terms)) {
            (if state.satisfies { &seen.satisfying } else { &seen.other }).store(true, Relaxed);
        }
    }
}
