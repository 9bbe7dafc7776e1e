//! `retries`: failed passes that write are left out, while no read is seen to take what one wrote.
//!
//! A push onto a stack sets its node's link in each pass, so a pass that loses the race still writes. If no read
//! takes that write, and a later write replaces it, the pass can be left out like any other. That cannot be told
//! from the code. So the search allows one such pass in a run, as a probe. If any run needs one, take the first
//! time that a write of one is read: the others before it can be left out, so the probe meets that read too.
//! The search is then made again with every pass kept.

use crate::config::{Config, Power};
use overtake_engine::settings::Reduction;
use overtake_program::program::{Halt, Retry};
use overtake_program::set::Set;
use overtake_program::unfold::End;

impl<S: Set> Power<'_, S> {
    /// Whether a run has more failed passes that write than the one probe.
    pub fn has_retried_in_vain(&self, config: &Config<S>) -> bool {
        if !self.shortcuts.uses.retries || self.retries(config).next().is_none() {
            return false;
        }
        let is_over_budget = self.retries(config).nth(1).is_some();
        let must_be_kept = |(thread, retry): (usize, &Retry)| {
            let pass = self.slots.between(thread, retry.first, retry.last);
            // A pass that has read only last writes might go on for ever, and then no shorter run stands for it.
            self.writes_are_needed(config, thread, pass)
                || is_over_budget && !retry.is_spurious && !self.has_stale_read(config, thread, pass)
        };
        if self.retries(config).any(must_be_kept) {
            self.slots.attempt.findings.rule_out(Reduction::Retries);
        }
        // A fault in a failed pass is as real as any, and shows only in a run that can finish.
        if is_over_budget && config.paths.fault.is_some() {
            self.slots.attempt.findings.rule_out(Reduction::Retries);
        }
        let unresolved = config.paths.wild & config.uncommitted();
        let may_yet_fault = |(thread, retry): (usize, &Retry)| {
            self.slots.between(thread, retry.first, retry.last).meets(unresolved)
        };
        is_over_budget && !self.retries(config).any(may_yet_fault)
    }

    /// Each failed pass that writes, with its thread.
    fn retries(&self, config: &Config<S>) -> impl Iterator<Item = (usize, &Retry)> {
        (0..self.slots.threads).flat_map(move |thread| {
            let retries = self.slots.path(&config.paths, thread).map_or(&[][..], |path| path.state.retries());
            retries.iter().map(move |retry| (thread, retry))
        })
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
