//! `retries`: what the probe of `overtake-program/src/unfold/retries.rs` needs to know of a failed pass. There is no one
//! memory here, so that follows from the writes that reads took, and from the order.

use crate::config::{Config, Power};
use overtake_program::program::Halt;
use overtake_program::set::Set;
use overtake_program::unfold::{End, FailedPass};

impl<S: Set> Power<'_, S> {
    /// Whether a run has more failed passes that write than the one probe.
    pub fn has_retried_in_vain(&self, config: &Config<S>) -> bool {
        let (slots, paths, threads) = (&self.slots, &config.paths, S::below(self.slots.threads));
        let must_be_kept = |FailedPass { thread, slots: pass, is_spurious, .. }| {
            let is_one_of_several = slots.failed_passes(paths, threads).nth(1).is_some();
            // A pass that has read only last writes might go on for ever, and then no shorter run stands for it.
            self.writes_are_needed(config, thread, pass)
                || is_one_of_several && !is_spurious && !self.has_stale_read(config, thread, pass)
        };
        slots.probes_retries
            && slots.judge_failed_passes(paths, threads, config.uncommitted(), must_be_kept) > 1
    }

    /// Whether a read outside a pass has taken one of its writes, or one may be a final value.
    fn writes_are_needed(&self, config: &Config<S>, thread: usize, pass: S) -> bool {
        let paths = &config.paths;
        let writes = pass & config.committed_writes();
        let has_stopped = self
            .slots
            .path(paths, thread)
            .is_some_and(|path| matches!(path.end, End::Halt(Halt::Done | Halt::Spin | Halt::Fault(_))));
        let may_be_final = |write| {
            let rewrites = paths.users[paths.cell(write)] & paths.kinds.writes & self.slots.later(write);
            has_stopped && rewrites.is_empty() && self.slots.observed_cells.has(paths.cell(write))
        };
        config.took_of((paths.kinds.reads & config.committed) - pass).meets(writes)
            || writes.iter().any(may_be_final)
    }

    /// Whether a read of a pass has missed a write that the failed passes of its own thread do not make.
    fn has_stale_read(&self, config: &Config<S>, thread: usize, pass: S) -> bool {
        let (slots, paths) = (&self.slots, &config.paths);
        let own = slots.changed_cells(paths, slots.facts_of(paths, thread).retried_writes);
        (pass & paths.kinds.reads & config.committed).iter().any(|read| {
            let cell = paths.cell(read);
            !own.has(cell) && config.is_changed_since(cell, config.took[read], paths.values[read])
        })
    }
}
