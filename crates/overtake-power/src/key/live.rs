//! The writes that a later step can still take, or put another write before.
//!
//! Every other write is *dead*. Each thread that may yet access its cell knows a later write there, so no read can
//! take it, and every new write comes after it. It can be in no new cycle of the order, except as a link between
//! live writes, and the order is transitively closed.

use crate::config::{Config, Power};
use crate::waits::Earlier;
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use smallvec::SmallVec;

/// What is left for one thread to do.
#[derive(Clone, Copy)]
pub(super) struct Remainder<S> {
    pub thread: usize,
    /// Its operations up to the first that has not committed.
    pub prefix: Earlier<S>,
    /// The cells that it may yet read or write.
    pub cells: S,
    /// Whether it may yet come to a barrier.
    pub has_barrier: bool,
    /// The committed `lwarx`s whose `stwcx.`s may yet commit.
    pub reserving: S,
    /// The writes that all its accesses from now on will know.
    pub known: S,
}

pub(super) struct Liveness<S> {
    /// The threads that have not finished.
    pub running: SmallVec<[Remainder<S>; 8]>,
    pub writes: S,
    /// The cells that some thread may yet read.
    pub read_cells: S,
    pub has_sync_ahead: bool,
}

impl<S: Set> Power<'_, S> {
    pub(super) fn liveness(&self, config: &Config<S>) -> Liveness<S> {
        let paths = &config.paths;
        let has_sync_ahead = config.uncommitted().meets(paths.kinds.global);
        let mut live =
            Liveness { running: SmallVec::new(), writes: S::EMPTY, read_cells: S::EMPTY, has_sync_ahead };
        for thread in 0..self.slots.threads {
            if paths.open.has(thread) || config.uncommitted().meets(self.slots.own[thread]) {
                let remainder = self.remainder(config, thread, &mut live);
                live.running.push(remainder);
            }
        }
        // Where nothing is read or reserved any more, a new write does not care which old ones there are.
        let reserved = live.running.iter().fold(config.conditional, |ops, thread| ops | thread.reserving);
        let contested_cells = live.read_cells | reserved.gather(|op| S::one(paths.cell(op)));
        for thread in &live.running {
            live.writes |= self.writes_in_reach(config, thread, thread.cells & contested_cells);
        }
        // A spin that is still to read its cell has the latest writes there in reach.
        let spins =
            S::below(self.slots.threads).gather(|thread| self.slots.facts_of(paths, thread).spin_reads);
        let final_cells =
            self.slots.shown_cells | (spins & config.committed).gather(|read| S::one(paths.cell(read)));
        live.writes |= final_cells.gather(|cell| config.latest_writes_to(cell));
        // The `stwcx.`s of several cells can close a cycle with program order at any later time.
        let unfinished =
            if self.shortcuts.reserves_several_cells { config.conditional } else { config.exposed };
        for stwcx in unfinished.iter() {
            live.writes |=
                S::one(stwcx) | self.intruders(config, &config.order, stwcx) | self.reserved(config, stwcx);
        }
        live
    }

    /// Also adds what the thread may read, and its `sync`s, to `live`.
    fn remainder(&self, config: &Config<S>, thread: usize, live: &mut Liveness<S>) -> Remainder<S> {
        let (paths, own) = (&config.paths, self.slots.own[thread]);
        let (uncommitted, future) = (config.uncommitted() & own, self.slots.facts_of(paths, thread).future);
        let cells_of = |accesses: S| {
            accesses.gather(|op| match paths.wild.has(op) {
                true => self.slots.slot(paths, op).possible_cells,
                false => S::one(paths.cell(op)),
            })
        };
        let read_cells = future.reads | cells_of(uncommitted & paths.kinds.reads);
        live.read_cells |= read_cells;
        live.has_sync_ahead |= future.has_global;

        let whole_path = (paths.kinds.all & own)
            .last()
            .map_or_else(Earlier::default, |last| Earlier::after(last, self.slots.slot(paths, last)));
        let prefix = uncommitted.first().map_or(whole_path, |first| self.waits(config, first).earlier);
        let mut known = config.took_of(own & config.committed & paths.accesses())
            | config.for_a_read(&prefix)
            | config.after_isyncs(&prefix);
        // An access that comes after a `sync` which is yet to be performed will know all that is synced now.
        let first_sync = (uncommitted & paths.kinds.global).first();
        let unfenced = match first_sync {
            Some(sync) => cells_of(uncommitted & paths.accesses() & S::below(sync)),
            None => cells_of(uncommitted & paths.accesses()) | future.unfenced,
        };
        known |= config.synced - unfenced.gather(|cell| paths.users[cell]);
        // A `stwcx.` beyond the end of the path would belong to the path's last `lwarx`, if no other has used that.
        let is_stwcx = |op| matches!(self.slots.slot(paths, op).op.kind, Kind::WriteIf | Kind::Failure);
        let last_lwarx = whole_path.lwarx.map(usize::from).filter(|&lwarx| {
            paths.open.has(thread)
                && future.writes.meets(cells_of(S::one(lwarx)))
                && !(self.slots.later(lwarx) & paths.kinds.all).iter().any(is_stwcx)
        });
        let must_succeed = self.reserving_reads(config, thread);
        known |= (must_succeed - config.committed).gather(|lwarx| self.writes_to_be_seen(config, lwarx));
        let reserving = must_succeed | last_lwarx.map_or(S::EMPTY, S::one);
        Remainder {
            thread,
            prefix,
            cells: read_cells | future.writes | cells_of(uncommitted & paths.kinds.writes),
            has_barrier: future.has_barrier
                || uncommitted.meets(whole_path.fences | whole_path.eieios | whole_path.isyncs),
            reserving: reserving & config.committed,
            known,
        }
    }

    /// Where only `stwcx.`s write, they form a chain, and a new one can succeed only at its end. So a thread whose
    /// next access there is a `lwarx` that must keep its reservation will see the latest write.
    fn writes_to_be_seen(&self, config: &Config<S>, lwarx: usize) -> S {
        let paths = &config.paths;
        let is_next = !(paths.may_alias(lwarx) & self.slots.earlier(lwarx)).meets(config.uncommitted());
        match is_next && !paths.wild.has(lwarx) && !self.shortcuts.plainly_written.has(paths.cell(lwarx)) {
            true => config.latest_writes_to(paths.cell(lwarx)),
            false => S::EMPTY,
        }
    }

    /// The writes to `cells` that a thread does not know to be overwritten.
    fn writes_in_reach(&self, config: &Config<S>, thread: &Remainder<S>, cells: S) -> S {
        let paths = &config.paths;
        let there = |op: usize| paths.users[paths.cell(op)];
        // A `stwcx.` cares about every write after the one that its `lwarx` took, whatever the thread has seen since.
        let known = (thread.known - thread.reserving.gather(there)) | config.took_of(thread.reserving);
        let overwritten = known.gather(|write| config.order[write] & there(write));
        let reserved = config.took_of(thread.reserving);
        ((cells.gather(|cell| paths.users[cell]) & config.committed_writes()) - overwritten) | reserved
    }
}
