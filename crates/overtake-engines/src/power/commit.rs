//! The rules: when each operation commits, and which writes it then knows and passes on.

use super::{Config, Power};
use crate::model::BarrierId;
use crate::operation::Kind;
use crate::program::Record;
use crate::set::Set;
use crate::term::Term;
use crate::unfold::{Context, Move};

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
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Read | Kind::Reserve => Class::Read,
            Kind::Write | Kind::WriteIf | Kind::Update => Class::Write,
            Kind::Barrier(BarrierId::LWSYNC) => Class::Lwsync,
            Kind::Barrier(BarrierId::EIEIO) => Class::Eieio,
            Kind::Barrier(BarrierId::ISYNC) => Class::Isync,
            Kind::Guard | Kind::Check | Kind::Failure => Class::Local,
            Kind::Barrier(_) | Kind::Take | Kind::Free | Kind::Start(_) | Kind::Join => Class::Sync,
        }
    }
}

/// How an operation stands to the earlier ones of its path.
pub(crate) struct Rule<S> {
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

impl<S: Set> Rule<S> {
    pub fn new(context: Context<'_, S, Self>) -> Self {
        let [mut all, mut writes, mut guards, mut isyncs, mut fences, mut eieios, mut addresses] =
            [S::EMPTY; 7];
        let mut lwarx = None;
        for (slot, earlier) in (context.base..).zip(context.earlier) {
            all.insert(slot);
            match earlier.rule.class {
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
        let (class, inputs) = (Class::of(context.op.kind), context.inputs & all);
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
pub(crate) struct Answer<S> {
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
        config.front.users[config.front.cell(op)] & self.slots.earlier(op)
    }

    /// What must still commit before `op` can.
    #[inline]
    pub fn awaited(&self, config: &Config<S>, op: usize) -> S {
        let rule = &self.slots.slot(&config.front, op).rule;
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
        let slot = self.slots.slot(&config.front, op);
        let inputs = slot.inputs & self.slots.siblings(op);
        inputs.gather(|read| config.early[read]) | slot.rule.isyncs.gather(|isync| config.late[isync])
    }

    /// All that the thread has written, read or been passed before a barrier.
    #[inline]
    pub(super) fn past(&self, config: &Config<S>, barrier: usize) -> S {
        let past =
            self.slots.earlier(barrier).gather(|op| config.took[op] | config.early[op] | config.carry[op]);
        past - self.private(config, past & self.slots.siblings(barrier))
    }

    /// Works out the address of an access, once its inputs have committed. A bad access commits at once.
    #[inline]
    pub fn work_out(&self, config: &mut Config<S>, op: usize) -> Result<(), Option<Record>> {
        let slot = self.slots.slot(&config.front, op);
        if config.front.unknown.has(op) && slot.address_inputs.is_within(config.committed) {
            let address = self.slots.evaluate(&config.front, S::EMPTY, slot.op.address);
            if !self.slots.resolve(&mut config.front, op, address).ok_or(None)? {
                config.committed.insert(op);
            }
        }
        Ok(())
    }

    /// Commits an operation that awaits nothing, and is neither a read nor a `sync`.
    pub fn commit(&self, config: &mut Config<S>, op: usize) -> Result<(), Record> {
        let (slot, earlier) = (self.slots.slot(&config.front, op), self.slots.earlier(op));
        let kinds = config.front.kinds;
        config.committed.insert(op);
        config.late[op] = slot.rule.waited.gather(|other| config.late[other]);
        let value = self.slots.evaluate(&config.front, S::EMPTY, slot.op.value);
        match slot.rule.class {
            Class::Write => {
                let same = self.same_location(config, op);
                let late =
                    config.late[op] | self.given(config, op) | same.gather(|access| config.late[access]);
                let carry = late | slot.rule.fences.gather(|fence| config.carry[fence]);
                config.order.add(S::one(op), carry | same.gather(|access| config.took[access]), op);
                (config.late[op], config.carry[op], config.took[op]) = (late, carry, S::one(op));
                config.front.values[op] = value;
                config.conditional |= S::one(op).keep(|_| slot.op.kind == Kind::WriteIf);
            }
            Class::Lwsync => {
                config.carry[op] = self.past(config, op);
                config.early[op] = (earlier & kinds.reads).gather(|read| config.early[read]);
            }
            Class::Eieio => {
                config.carry[op] = (earlier & kinds.writes).gather(|w| config.took[w] | config.carry[w])
            }
            Class::Local => return self.slots.pass(&mut config.front, op, value),
            Class::Isync | Class::Read | Class::Sync => {}
        }
        config.front.trail.push(|| (Move::Perform(op, None), 0));
        Ok(())
    }

    pub fn perform_sync(&self, config: &mut Config<S>, sync: usize) {
        config.synced |= self.past(config, sync);
        (config.early[sync], config.carry[sync]) = (config.synced, config.synced);
        config.committed.insert(sync);
        config.front.trail.push(|| (Move::Perform(sync, None), 0));
        if config.front.kinds.effects.has(sync) {
            self.slots.take_effect(&mut config.front, sync);
        }
    }

    /// The answer to a read that awaits nothing, from a committed write to its location, or the initial value.
    /// Returns `None` if the read knows a write that cannot come before that one.
    #[inline]
    pub fn answer(&self, config: &Config<S>, read: usize, write: Option<usize>) -> Option<Answer<S>> {
        let (front, rule) = (&config.front, &self.slots.slot(&config.front, read).rule);
        let (same, cell, took) =
            (self.same_location(config, read), front.cell(read), write.map_or(S::EMPTY, S::one));
        let mut early = self.given(config, read) | rule.fences.gather(|fence| config.early[fence]);
        match write {
            Some(write) if same.has(write) => early |= self.given(config, write),
            // The detours through another thread: `MP+lwsync+addr-detour`, and `RDW` against `RSW`.
            Some(write) => {
                early |= config.carry[write] | (same & front.kinds.writes).gather(|own| config.late[own]);
                early |= (same & front.kinds.reads)
                    .keep(|own| config.took[own] != took)
                    .gather(|own| config.early[own]);
            }
            None => {}
        }
        let known = (early & front.users[cell] | same.gather(|access| config.took[access])) - took;
        let is_allowed = write.map_or(known.is_empty(), |write| config.order.allows(known, write));
        is_allowed.then_some(Answer { read, write, early, known })
    }

    /// Gives a read its answer, and commits it.
    #[inline]
    pub fn accept(&self, config: &mut Config<S>, &Answer { read, write, early, known }: &Answer<S>) {
        let (cell, writes) = (config.front.cell(read), config.front.kinds.writes & config.committed);
        if config.front.trail.is_kept() {
            let passed =
                config.writes_to(cell).keep(|newer| write.is_none_or(|w| config.order[newer].has(w)));
            let cost = passed.len() + (config.uncommitted() & self.slots.earlier(read)).len();
            config.front.trail.push(|| (Move::Perform(read, write), cost));
        }
        let waited = self.slots.slot(&config.front, read).rule.waited | self.same_location(config, read);
        config.front.values[read] =
            write.map_or_else(|| self.initial(cell), |write| config.front.values[write]);
        write.inspect(|&write| config.order.add(writes, known, write));
        config.late[read] = early | waited.gather(|other| config.late[other]);
        (config.early[read], config.took[read]) = (early, write.map_or(S::EMPTY, S::one));
        config.committed.insert(read);
    }

    /// Whether a barrier or a dependency keeps two accesses of a thread in order for other threads.
    pub fn keeps_order(&self, config: &Config<S>, first: usize, second: usize) -> bool {
        let (front, writes) = (&config.front, config.front.kinds.writes);
        let rule = |op| &self.slots.slot(front, op).rule;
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
                    self.slots.slot(front, op).inputs | rule(op).isyncs
                } else {
                    rule(op).waited
                };
            }
        }
        awaited.has(first) || front.cell(first) == front.cell(second) || (first..second).any(is_fence)
    }

    /// A fresh reference holds `ff` until its first write, like a free name.
    pub fn initial(&self, cell: usize) -> Term {
        self.slots.program.layout.initial(cell).unwrap_or(Term::FALSE)
    }
}
