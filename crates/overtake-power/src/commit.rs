//! The rules: when each operation commits, and which writes it then knows and passes on.

use crate::system::{Config, Power};
use overtake_program::barrier::{BarrierId, Barriers};
use overtake_program::operation::Kind;
use overtake_program::program::EndRecord;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Context, Move};

/// What an operation is to this model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Read,
    Write,
    /// Also the four local barriers of `ML`, and its operations on locks and threads.
    Sync,
    Lwsync,
    Eieio,
    Isync,
    /// A guard, a check or a failed `stwcx.`.
    Local,
}

impl Class {
    pub fn of(barriers: &Barriers, kind: Kind) -> Self {
        match kind {
            Kind::Read | Kind::Reserve => Class::Read,
            Kind::Write | Kind::WriteIf | Kind::Update => Class::Write,
            Kind::Barrier(BarrierId::LWSYNC) => Class::Lwsync,
            Kind::Barrier(barrier) if barriers[barrier].name == "eieio" => Class::Eieio,
            Kind::Barrier(barrier) if barriers[barrier].name == "isync" => Class::Isync,
            Kind::Guard | Kind::Check | Kind::Failure => Class::Local,
            Kind::Barrier(_) | Kind::Take | Kind::Free | Kind::Start(_) | Kind::Join => Class::Sync,
        }
    }
}

/// How an operation stands to the earlier ones of its path.
pub(crate) struct Waits<S> {
    pub class: Class,
    /// What it commits after, the accesses to its location aside.
    after: S,
    /// The reads and guards among those, whose `late` it takes on.
    waited: S,
    /// The barriers whose `early` a read takes on, or whose `carry` a write does.
    fences: S,
    isyncs: S,
    /// For a `stwcx.`, its `lwarx`.
    pub lwarx: Option<usize>,
}

impl<S: Set> Waits<S> {
    pub fn new(barriers: &Barriers, context: Context<'_, S, Self>) -> Self {
        let [mut all, mut writes, mut guards, mut isyncs, mut fences, mut eieios, mut addresses] =
            [S::EMPTY; 7];
        let mut lwarx = None;
        for (slot, earlier) in (context.base..).zip(context.earlier) {
            all.insert(slot);
            match earlier.facts.class {
                Class::Read | Class::Write => addresses |= earlier.address_inputs,
                Class::Sync | Class::Lwsync => fences.insert(slot),
                Class::Eieio => eieios.insert(slot),
                Class::Isync => isyncs.insert(slot),
                Class::Local => {}
            }
            match earlier.op.kind {
                Kind::Write | Kind::WriteIf => writes.insert(slot),
                Kind::Guard => guards.insert(slot),
                Kind::Reserve => lwarx = Some(slot),
                _ => {}
            }
        }
        // A spawned thread may hold its parent's identifiers, which the `sync`s between them cover.
        let (class, inputs) = (Class::of(barriers, context.op.kind), context.inputs & all);
        let access = (inputs | addresses | guards) & all;
        let (after, waited, fences) = match class {
            Class::Read => (access | fences | isyncs, access, fences),
            Class::Write => (access | fences | eieios | isyncs, access, fences | eieios),
            Class::Sync | Class::Lwsync => (all, S::EMPTY, S::EMPTY),
            Class::Eieio => (writes, S::EMPTY, S::EMPTY),
            Class::Isync => (guards, guards, S::EMPTY),
            Class::Local => (inputs, inputs, S::EMPTY),
        };
        Self { class, after, waited, fences, isyncs, lwarx }
    }
}

/// A way to answer a read.
pub(crate) struct ReadChoice<S> {
    read: usize,
    write: Option<usize>,
    early: S,
    /// The other writes to its location that it knows, and that go before the one it takes.
    pub known: S,
}

impl<S: Set> Power<'_, S> {
    /// The earlier accesses of its thread to the location of `op`.
    #[inline]
    fn same_location(&self, config: &Config<S>, op: usize) -> S {
        config.paths.users[config.paths.cell(op)] & self.slots.earlier(op)
    }

    /// What must still commit before `op` can.
    #[inline]
    pub fn awaited(&self, config: &Config<S>, op: usize) -> S {
        let rule = &self.slots.slot(&config.paths, op).facts;
        let awaited = rule.after - config.committed;
        match rule.class {
            _ if config.committed.has(op) => S::one(op),
            Class::Read | Class::Write if awaited.is_empty() => {
                self.same_location(config, op) - config.committed
            }
            _ => awaited,
        }
    }

    /// `early` of its inputs, with `late` of the earlier `isync`s.
    #[inline]
    fn given(&self, config: &Config<S>, op: usize) -> S {
        let slot = self.slots.slot(&config.paths, op);
        let inputs = slot.inputs & self.slots.siblings(op);
        inputs.gather(|read| config.early[read]) | slot.facts.isyncs.gather(|isync| config.late[isync])
    }

    /// All that the thread has written, read or been passed before a barrier.
    #[inline]
    pub fn past(&self, config: &Config<S>, barrier: usize) -> S {
        let past =
            self.slots.earlier(barrier).gather(|op| config.took[op] | config.early[op] | config.carry[op]);
        past - self.private(config, past & self.slots.siblings(barrier))
    }

    /// Works out the address of an access, once its inputs have committed. A bad access commits at once.
    #[inline]
    pub fn work_out(&self, config: &mut Config<S>, op: usize) -> Result<(), Option<EndRecord>> {
        let slot = self.slots.slot(&config.paths, op);
        if config.paths.unknown.has(op) && slot.address_inputs.is_within(config.committed) {
            let address = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.address);
            if !self.slots.resolve(&mut config.paths, op, address).ok_or(None)? {
                config.committed.insert(op);
            }
        }
        Ok(())
    }

    /// Commits an operation that awaits nothing, and is neither a read nor a `sync`.
    pub fn commit(&self, config: &mut Config<S>, op: usize) -> Result<(), EndRecord> {
        let (slot, earlier) = (self.slots.slot(&config.paths, op), self.slots.earlier(op));
        let kinds = config.paths.kinds;
        config.committed.insert(op);
        config.late[op] = slot.facts.waited.gather(|other| config.late[other]);
        let value = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.value);
        match slot.facts.class {
            Class::Write => {
                let same = self.same_location(config, op);
                let late =
                    config.late[op] | self.given(config, op) | same.gather(|access| config.late[access]);
                let carry = late | slot.facts.fences.gather(|fence| config.carry[fence]);
                config.order.add(S::one(op), carry | same.gather(|access| config.took[access]), op);
                (config.late[op], config.carry[op], config.took[op]) = (late, carry, S::one(op));
                config.paths.values[op] = value;
                config.conditional |= S::one(op).keep(|_| slot.op.kind == Kind::WriteIf);
            }
            Class::Lwsync => {
                config.carry[op] = self.past(config, op);
                config.early[op] = (earlier & kinds.reads).gather(|read| config.early[read]);
            }
            Class::Eieio => {
                config.carry[op] = (earlier & kinds.writes).gather(|w| config.took[w] | config.carry[w])
            }
            Class::Local => return self.slots.pass(&mut config.paths, op, value),
            Class::Isync | Class::Read | Class::Sync => {}
        }
        config.paths.trail.push(|| (Move::Perform(op, None), 0));
        Ok(())
    }

    pub fn perform_sync(&self, config: &mut Config<S>, sync: usize) {
        config.synced |= self.past(config, sync);
        (config.early[sync], config.carry[sync]) = (config.synced, config.synced);
        config.committed.insert(sync);
        config.paths.trail.push(|| (Move::Perform(sync, None), 0));
        if config.paths.kinds.effects.has(sync) {
            self.slots.take_effect(&mut config.paths, sync);
        }
    }

    /// The answer to a read that awaits nothing, from a committed write to its location, or the initial value.
    /// Returns `None` if the read knows a write that cannot come before that one.
    #[inline]
    pub fn answer(&self, config: &Config<S>, read: usize, write: Option<usize>) -> Option<ReadChoice<S>> {
        let (paths, rule) = (&config.paths, &self.slots.slot(&config.paths, read).facts);
        let (same, cell, took) =
            (self.same_location(config, read), paths.cell(read), write.map_or(S::EMPTY, S::one));
        let mut early = self.given(config, read) | rule.fences.gather(|fence| config.early[fence]);
        match write {
            Some(write) if same.has(write) => early |= self.given(config, write),
            // The detours through another thread: `MP+lwsync+addr-detour`, and `RDW` against `RSW`.
            Some(write) => {
                early |= config.carry[write] | (same & paths.kinds.writes).gather(|own| config.late[own]);
                early |= (same & paths.kinds.reads)
                    .keep(|own| config.took[own] != took)
                    .gather(|own| config.early[own]);
            }
            None => {}
        }
        let known = (early & paths.users[cell] | same.gather(|access| config.took[access])) - took;
        let is_allowed = write.map_or(known.is_empty(), |write| config.order.allows(known, write));
        is_allowed.then_some(ReadChoice { read, write, early, known })
    }

    /// Gives a read its answer, and commits it.
    #[inline]
    pub fn accept(&self, config: &mut Config<S>, &ReadChoice { read, write, early, known }: &ReadChoice<S>) {
        let (cell, writes) = (config.paths.cell(read), config.paths.kinds.writes & config.committed);
        if config.paths.trail.is_kept() {
            let passed =
                config.writes_to(cell).keep(|newer| write.is_none_or(|w| config.order[newer].has(w)));
            let cost = passed.len() + (config.uncommitted() & self.slots.earlier(read)).len();
            config.paths.trail.push(|| (Move::Perform(read, write), cost));
        }
        let waited = self.slots.slot(&config.paths, read).facts.waited | self.same_location(config, read);
        config.paths.values[read] =
            write.map_or_else(|| self.initial(cell), |write| config.paths.values[write]);
        write.inspect(|&write| config.order.add(writes, known, write));
        config.late[read] = early | waited.gather(|other| config.late[other]);
        (config.early[read], config.took[read]) = (early, write.map_or(S::EMPTY, S::one));
        config.committed.insert(read);
    }

    /// Whether a barrier or a dependency keeps two accesses of a thread in order for other threads.
    pub fn keeps_order(&self, config: &Config<S>, first: usize, second: usize) -> bool {
        let (paths, writes) = (&config.paths, config.paths.kinds.writes);
        let rule = |op| &self.slots.slot(paths, op).facts;
        let is_fence = |op| match rule(op).class {
            Class::Lwsync => !writes.has(first) || writes.has(second),
            Class::Eieio => writes.has(first) && writes.has(second),
            class => class == Class::Sync,
        };
        let mut awaited = S::one(second);
        for op in (first..=second).rev() {
            if awaited.has(op) {
                let is_read = rule(op).class == Class::Read;
                awaited |= if is_read {
                    self.slots.slot(paths, op).inputs | rule(op).isyncs
                } else {
                    rule(op).waited
                };
            }
        }
        awaited.has(first) || paths.cell(first) == paths.cell(second) || (first..second).any(is_fence)
    }

    /// A fresh reference holds `ff` until its first write, like a free name.
    pub fn initial(&self, cell: usize) -> Term {
        self.slots.program.layout.initial(cell).unwrap_or(Term::FALSE)
    }
}
