//! The final states so far, for a search that stops once its verdict is `Sometimes` or it has every state.

use super::saturation::{Checklist, Conceivable};
use super::{Findings, Program, RunEnd};
use overtake_engine::settings::Settings;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub(super) struct Progress {
    /// Whether there was a state in which the proposition fails, and one in which it holds. Only `--first` keeps these.
    sightings: Option<[AtomicBool; 2]>,
    /// Only a search that stops once it has every conceivable state has this.
    checklist: OnceLock<Checklist>,
}

impl Progress {
    pub fn new(settings: &Settings) -> Self {
        Self { sightings: settings.first.then(Default::default), checklist: OnceLock::new() }
    }

    /// Whether every conceivable final state has been found.
    pub fn is_saturated(&self) -> bool {
        self.checklist.get().is_some_and(Checklist::is_complete)
    }

    /// Whether the proposition holds in one final state and fails in another.
    pub fn is_settled(&self) -> bool {
        self.sightings.as_ref().is_some_and(|seen| seen.iter().all(|seen| seen.load(Relaxed)))
    }
}

impl Findings {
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
