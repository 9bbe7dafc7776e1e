//! A key that has the live writes, and of each thread only what its later steps will read.
//!
//! The rules read the committed operations of a thread mostly as unions: `late` of all earlier guards, `carry` of
//! all earlier barriers, and so on. So for the operations before the first that has not committed, this has those
//! unions, and not which operation brought what. Each field names the rule that reads it.

use super::live::{Liveness, Remainder};
use super::names::Names;
use crate::config::{Config, Power};
use crate::waits::Earlier;
use overtake_program::program::{Halt, Observed};
use overtake_program::set::Set;
use overtake_program::unfold::{End, Symmetry};
use overtake_search::Key;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// The key in the making. The parts of twins must be sorted, so it is not written to the [`Key`] at once.
struct Writer<'a, S: Set> {
    power: &'a Power<'a, S>,
    config: &'a Config<S>,
    symmetry: &'a Symmetry,
    live: &'a Liveness<S>,
    names: &'a Names<S>,
    bytes: SmallVec<[u8; 1024]>,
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

    /// A number for each thread that does not depend on which twin is which. Twins have the same number if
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
            // A thread's first path has its own number, so the shape of that is the first of its twins.
            let uncommitted = (config.uncommitted() & self.slots.own[thread]).len() as u64;
            u64::from(symmetry.shape(thread)) << 16 | uncommitted
        });
        write(&mut Writer { power: self, config, symmetry, live, names, bytes: SmallVec::new() });
    }
}

impl<S: Set> Writer<'_, S> {
    /// What belongs to no thread.
    fn memory(&mut self) {
        let Self { power, config, live, names, .. } = *self;
        let paths = &config.paths;
        self.number(paths.fault.map_or(0, |wrong| wrong.0));
        self.number(names.writes.len() as u32);
        self.knowledge(if live.has_sync_ahead { config.synced } else { S::EMPTY });
        for write in names.writes.iter().map(|&write| usize::from(write)) {
            let (cell, is_conditional) = (paths.cell(write), config.conditional.has(write));
            let is_readable = live.read_cells.has(cell);
            self.bytes.extend([cell as u8, u8::from(is_readable) << 1 | u8::from(is_conditional)]);
            self.number(paths.values[write].0);
            self.writes(config.order[write]);
            if is_readable {
                self.knowledge(config.carry[write]);
            }
            if is_conditional {
                self.number(names.source(power.reserved(config, write)));
                let is_exposed = config.exposed.has(write);
                self.writes(if is_exposed {
                    power.intruders(config, &config.order, write)
                } else {
                    S::EMPTY
                });
                if power.shortcuts.reserves_several_cells {
                    self.writes(config.conditional & power.slots.earlier(write));
                }
            }
        }
    }

    /// Writes the parts of a class of twins afresh. Returns each thread with where its part is, sorted by part.
    fn threads(&mut self, class: &[usize]) -> SmallVec<[(usize, Range<usize>); 16]> {
        self.bytes.clear();
        let mut parts: SmallVec<[_; 16]> =
            class.iter().map(|&thread| (thread, self.thread(thread))).collect();
        if parts.len() > 1 && self.power.twins(self.config).is_some() {
            parts.sort_unstable_by_key(|(_, part)| &self.bytes[part.clone()]);
        }
        parts
    }

    /// Writes the part of one thread, and returns where that is.
    fn thread(&mut self, thread: usize) -> Range<usize> {
        let start = self.bytes.len();
        let Self { power, config, live, .. } = *self;
        let number = config.paths.path_number(thread);
        let remainder = live.running.iter().find(|running| running.thread == thread);
        if remainder.is_none() && matches!(power.slots.forest.paths[number].end, End::Halt(Halt::Done)) {
            self.number(0);
            self.registers(thread);
        } else {
            self.progress(thread);
            remainder.into_iter().for_each(|remainder| self.running(remainder));
            self.spin(thread);
        }
        if power.shortcuts.uses.retries {
            self.retries(thread);
        }
        start..self.bytes.len()
    }

    /// All that is left of a thread that has finished, whichever way it went.
    fn registers(&mut self, thread: usize) {
        let (slots, paths) = (&self.power.slots, &self.config.paths);
        let local = &slots.forest.paths[paths.path_number(thread)].state.local;
        for observed in &slots.program.view.observed {
            match *observed {
                Observed::Register(owner, place) if owner == thread => {
                    self.number(slots.evaluate(paths, S::EMPTY, local.terms[place]).0);
                }
                _ => {}
            }
        }
    }

    /// What is left of its code, and which operations of that have not committed.
    fn progress(&mut self, thread: usize) {
        let (slots, path) = (&self.power.slots, self.config.paths.path_number(thread));
        let uncommitted = self.config.uncommitted() & slots.own[thread];
        let base = slots.slot_at(thread, 0);
        let end = self.still_read(thread).last().map_or(0, |last| last + 1 - base);
        let place = uncommitted.first().map_or(end, |first| first - base);
        match &self.power.shortcuts.residues {
            Some(residues) if !self.symmetry.has_twin(thread) => {
                self.number(1 + residues.number(slots, path, place..end))
            }
            // Twins are sorted by their parts, and residues are numbered in whatever order workers meet them.
            _ => [1 + u32::from(self.symmetry.shape(path)), place as u32]
                .into_iter()
                .for_each(|number| self.number(number)),
        }
        uncommitted.iter().for_each(|op| self.number(1 + (op - base - place) as u32));
        self.number(0);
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

    fn running(&mut self, remainder: &Remainder<S>) {
        let Self { power, config, names, .. } = *self;
        let (paths, prefix) = (&config.paths, &remainder.prefix);
        let own = power.slots.own[remainder.thread];
        self.bytes.push(config.committed.meets(own).into());
        if !config.committed.meets(own) {
            return;
        }
        let rest = self.still_read(remainder.thread) - prefix.all;
        let inputs_of =
            |ops: S| (ops & paths.kinds.dependent).gather(|op| power.slots.slot(paths, op).inputs);
        let held = power.slots.facts_of(paths, remainder.thread).held;
        if rest.only_first().meets(paths.kinds.global) {
            // Whatever comes after a `sync` inherits all the past, and what that `sync` is yet to be passed.
            self.knowledge(self.past(prefix) | config.synced);
        } else {
            self.inherited(remainder);
            for cell in remainder.cells.iter().filter(|&cell| prefix.all.meets(paths.users[cell])) {
                self.accesses_to(cell, prefix.all & paths.users[cell]);
            }
            self.number(0);
            for read in ((held | inputs_of(rest)) & prefix.all).iter() {
                self.knowledge(config.early[read]);
                self.knowledge(config.late[read]);
            }
        }
        // The operations that have committed ahead of an earlier one are too few to be worth a summary.
        (rest & config.committed).iter().for_each(|op| self.operation(op));
        for read in ((held | inputs_of(rest - config.committed)) & own & config.committed).iter() {
            self.number(paths.values[read].0);
        }
        self.number(remainder.reserving.len() as u32);
        for lwarx in remainder.reserving.iter() {
            self.number(names.source(config.took[lwarx]));
            // Its own writes may lie between the reserved one and the `stwcx.`.
            self.writes(config.writes_to(paths.cell(lwarx)) & power.slots.later(lwarx));
        }
        if power.shortcuts.reserves_several_cells {
            self.number((config.conditional & own).len() as u32);
            (config.conditional & own).iter().for_each(|stwcx| self.number(names.source(S::one(stwcx))));
        }
    }

    /// What later operations inherit from the prefix, wherever they go.
    fn inherited(&mut self, &Remainder { prefix, has_barrier, .. }: &Remainder<S>) {
        let config = self.config;
        // Any access: `Waits::inherits` and `Power::given`.
        self.knowledge(config.late_of(prefix.address_inputs | prefix.guards));
        self.knowledge(config.late_of(prefix.isyncs));
        // A read, and a write.
        self.knowledge(config.early_of(prefix.fences));
        self.knowledge(config.carry_of(prefix.fences | prefix.eieios));
        if has_barrier {
            // An `isync`, an `lwsync`'s `early`, an `eieio`, and `Power::past`.
            self.knowledge(config.late_of(prefix.guards));
            self.knowledge(config.early_of(prefix.all & config.paths.kinds.reads));
            if self.power.shortcuts.has_eieio {
                self.knowledge(prefix.writes | config.carry_of(prefix.writes));
            }
            self.knowledge(self.past(&prefix));
        }
    }

    fn past(&self, prefix: &Earlier<S>) -> S {
        prefix.all.gather(|op| self.config.took[op] | self.config.early[op] | self.config.carry[op])
    }

    /// All that there is to know of one committed operation.
    fn operation(&mut self, op: usize) {
        let Self { power, config, names, .. } = *self;
        for set in [config.early[op], config.late[op], config.carry[op], config.took[op]] {
            self.knowledge(set);
        }
        self.number(names.source(config.took[op]));
        if config.paths.accesses().has(op) {
            let is_own = config.took[op].meets(power.slots.siblings(op));
            self.bytes.extend([config.paths.cell(op) as u8, is_own.into()]);
        }
    }

    /// What a later access to a cell inherits from these earlier ones.
    fn accesses_to(&mut self, cell: usize, accesses: S) {
        let Self { power, config, names, .. } = *self;
        let Some(last) = accesses.last() else { return };
        let is_readable = self.live.read_cells.has(cell);
        self.number(1 + 2 * cell as u32 + u32::from(is_readable));
        // Each access comes after those before it, so the last one's write is the only one that can be taken again.
        let took = config.took[last];
        let own_write = (took & accesses).first();
        self.number(2 * names.source(took) + u32::from(own_write.is_some()));
        self.knowledge(took);
        self.knowledge(config.late_of(accesses));
        if is_readable {
            // `Power::learnt_from`.
            let reads = accesses & config.paths.kinds.reads;
            self.knowledge(config.late_of(accesses - reads));
            self.knowledge(config.early_of(reads));
            self.knowledge(config.early_of(reads.keep(|read| config.took[read] != took)));
            own_write.into_iter().for_each(|write| self.knowledge(power.given(config, write)));
        }
    }

    /// What tells whether the thread hangs, if it ends in a spin.
    fn spin(&mut self, thread: usize) {
        let Self { power, config, names, .. } = *self;
        let paths = &config.paths;
        for read in (power.slots.facts_of(paths, thread).spin_reads & config.committed).iter() {
            let cell = paths.cell(read);
            self.bytes.push(cell as u8);
            self.number(paths.values[read].0);
            if config.has_missed_a_change(read) {
                self.number(1);
            } else {
                let took = config.took[read];
                self.number(names.source(took));
                self.writes(config.writes_to(cell).keep(|write| took.is_within(config.order[write])));
            }
        }
    }

    /// What `reduce/retries.rs` reads.
    fn retries(&mut self, thread: usize) {
        let Self { power, config, names, .. } = *self;
        let paths = &config.paths;
        let writes = power.slots.facts_of(paths, thread).retried_writes & config.committed;
        self.number(power.slots.forest.paths[paths.path_number(thread)].state.retries().len() as u32);
        self.number(writes.len() as u32);
        if !writes.is_empty() {
            let taken = config.took_of(paths.kinds.reads & config.committed);
            writes
                .iter()
                .for_each(|write| self.number(2 * names.source(S::one(write)) + u32::from(taken.has(write))));
        }
    }

    fn knowledge(&mut self, writes: S) {
        let knowledge = self.names.knowledge(writes);
        // Most sets are empty, or reach no live write.
        self.bytes.push(knowledge.before.is_empty().into());
        if !knowledge.before.is_empty() {
            self.numbers(knowledge.known);
            self.numbers(knowledge.before);
        }
    }

    /// The live members of a set.
    fn writes(&mut self, writes: S) {
        self.numbers(self.names.numbers(writes));
    }

    fn numbers(&mut self, numbers: S) {
        (0..self.names.writes.len().div_ceil(8)).for_each(|index| self.bytes.push(numbers.byte(index)));
    }

    fn number(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }
}
