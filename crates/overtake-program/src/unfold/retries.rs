//! `retries`: failed passes that write are left out, while no read is seen to take what one wrote.
//!
//! A push onto a stack sets its node's link in each pass, so a pass that fails still writes. If no read takes that write,
//! and it is no final value, the pass can be left out like any other. That cannot be told from the code. So a search
//! allows one such pass in a run, as a *probe*. If some run needs one, take the first moment at which a pass has both failed
//! and been read. The passes that failed before then can be left out, so the probe meets that moment too. The search is
//! then made again with every pass kept.
//!
//! The same goes for a pass that might be made for ever, as no shorter run stands for that. A pass cannot be if it has
//! read two values from one cell, as after a race that is lost, or if its conditional write failed for no reason.
//!
//! An engine with one memory says here what its reads take and what its writes replace. Another judges each pass itself.

use super::{Attempt, PathState, Slots};
use crate::operation::{Annotations, Kind};
use crate::program::Retry;
use crate::set::Set;
use crate::term::Term;
use overtake_engine::settings::Reduction;

/// What a run has shown of its failed passes.
#[derive(Clone, Copy, Default)]
pub(super) struct Probe<S> {
    /// The writes that a read outside their pass has taken.
    taken: S,
    /// The thread whose pass has failed.
    thread: Option<u8>,
}

/// A failed pass that writes.
#[derive(Clone, Copy)]
pub struct FailedPass<S> {
    /// Its thread.
    pub thread: usize,
    /// Its operations.
    pub slots: S,
    /// Whether a conditional write in it failed for no reason.
    pub is_spurious: bool,
    is_first_of_its_thread: bool,
}

/// A share cannot tell the others that it has ruled a reduction out, and a thread that is started or let in may need a pass.
pub(super) fn is_probing(&Attempt { program, forest, settings, .. }: &Attempt) -> bool {
    program.watches_loops()
        && settings.reductions().retries
        && settings.share.is_none()
        && forest.paths.iter().any(|path| !path.state.retries().is_empty())
        && !forest.leaves().flat_map(|path| &path.ops).any(|op| op.kind.is_effect())
}

impl<S: Set, F> Slots<'_, S, F> {
    /// `write` has reached memory.
    #[inline]
    pub fn note_write(&self, paths: &mut PathState<S>, write: usize) {
        paths.latest_writes = (paths.latest_writes - paths.users[paths.cell(write)]) | S::one(write);
    }

    /// `read` has taken a write that is not in memory, or else the one that is.
    #[inline]
    pub fn note_read(&self, paths: &mut PathState<S>, read: usize, early: Option<usize>) {
        let only_stores = || {
            let thread = self.owner(read);
            let identifier = Term::identifier(thread, read - self.slot_at(thread, 0));
            self.slot(paths, read).op.only_stores(&self.program.terms, identifier)
        };
        if !self.probes_retries || only_stores() {
            return;
        }
        let Some(write) = early.or(paths.in_memory(paths.cell(read))) else { return };
        let thread = self.owner(write);
        // A read of its own thread is in the same pass, unless that is already known to have ended.
        let has_ended = |pass: FailedPass<S>| pass.slots.has(write) && !pass.slots.has(read);
        if thread != self.owner(read) || self.failed_passes(paths, S::one(thread)).any(has_ended) {
            paths.probe.taken.insert(write);
        }
    }

    fn retries_of(&self, paths: &PathState<S>, thread: usize) -> &[Retry] {
        self.path(paths, thread).map_or(&[], |path| path.state.retries())
    }

    /// The failed passes on the paths of some threads.
    #[inline]
    pub fn failed_passes(&self, paths: &PathState<S>, threads: S) -> impl Iterator<Item = FailedPass<S>> {
        threads.iter().flat_map(move |thread| {
            self.retries_of(paths, thread).iter().enumerate().map(move |(number, retry)| FailedPass {
                thread,
                slots: self.between(thread, retry.first, retry.last),
                is_spurious: retry.is_spurious,
                is_first_of_its_thread: number == 0,
            })
        })
    }

    /// Has the search made again with every pass, if one of those of some threads `must_be_kept`. Gives their number, or 0
    /// while the run is needed for a fault. `outstanding` has the operations that are not yet performed.
    #[inline]
    pub fn judge_failed_passes(
        &self,
        paths: &PathState<S>,
        threads: S,
        outstanding: S,
        mut must_be_kept: impl FnMut(FailedPass<S>) -> bool,
    ) -> usize {
        let (mut failed, mut slots) = (0, S::EMPTY);
        for pass in self.failed_passes(paths, threads) {
            failed += 1;
            slots |= pass.slots;
            // A fault in a failed pass is as real as any, and shows only in a run that can finish.
            if must_be_kept(pass) || failed > 1 && paths.fault.is_some() {
                self.attempt.findings.rule_out(Reduction::Retries);
            }
        }
        let risks = slots & outstanding & paths.kinds.may_fault;
        if paths.fault.is_some() || risks.meets(paths.wild | (slots - paths.accesses())) { 0 } else { failed }
    }

    /// Whether a run has more failed passes than its probe, or that has no more to show. Only the `sure` threads count, whose
    /// paths rest on no guess. `outstanding` has the operations that are not yet performed.
    #[inline]
    pub fn has_retried_in_vain(&self, paths: &mut PathState<S>, sure: S, outstanding: S) -> bool {
        self.probes_retries && self.probe(paths, sure, outstanding)
    }

    fn probe(&self, paths: &mut PathState<S>, sure: S, outstanding: S) -> bool {
        let (mut probing, mut writes) = (paths.probe.thread, S::EMPTY);
        let failed = self.judge_failed_passes(paths, sure, outstanding, |pass| {
            let is_new = !pass.is_first_of_its_thread || paths.probe.thread != Some(pass.thread as u8);
            probing.get_or_insert(pass.thread as u8);
            writes = self.plain_writes(paths, pass.slots);
            writes.meets(paths.probe.taken)
                || is_new && !pass.is_spurious && !self.has_lost_a_race(paths, pass.slots, outstanding)
        });
        paths.probe.thread = probing;
        failed > 1 || failed == 1 && !writes.meets(outstanding | paths.latest_writes)
    }

    /// The writes of a pass that do more than put back what they have read from outside it.
    fn plain_writes(&self, paths: &PathState<S>, pass: S) -> S {
        let changed = self.changed_cells(paths, pass);
        (pass & paths.kinds.writes).keep(|write| self.slot(paths, write).possible_cells.meets(changed))
    }

    /// The cells that a pass may write, other than by an atomic write that puts back what it has read.
    pub fn changed_cells(&self, paths: &PathState<S>, pass: S) -> S {
        let is_plain = |write| {
            let op = &self.slot(paths, write).op;
            op.kind == Kind::Write || op.annotations.has(Annotations::NO_RETURN)
        };
        (pass & paths.kinds.writes).keep(is_plain).gather(|write| self.slot(paths, write).possible_cells)
    }

    /// Whether two reads of a pass have taken different values from a cell that it does not change.
    fn has_lost_a_race(&self, paths: &PathState<S>, pass: S, outstanding: S) -> bool {
        let changed = self.changed_cells(paths, pass);
        let has_value = |op| self.slot(paths, op).op.kind.reads() && !paths.values[op].has_identifiers();
        let reads = (pass - outstanding).keep(|op| has_value(op) && !changed.has(paths.cell(op)));
        let differs = |read: usize| {
            (reads & paths.users[paths.cell(read)])
                .iter()
                .any(|other| paths.values[other] != paths.values[read])
        };
        reads.iter().any(differs)
    }

    /// Whether a thread that went on to `path` would have a failed pass, in a run that has had its probe.
    pub fn is_one_retry_too_many(&self, paths: &PathState<S>, thread: usize, path: usize) -> bool {
        let (before, after) =
            (self.retries_of(paths, thread).len(), self.forest.paths[path].state.retries().len());
        self.probes_retries && after > before && (before > 0 || paths.probe.thread.is_some())
    }

    /// At the end of a run, the write of a failed pass must not be a value that can be seen.
    #[inline]
    pub(super) fn check_final_writes(&self, paths: &PathState<S>) {
        if let Some(thread) = paths.probe.thread {
            let retried = self.facts_of(paths, thread.into()).retried_writes;
            let writes = self.plain_writes(paths, retried) & paths.latest_writes;
            if writes.iter().any(|write| self.observed_cells.has(paths.cell(write))) {
                self.attempt.findings.rule_out(Reduction::Retries);
            }
        }
    }

    /// Gives `put` what a key needs of a thread for all this.
    #[inline]
    pub fn describe_retries(&self, paths: &PathState<S>, thread: usize, put: &mut impl FnMut(u32)) {
        if self.probes_retries {
            let writes = self.plain_writes(paths, self.facts_of(paths, thread).retried_writes);
            put(2 * writes.len() as u32 + u32::from(paths.probe.thread == Some(thread as u8)));
            for write in writes.iter() {
                put(2 * u32::from(paths.probe.taken.has(write)) + u32::from(paths.latest_writes.has(write)));
            }
        }
    }
}
