//! `spins`: a thread spins only at the end of a run, and on what memory then holds.
//!
//! A run in which a thread stops after a spin is of use only if it hangs. If one hangs, so does the run that makes the reads
//! of each last pass after every write that changes their cells, and with no guess. So a read whose value would make its
//! thread spin waits as long as another step could change that value, and a run in which one has changed is dropped.
//!
//! `retries` is the same in every engine that has one value for each cell, and is in `overtake-program`.

use crate::config::{Config, Machine};
use crate::precedence::Half;
use overtake_program::set::Set;
use overtake_program::unfold::Prospect;
use std::borrow::Cow;

impl<S: Set> Machine<'_, S> {
    /// Whether a run need not be tried any further, not even for a hang.
    #[inline]
    pub fn is_hopeless(&self, config: &mut Config<S>) -> bool {
        if !self.slots.program.watches_loops() {
            return false;
        }
        let (paths, outstanding) = (&config.paths, config.pending() | config.unvalued);
        // A read that took a write of its own thread early is judged once that write is in memory.
        let is_overtaken = |read| {
            paths.values[read] != config.memory[paths.cell(read)] && self.early_source(config, read).is_none()
        };
        let sure = self.all_threads().keep(|thread| self.is_sure(config, thread));
        self.shortcuts.uses.spins && self.slots.has_spun_in_vain(paths, outstanding, is_overtaken)
            || self.slots.has_retried_in_vain(&mut config.paths, sure, outstanding)
    }

    /// Whether nothing could come of letting a thread's conditional write fail.
    #[inline]
    pub fn failure_is_futile(&self, config: &Config<S>, thread: usize) -> bool {
        self.shortcuts.uses.spins
            && self.slots.failure_is_futile(&config.paths, config.without_value(), thread)
    }

    /// Whether an access that is ready would read a value that leaves its thread in a pass which can be left out.
    #[inline]
    pub fn would_spin(&self, config: &Config<S>, access: usize) -> bool {
        let parts = self.together(config, access);
        // What it takes early may be replaced by a step of its own thread.
        let reads_memory = self.shortcuts.uses.spins
            && self.next_half(config, access) == Half::Read
            && parts.iter().all(|part| self.early_source(config, part).is_none());
        let Some(last) = parts.last().filter(|_| reads_memory) else { return false };
        let (value, others) = (|part: usize| config.memory[config.paths.cell(part)], parts - S::one(last));
        let mut paths = Cow::Borrowed(&config.paths);
        others.iter().for_each(|part| paths.to_mut().values[part] = value(part));
        let prospect = self.slots.prospect(&paths, config.without_value() - others, last, value(last));
        matches!(prospect, Prospect::Spins | Prospect::Futile)
    }

    /// Whether a guess that takes a thread to `path` can be of use.
    pub fn is_worth_a_guess(&self, config: &Config<S>, thread: usize, path: usize) -> bool {
        !self.slots.is_one_retry_too_many(&config.paths, thread, path)
    }
}
