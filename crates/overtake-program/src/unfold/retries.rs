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
//! An engine says here what its reads take and what its writes replace.

use super::{Attempt, PathState, Slots};
use crate::operation::{Annotations, Kind};
use crate::program::Retry;
use crate::set::Set;
use overtake_engine::settings::Reduction;

/// What a run has shown of its failed passes.
#[derive(Clone, Copy, Default)]
pub(super) struct Probe<S> {
    /// The writes that a read outside their pass has taken.
    taken: S,
    /// The thread whose pass has failed.
    thread: Option<u8>,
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
        if !self.probes_retries || self.only_stores(paths, read) {
            return;
        }
        let Some(write) = early.or(paths.in_memory(paths.cell(read))) else { return };
        let thread = self.owner(write);
        // A read of its own thread is in the same pass, unless that is already known to have ended.
        let has_ended =
            |retry: &Retry| self.pass_of(thread, retry).has(write) && !self.pass_of(thread, retry).has(read);
        if thread != self.owner(read) || self.retries_of(paths, thread).iter().any(has_ended) {
            paths.probe.taken.insert(write);
        }
    }

    /// Whether an operation is an exchange that does nothing with what it reads.
    fn only_stores(&self, paths: &PathState<S>, slot: usize) -> bool {
        let op = &self.slot(paths, slot).op;
        op.kind == Kind::Update
            && op.annotations.has(Annotations::NO_RETURN)
            && !self.inputs(op.value).has(slot)
    }

    fn retries_of(&self, paths: &PathState<S>, thread: usize) -> &[Retry] {
        self.path(paths, thread).map_or(&[], |path| path.state.retries())
    }

    fn pass_of(&self, thread: usize, retry: &Retry) -> S {
        self.between(thread, retry.first, retry.last)
    }

    /// Whether a run has more failed passes than its probe, or that has no more to show. Only the `sure` threads count, whose
    /// paths rest on no guess. `outstanding` has the operations that are not yet performed.
    #[inline]
    pub fn has_retried_in_vain(&self, paths: &mut PathState<S>, sure: S, outstanding: S) -> bool {
        self.probes_retries && self.probe(paths, sure, outstanding)
    }

    fn probe(&self, paths: &mut PathState<S>, sure: S, outstanding: S) -> bool {
        let (mut failed, mut writes, mut may_fault) = (0, S::EMPTY, paths.fault.is_some());
        for thread in sure.iter() {
            let retries = self
                .path(paths, thread)
                .map(|_| self.forest.paths[paths.path_number(thread)].state.retries());
            for (number, retry) in retries.into_iter().flatten().enumerate() {
                let pass = self.pass_of(thread, retry);
                let is_new = number > 0 || paths.probe.thread != Some(thread as u8);
                if self.plain_writes(paths, pass).meets(paths.probe.taken)
                    || is_new && !retry.is_spurious && !self.has_lost_a_race(paths, pass, outstanding)
                {
                    self.attempt.findings.rule_out(Reduction::Retries);
                }
                paths.probe.thread.get_or_insert(thread as u8);
                failed += 1;
                writes |= self.plain_writes(paths, pass);
                may_fault |= (pass & outstanding & paths.kinds.may_fault)
                    .meets(paths.wild | (pass - paths.accesses()));
            }
        }
        // A fault in a failed pass is as real as any, and shows only in a run that can finish.
        if failed > 1 && paths.fault.is_some() {
            self.attempt.findings.rule_out(Reduction::Retries);
        }
        !may_fault && (failed > 1 || failed == 1 && !writes.meets(outstanding | paths.latest_writes))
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
