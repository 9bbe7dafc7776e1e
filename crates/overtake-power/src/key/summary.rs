//! A key that has the live writes, and of each thread only what its later steps will read.
//!
//! The rules read the committed operations of a thread mostly as unions: `late` of all earlier guards, `carry` of
//! all earlier barriers, and so on. So for the operations before the first that has not committed, this has those
//! unions, and not which operation brought what. `parts.rs` has them as types.

use super::live::{Liveness, Remainder};
use super::names::Names;
use super::parts::{
    AtCell, ForBarriers, ForRead, Inheritance, LiveWrite, Operation, Reservation, Rest, SpinRead,
};
use crate::config::{Config, Power};
use overtake_program::program::Halt;
use overtake_program::set::Set;
use overtake_program::unfold::{End, Symmetry};
use overtake_search::{Key, Spelling};
use smallvec::{SmallVec, smallvec};
use std::hash::Hash;
use std::ops::Range;

/// The key in the making. The parts of peers must be sorted, so it is not written to the [`Key`] at once.
struct Writer<'a, S: Set> {
    power: &'a Power<'a, S>,
    config: &'a Config<S>,
    symmetry: &'a Symmetry,
    live: &'a Liveness<S>,
    names: &'a Names<S>,
    bytes: Vec<u8>,
}

impl<S: Set> Power<'_, S> {
    pub(super) fn pack_summary(&self, config: &Config<S>, symmetry: &Symmetry, key: &mut Key) {
        self.with_writer(config, symmetry, |writer| {
            writer.memory();
            key.bytes(&writer.bytes);
            for class in symmetry.classes() {
                for (_, part) in writer.threads(class) {
                    key.cut();
                    key.bytes(&writer.bytes[part]);
                }
            }
        });
    }

    /// A number for each thread that does not depend on which peer is which. Peers have the same number if
    /// exchanging them changes nothing.
    pub fn thread_ranks(&self, config: &Config<S>, symmetry: &Symmetry) -> SmallVec<[usize; 16]> {
        let mut ranks = smallvec![0; self.slots.threads];
        self.with_writer(config, symmetry, |writer| {
            let mut rank = 0;
            for class in symmetry.classes() {
                let parts = writer.threads(class);
                for equals in
                    parts.chunk_by(|one, other| writer.bytes[one.1.clone()] == writer.bytes[other.1.clone()])
                {
                    equals.iter().for_each(|&(thread, _)| ranks[thread] = rank);
                    rank += 1;
                }
            }
        });
        ranks
    }

    fn with_writer(&self, config: &Config<S>, symmetry: &Symmetry, write: impl FnOnce(&mut Writer<'_, S>)) {
        let live = &self.liveness(config);
        let names = &Names::new(config, live, |thread| {
            // A thread's first path has its own number, so the shape of that is the first of its peers.
            let uncommitted = (config.uncommitted() & self.slots.own[thread]).len() as u64;
            u64::from(symmetry.shape(thread)) << 16 | uncommitted
        });
        write(&mut Writer { power: self, config, symmetry, live, names, bytes: Vec::with_capacity(1024) });
    }
}

impl<S: Set> Writer<'_, S> {
    #[inline]
    fn put(&mut self, part: impl Hash) {
        part.hash(&mut Spelling(|byte| self.bytes.push(byte)));
    }

    /// Puts one part for each member of a set, after their number.
    #[inline]
    fn put_each<T: Hash>(&mut self, members: S, part: impl Fn(usize) -> T) {
        self.put(members.len());
        members.iter().for_each(|member| self.put(part(member)));
    }

    /// What belongs to no thread.
    fn memory(&mut self) {
        let Self { power, config, live, names, .. } = *self;
        // Every field is named, so that a new one cannot be forgotten. The threads' parts have those that are left out.
        let Config {
            paths,
            conditional,
            exposed,
            order,
            synced,
            carry,
            committed: _,
            took: _,
            early: _,
            late: _,
            is_settled: _,
        } = config;
        let only_if = |holds: bool, writes: S| if holds { writes } else { S::EMPTY };
        self.put((paths.fault, names.writes.len(), names.knowledge(only_if(live.has_sync_ahead, *synced))));
        for write in names.writes.iter().map(|&write| usize::from(write)) {
            let reservation = || Reservation {
                reserved: names.source(power.reserved(config, write)),
                intruders: names.live(if exposed.has(write) {
                    power.intruders(config, order, write)
                } else {
                    S::EMPTY
                }),
                earlier: names.live(only_if(
                    power.shortcuts.reserves_several_cells,
                    *conditional & power.slots.earlier(write),
                )),
            };
            self.put(LiveWrite {
                cell: paths.cell(write),
                value: paths.values[write],
                before: names.live(order[write]),
                carry: live.read_cells.has(paths.cell(write)).then(|| names.knowledge(carry[write])),
                reservation: conditional.has(write).then(reservation),
            });
        }
    }

    /// Writes the parts of a class of peers afresh. Returns each thread with where its part is, sorted by part.
    fn threads(&mut self, class: &[usize]) -> SmallVec<[(usize, Range<usize>); 16]> {
        self.bytes.clear();
        let mut parts: SmallVec<[_; 16]> =
            class.iter().map(|&thread| (thread, self.thread(thread))).collect();
        if parts.len() > 1 && self.power.peers(self.config).is_some() {
            parts.sort_unstable_by_key(|(_, part)| &self.bytes[part.clone()]);
        }
        parts
    }

    /// Writes the part of one thread, and returns where that is.
    fn thread(&mut self, thread: usize) -> Range<usize> {
        let start = self.bytes.len();
        let Self { power, config, live, .. } = *self;
        let path = &power.slots.forest.paths[config.paths.path_number(thread)];
        let remainder = live.running.iter().find(|running| running.thread == thread);
        if remainder.is_none() && matches!(path.end, End::Halt(Halt::Done)) {
            self.put(Rest::Done);
            power.slots.observed_registers(&config.paths, thread).for_each(|register| self.put(register));
        } else {
            self.progress(thread);
            remainder.into_iter().for_each(|remainder| self.running(remainder));
            self.spin(thread);
        }
        if power.slots.probes_retries {
            self.retries(thread, path.state.retries().len());
        }
        start..self.bytes.len()
    }

    /// What is left of its code, and which operations of that have not committed.
    fn progress(&mut self, thread: usize) {
        let (slots, path) = (&self.power.slots, self.config.paths.path_number(thread));
        let uncommitted = self.config.uncommitted() & slots.own[thread];
        let base = slots.slot_at(thread, 0);
        let end = self.still_read(thread).last().map_or(0, |last| last + 1 - base);
        let place = uncommitted.first().map_or(end, |first| first - base);
        self.put(match &self.power.shortcuts.continuations {
            Some(known) if !self.symmetry.has_peer(thread) => {
                Rest::Continuation(known.number(slots, path, place..end))
            }
            _ => Rest::InPath(self.symmetry.shape(path).into(), place),
        });
        self.put_each(uncommitted, |op| op - base - place);
    }

    /// The operations of a thread's path, without those after the last that is ever to commit. Nothing reads
    /// their sets.
    fn still_read(&self, thread: usize) -> S {
        let (slots, paths) = (&self.power.slots, &self.config.paths);
        let all = paths.kinds.all & slots.own[thread];
        match (&slots.forest.paths[paths.path_number(thread)].end, (all - self.config.committed).last()) {
            (End::Halt(Halt::Done), Some(last)) => all & S::below(last + 1),
            _ => all,
        }
    }

    /// What the later steps of a thread read of its committed operations.
    fn running(&mut self, remainder: &Remainder<S>) {
        let Self { power, config, names, .. } = *self;
        let (paths, prefix) = (&config.paths, &remainder.prefix);
        let own = power.slots.own[remainder.thread];
        self.put(config.committed.meets(own));
        if !config.committed.meets(own) {
            return;
        }
        let rest = self.still_read(remainder.thread) - prefix.all;
        let held = power.slots.facts_of(paths, remainder.thread).held;
        let needed_by =
            |ops: S| held | (ops & paths.kinds.dependent).gather(|op| power.slots.slot(paths, op).inputs);
        if rest.only_first().meets(paths.kinds.global) {
            // Whatever comes after a `sync` inherits all the past, and what that `sync` is yet to be passed.
            self.put(names.knowledge(config.past(prefix) | config.synced));
        } else {
            self.put(self.inheritance(remainder));
            let cells = remainder.cells.keep(|cell| prefix.all.meets(paths.users[cell]));
            self.put(cells.len());
            cells.iter().for_each(|cell| self.put(self.at_cell(cell, prefix.all & paths.users[cell])));
            let sets = |input| [config.early[input], config.late[input]].map(|set| names.knowledge(set));
            self.put_each(needed_by(rest) & prefix.all, |input| <(_, _)>::from(sets(input)));
        }
        // The operations that have committed ahead of an earlier one are too few to be worth a summary.
        self.put_each(rest & config.committed, |op| Operation {
            sets: [config.early[op], config.late[op], config.carry[op], config.took[op]]
                .map(|set| names.knowledge(set)),
            source: names.source(config.took[op]),
            access: paths.accesses().has(op).then(|| (paths.cell(op), config.took[op].meets(own))),
        });
        // The flag of a `stwcx.` does not depend on the value that it wrote.
        let results = (needed_by(rest - config.committed) & own & config.committed) - paths.kinds.writes;
        self.put_each(results, |read| paths.values[read]);
        // Its own writes may lie between the reserved one and the `stwcx.`.
        let own_writes = |lwarx| names.live(config.writes_to(paths.cell(lwarx)) & power.slots.later(lwarx));
        self.put_each(remainder.reserving, |lwarx| (names.source(config.took[lwarx]), own_writes(lwarx)));
        if power.shortcuts.reserves_several_cells {
            self.put_each(config.conditional & own, |stwcx| names.source(S::one(stwcx)));
        }
    }

    fn inheritance(&self, Remainder { prefix, has_barrier, .. }: &Remainder<S>) -> Inheritance<S> {
        let Self { power, config, names, .. } = *self;
        let for_barriers = || ForBarriers {
            for_an_isync: names.knowledge(config.late_of(prefix.guards)),
            for_an_lwsync: names.knowledge(config.for_an_lwsync(prefix)),
            for_an_eieio: names.knowledge(if power.shortcuts.has_eieio {
                config.for_an_eieio(prefix)
            } else {
                S::EMPTY
            }),
            past: names.knowledge(config.past(prefix)),
        };
        Inheritance {
            dependencies: names.knowledge(config.late_of(prefix.address_inputs | prefix.guards)),
            after_isyncs: names.knowledge(config.after_isyncs(prefix)),
            for_a_read: names.knowledge(config.for_a_read(prefix)),
            for_a_write: names.knowledge(config.for_a_write(prefix)),
            for_barriers: has_barrier.then(for_barriers),
        }
    }

    /// `accesses` are the committed ones at the start of a thread that go to `cell`.
    fn at_cell(&self, cell: usize, accesses: S) -> AtCell<S> {
        let Self { power, config, live, names, .. } = *self;
        let took = accesses.last().map_or(S::EMPTY, |last| config.took[last]);
        let reads = accesses & config.paths.kinds.reads;
        let for_a_read = || ForRead {
            late_of_writes: names.knowledge(config.late_of(accesses - reads)),
            early_of_reads: names.knowledge(config.early_of(reads)),
            early_of_reads_of_other_writes: names
                .knowledge(config.early_of(reads.keep(|read| config.took[read] != took))),
            forwarded: (took & accesses).first().map(|write| names.knowledge(power.given(config, write))),
        };
        AtCell {
            cell,
            last: names.source(took),
            took: names.knowledge(took),
            late: names.knowledge(config.late_of(accesses)),
            for_a_read: live.read_cells.has(cell).then(for_a_read),
        }
    }

    /// What tells whether the thread hangs, if it ends in a spin.
    fn spin(&mut self, thread: usize) {
        let Self { power, config, names, .. } = *self;
        let paths = &config.paths;
        self.put_each(power.slots.facts_of(paths, thread).spin_reads & config.committed, |read| {
            let (cell, took) = (paths.cell(read), config.took[read]);
            let later =
                || names.live(config.writes_to(cell).keep(|write| took.is_within(config.order[write])));
            let waits_on = (!config.has_missed_a_change(read)).then(|| (names.source(took), later()));
            SpinRead { cell, value: paths.values[read], waits_on }
        });
    }

    /// What `reduce/retries.rs` reads of a thread that has made so many.
    fn retries(&mut self, thread: usize, retries: usize) {
        let Self { power, config, names, .. } = *self;
        let writes = power.slots.facts_of(&config.paths, thread).retried_writes & config.committed;
        let reads = if writes.is_empty() { S::EMPTY } else { config.paths.kinds.reads & config.committed };
        let taken = config.took_of(reads);
        self.put(retries);
        self.put_each(writes, |write| (names.source(S::one(write)), taken.has(write)));
    }
}
