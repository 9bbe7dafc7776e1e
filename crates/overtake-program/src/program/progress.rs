//! The final states so far, for a search that stops once its verdict is `Sometimes` or it has every state.

use super::saturation::{Checklist, Conceivable};
use super::{Findings, Program, RunEnd};
use overtake_engine::settings::Settings;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct Progress {
    /// Whether there was a state in which the proposition fails, and one in which it holds. Only `--first` and `--verdict` keep these.
    sightings: Option<[AtomicBool; 2]>,
    /// Whether the search goes on with both of those, since it looks for flags or hangs too.
    goes_on: AtomicBool,
    /// Whether it has passed over a run because the filter would drop it.
    pub has_filtered: AtomicBool,
    /// Only a search that stops once it has every conceivable state has this.
    checklist: OnceLock<Checklist>,
}

impl Progress {
    pub fn new(program: &Program, settings: &Settings) -> Self {
        let (has_filtered, checklist) = Default::default();
        let goes_on = (settings.verdict && program.watches_loops).into();
        Self {
            sightings: (settings.first || settings.verdict).then(Default::default),
            goes_on,
            has_filtered,
            checklist,
        }
    }

    /// Whether every conceivable final state has been found.
    pub fn is_saturated(&self) -> bool {
        self.checklist.get().is_some_and(Checklist::is_complete)
    }

    /// Whether the proposition holds in one final state and fails in another, and that is all that is wanted.
    pub fn is_settled(&self) -> bool {
        !self.goes_on.load(Relaxed)
            && self.sightings.as_ref().is_some_and(|seen| seen.iter().all(|seen| seen.load(Relaxed)))
    }
}

impl Findings {
    /// Whether the search is known to have found a state in which the proposition holds, or one in which it fails.
    pub fn has_seen(&self, satisfies: bool) -> bool {
        self.progress.sightings.as_ref().is_some_and(|seen| seen[usize::from(satisfies)].load(Relaxed))
    }

    /// Keeps the search from stopping when it has found both.
    pub fn go_on_once_settled(&self) {
        self.progress.goes_on.store(true, Relaxed);
    }

    /// Notes that it has passed over a run because the filter would drop it.
    pub fn note_filtered(&self) {
        self.progress.has_filtered.store(true, Relaxed);
    }

    /// Lets the search stop once it has every conceivable final state, if those can be worked out. The model
    /// must make no value out of thin air.
    pub(crate) fn stop_once_saturated(&self, program: &Program) {
        if let Some(conceivable) = program.conceivable.get_or_init(|| Conceivable::of(program)) {
            self.progress.checklist.get_or_init(|| Checklist::new(conceivable));
        }
    }

    /// Whether the search must show it each final state, since it may come to [have enough](Findings::has_enough).
    pub(crate) fn may_stop_early(&self) -> bool {
        self.progress.sightings.is_some() || self.progress.checklist.get().is_some()
    }

    /// Whether the search may stop.
    pub(crate) fn has_enough(&self) -> bool {
        self.progress.is_settled() || self.progress.is_saturated()
    }

    /// A run has ended with `record`.
    pub(crate) fn note_end(&self, program: &Program, record: &[u32]) {
        let RunEnd::State(terms) = RunEnd::of(record) else { return };
        if let (Some(checklist), Some(Some(conceivable))) =
            (self.progress.checklist.get(), program.conceivable.get())
        {
            checklist.tick(conceivable, record);
        }
        if let Some(seen) = &self.progress.sightings
            && let Some(state) = program.view.state(program, &self.accesses, terms)
        {
            seen[usize::from(state.satisfies)].store(true, Relaxed);
        }
    }
}
