//! `patience`: a read that nothing waits for does not take a write early, if it could read it from memory.
//!
//! A read is *patient* if no operation uses its value, and all that it holds back would also wait for the write that
//! it takes: a `sync`, an `lwsync` with no read behind it, a later write to its cell. Take a run in which such a read
//! takes `w` by R2. Leave that step out, and answer the read by R1 just after `w` is performed. No step in between
//! misses the answer, and `w` blocks less. It remains to see that nothing blocks the read at that time.
//!
//! - Its own thread does not, if it has no access left that may block it. Nor if all such are writes to its cell, and
//!   `w` is the last of them.
//! - A write of another thread does only if the reader sees it, so some read has taken it. Two taken writes keep their
//!   order. So one that is ahead of `w` has gone, and one behind `w` cannot have been shown to all by R3.
//! - That leaves a write behind `w` that another read of the same thread takes meanwhile. Such a read has no `sync`, and
//!   no write to the cell, between itself and this one. So reads count as patient only as a whole *group* of that
//!   kind, and the argument starts with the one that takes the latest write.
//!
//! A read also becomes patient once the rest of its thread is *quiet*: it reads nothing that another thread will write, and
//! writes nothing that anything else will use. All of that can be put off to the end of the run, with the same results.
//!
//! So of the runs to a final state, one with the fewest uses of R2 has none of these.

use super::precedence::{LWSYNC, Precedences};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::unfold::{End, PathState, Slot, Slots};
use smallvec::SmallVec;

/// For each path, its groups of reads.
#[derive(Default)]
pub(super) struct Patience<S>(Vec<SmallVec<[Group<S>; 2]>>);

/// The reads of one cell in a stretch of a path that has no `sync`, and no write to that cell.
struct Group<S> {
    reads: S,
    /// Those of them that something waits for.
    awaited: S,
    /// Those that are never patient: `lwarx`s, reads whose cells are not sure, and those that `spins` has a say on.
    unfit: S,
    /// The accesses of their thread that may block one of them.
    blockers: S,
    /// The writes of their thread to that cell.
    own_writes: S,
}

/// What the patient reads of a configuration do without. A read that is in one of these sets stays in it.
#[derive(Clone, Copy, Default)]
pub(super) struct PatientReads<S> {
    /// Those that take no write early.
    pub memory_only: S,
    /// Those that take no write of their own thread early. It includes the others.
    pub foreign_only: S,
}

/// How far a run has come.
pub(super) struct Progress<'a, S: Set> {
    pub paths: &'a PathState<S>,
    /// The operations that are not yet performed or answered.
    pub outstanding: S,
    pub marks: S,
    /// The reads whose values still wait for other reads.
    pub unresolved: S,
    /// The writes that another thread can see.
    pub seen: S,
}

impl<S: Set> Progress<'_, S> {
    /// Whether all that follows `read` in its thread is quiet. It then stays so.
    #[inline]
    fn is_quiet_after(&self, slots: &Slots<'_, S, Precedences<S>>, read: usize) -> bool {
        let (paths, writes) = (self.paths, self.paths.kinds.writes & self.outstanding);
        let in_use = self.outstanding | self.marks | self.unresolved;
        let is_quiet = |access| match writes.has(access) {
            true => paths.may_alias(access) & in_use == S::one(access) && !self.seen.has(access),
            false => (paths.may_alias(access) & writes).is_within(slots.siblings(read)),
        };
        paths.open.is_empty()
            && (slots.later(read) & paths.accesses() & self.outstanding).iter().all(is_quiet)
    }
}

impl<S: Set> Patience<S> {
    pub fn new(slots: &Slots<'_, S, Precedences<S>>) -> Self {
        Self((0..slots.path_facts.len()).map(|number| PathView { slots, number }.groups()).collect())
    }

    /// The reads that are patient by now.
    #[inline]
    pub fn reads(&self, slots: &Slots<'_, S, Precedences<S>>, progress: &Progress<'_, S>) -> PatientReads<S> {
        let mut patient = PatientReads::<S>::default();
        for group in
            (0..slots.threads).filter_map(|thread| self.0.get(progress.paths.path_number(thread))).flatten()
        {
            let blockers = group.blockers & (progress.outstanding | progress.marks);
            let is_patient = group.reads.meets(progress.outstanding)
                && !group.unfit.meets(progress.outstanding)
                && (group.awaited & progress.outstanding)
                    .iter()
                    .all(|read| progress.is_quiet_after(slots, read));
            if !is_patient {
                continue;
            }
            if blockers.is_empty() {
                patient.memory_only |= group.reads;
            }
            if blockers.is_within(group.own_writes) {
                patient.foreign_only |= group.reads;
            }
        }
        patient
    }
}

/// One path among the slots.
struct PathView<'a, S: Set> {
    slots: &'a Slots<'a, S, Precedences<S>>,
    number: usize,
}

impl<S: Set> PathView<'_, S> {
    fn slot(&self, op: usize) -> &Slot<S, Precedences<S>> {
        self.slots.in_path(self.number as u16, op)
    }

    fn groups(&self) -> SmallVec<[Group<S>; 2]> {
        let mut groups = SmallVec::new();
        if let End::Fork(..) = self.slots.forest.paths[self.number].end {
            return groups;
        }
        let facts = &self.slots.path_facts[self.number];
        let kinds = facts.kinds;
        let syncs = kinds.global.keep(|op| self.slot(op).op.kind == Kind::SYNC);
        let used = kinds.dependent.gather(|op| self.slot(op).inputs);
        let is_fit = |read| self.slot(read).op.kind == Kind::Read && self.slot(read).cell.is_some();
        let fit = (kinds.reads - facts.spin_reads).keep(is_fit);
        let patient = (fit - used).keep(|read| self.holds_nothing_up(read, syncs));

        let mut ungrouped = fit;
        while let Some(read) = ungrouped.first() {
            let own_writes =
                self.users_of_cell(read, kinds.writes).keep(|write| self.slot(write).cell.is_some());
            let reads = self.users_of_cell(read, kinds.reads & self.stretch_around(read, syncs | own_writes));
            // R2 waits for a barrier, as R1 does. By the time that a `sync` has gone, so have the accesses before it.
            let accesses = (kinds.reads | kinds.writes) & self.stretch_around(read, syncs);
            let blockers = reads.gather(|read| self.possible_blockers(read)) & accesses;
            groups.push(Group { reads, awaited: reads - patient, unfit: reads - fit, blockers, own_writes });
            ungrouped -= reads;
        }
        groups
    }

    /// Whether all that `read` holds back would wait for the write that it takes.
    fn holds_nothing_up(&self, read: usize, syncs: S) -> bool {
        let facts = &self.slot(read).facts;
        let reads = self.slots.path_facts[self.number].kinds.reads;
        // A `sync` waits for that write, and holds back every access behind it.
        let within_reach = self.stretch_around(read, syncs);
        let is_sync_or_lwsync = |held| matches!(self.slot(held).op.kind, Kind::SYNC | LWSYNC);
        facts.holds.iter().all(is_sync_or_lwsync)
            && !(facts.fenced | facts.holds_if_alias & reads).meets(within_reach)
    }

    /// Those of `accesses` that may go to the cell of `read`.
    fn users_of_cell(&self, read: usize, accesses: S) -> S {
        accesses.keep(|access| self.slot(access).possible_cells.meets(self.slot(read).possible_cells))
    }

    /// The operations of the path that may block `read` at some time.
    fn possible_blockers(&self, read: usize) -> S {
        let (facts, reads) = (&self.slot(read).facts, self.slots.path_facts[self.number].kinds.reads);
        let before_lwsync = facts.lwsyncs.last().map_or(S::EMPTY, |lwsync| reads & S::below(lwsync));
        // An access whose address is not yet known blocks as one to the same cell does.
        let late_addresses = facts.after_if_alias.keep(|access| !self.slot(access).address_inputs.is_empty());
        facts.after | self.users_of_cell(read, facts.after_if_alias) | late_addresses | before_lwsync
    }

    /// The operations of the path that none of `bounds` separates from `op`.
    fn stretch_around(&self, op: usize, bounds: S) -> S {
        let start = (bounds & S::below(op)).last().map_or(0, |bound| bound + 1);
        let end = (bounds - S::below(op)).first().unwrap_or(S::WIDTH);
        self.slots.path_facts[self.number].kinds.all & (S::below(end) - S::below(start))
    }
}
