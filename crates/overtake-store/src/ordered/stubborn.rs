//! `commute`: partial-order reduction.
//!
//! A set of pending operations is stubborn if, in any run, the first step on one of them could as well
//! have come first of all. Every pending operation is performed in the end, so trying only those steps
//! loses no final state. With each operation the set must hold, if it is blocked, one operation that must
//! go before it, and if it is not, each operation whose step it could not be moved ahead of.
//!
//! An operation that is yet to be issued cannot be in the set. In its place goes one that its thread's guard waits for,
//! which keeps it from being issued before the first step on the set. The same is needed for every other waiting
//! thread if a step adds to the past, since moving it ahead would put more before what that thread issues.

use super::config::{Config, Ordered};
use super::spins::Spinners;
use crate::model::Grain;
use overtake_program::operation::Kind;
use overtake_program::set::{Set, smallest_closure};

/// What a stubborn set must hold together with one operation.
enum Needs<S> {
    /// The operation has no step until one of these has been performed.
    Blocked(S),
    /// It may have a step, which does not commute with the steps of these.
    Free(S),
}

/// Works out the needs of the operations of one configuration.
struct Conflicts<'a, S: Set> {
    system: &'a Ordered<'a, S>,
    config: &'a Config<S>,
    /// The threads that wait at a guard.
    waiting: S,
    /// Without `lookahead`, what lets some thread go on, or start. That may then do anything.
    rivals_of_all: S,
}

impl<S: Set> Ordered<'_, S> {
    /// The operations whose steps are enough to try. With `spinners`, one of the ready ones is in the set.
    pub(super) fn stubborn_set(&self, config: &Config<S>, spinners: Option<Spinners<S>>) -> S {
        let conflicts = Conflicts::new(self, config);
        let (mut needs, mut free) = (S::array(S::EMPTY), S::EMPTY);
        for op in config.pending.iter() {
            needs[op] = match conflicts.needs(op) {
                Needs::Blocked(enablers) => enablers,
                Needs::Free(rivals) => {
                    free.insert(op);
                    (rivals | conflicts.rivals_of_all) & config.pending
                }
            };
        }
        let mut seeds = free;
        if let Some(Spinners { reads, ready }) = spinners {
            // Those that can only spin have no step to try, and so cost nothing.
            let can_only_spin = |read| {
                config.paths.kinds.writes.has(read) || !self.early_sources(config, read).meets(config.pending)
            };
            free -= reads.keep(can_only_spin);
            seeds &= ready;
        }
        let seeds = self.lined_up(config).flat_map(|thread| (seeds & self.slots.own[thread]).iter());
        smallest_closure(free, seeds, &needs)
    }
}

impl<'a, S: Set> Conflicts<'a, S> {
    #[inline]
    fn new(system: &'a Ordered<'a, S>, config: &'a Config<S>) -> Self {
        let waiting = system.waiting_threads(config);
        let mut this = Self { system, config, waiting, rivals_of_all: S::EMPTY };
        if !system.shortcuts.uses.lookahead {
            this.rivals_of_all = this.guards(waiting) | config.paths.kinds.effects & config.pending;
        }
        this
    }

    #[inline]
    fn needs(&self, op: usize) -> Needs<S> {
        let Self { system, config, .. } = *self;
        let (paths, slot) = (&config.paths, system.slots.slot(&config.paths, op));
        if config.marks.has(op) {
            self.needs_of_mark(op)
        } else if paths.kinds.effects.has(op) {
            Needs::Free(config.pending)
        } else if paths.unknown.has(op) {
            Needs::Blocked(self.enabler(slot.address_inputs))
        } else if slot.op.kind == Kind::Read {
            self.needs_of_read(op)
        } else if let Some(blocker) = self.sure_blocker(op) {
            Needs::Blocked(blocker)
        } else if slot.inputs.meets(config.outstanding()) {
            Needs::Blocked((slot.inputs & config.outstanding()).only_first())
        } else if slot.inputs.meets(config.unresolved) {
            Needs::Free(config.pending)
        } else if paths.accesses().has(op) {
            Needs::Free(self.rivals_of_write(op) | self.guards_for_past(op, config.before[op]))
        } else {
            Needs::Free(system.foreign_blockers(config, op) | self.guards_for_past(op, config.before[op]))
        }
    }

    /// A write, or a `lwarx`, commutes with no access to its cell. The later writes of its thread wait for it anyway.
    #[inline]
    fn rivals_of_write(&self, write: usize) -> S {
        let Self { system, config, waiting, .. } = *self;
        let later_own_writes = system.slots.later(write) & config.paths.kinds.writes;
        let later_users =
            system.later_readers(config, waiting, write) | system.later_writers(config, waiting, write);
        (config.paths.may_alias(write) - config.marks - later_own_writes) | self.guards(later_users)
    }

    /// What a read takes depends on the writes to its cell, those yet to be issued among them.
    #[inline]
    fn needs_of_read(&self, read: usize) -> Needs<S> {
        let Self { system, config, waiting, .. } = *self;
        let paths = &config.paths;
        let blockers = system.own_blockers(config, read);
        let barriers = blockers - paths.accesses();
        if !barriers.is_empty() {
            return Needs::Blocked(barriers.only_first());
        }

        let writes = (paths.may_alias(read) & paths.kinds.writes) - system.slots.later(read);
        let later_writers = system.later_writers(config, waiting & system.other_threads(read), read);
        let later_writes = self.guards(later_writers) | self.rivals_of_all;
        let sources = system.early_sources(config, read) & config.pending;
        if sources.is_empty() && !blockers.is_empty() {
            // It may get past its blockers by taking a write that is yet to come.
            let ways_past = if system.takes_foreign_writes(config, read) { later_writes } else { S::EMPTY };
            return Needs::Blocked(blockers.only_first() | ways_past);
        }

        let foreign_sources = sources - system.slots.siblings(read);
        let ahead =
            config.before[read] | foreign_sources | foreign_sources.gather(|write| config.before[write]);
        let mut rivals = blockers | writes | later_writes | self.guards_for_past(read, ahead);
        if !sources.is_empty() {
            rivals |= self.blocked_by_taking(read, writes & config.pending);
        }
        if !foreign_sources.is_empty() {
            rivals |= self.blocked_by_showing(read);
        }
        Needs::Free(rivals)
    }

    /// Once `read` has taken a write, that may keep R3 from dropping the marks of the other `writes` to its cell.
    fn blocked_by_taking(&self, read: usize, writes: S) -> S {
        let Self { system, config, waiting, .. } = *self;
        let (paths, alias) = (&config.paths, config.paths.may_alias(read));
        let mut marks = alias & config.marks;
        // R3 needs a write that nothing blocks. That brings its readers into the set, unless it waits for its value.
        let lacks_value = |write| system.slots.slot(paths, write).inputs.meets(config.outstanding());
        if (writes & paths.kinds.dependent).iter().any(lacks_value) {
            let reads = alias & paths.kinds.reads & config.pending;
            marks |= reads.keep(|other| system.mark_is_noticed(config, other));
            marks |= self.guards(system.later_readers(config, waiting, read));
        }
        marks
    }

    /// Taking the write of another thread makes it visible, which blocks the reads of that cell and the global
    /// barriers of those who see it.
    fn blocked_by_showing(&self, read: usize) -> S {
        let Self { system, config, waiting, .. } = *self;
        let paths = &config.paths;
        let seers = match system.model.grain {
            Grain::Groups(_) => system.all_threads(),
            Grain::Own | Grain::Any => S::one(system.slots.owner(read)),
        };
        let blocked = paths.may_alias(read) & paths.kinds.reads | paths.kinds.global;
        let of_seers = seers.gather(|thread| system.slots.own[thread]);
        // What the read holds back cannot come before it anyway.
        let held = system.slots.slot(paths, read).facts.holds;
        ((blocked & of_seers) - held) | self.guards(waiting & seers)
    }

    /// R3's second case shows the mark's write to every thread. All that is ahead of a mark is in the past already.
    fn needs_of_mark(&self, mark: usize) -> Needs<S> {
        let paths = &self.config.paths;
        let Some(write) = self.config.pending_source(mark) else { return Needs::Free(S::EMPTY) };
        match self.sure_blocker(write) {
            Some(blocker) => Needs::Blocked(blocker),
            None => Needs::Free(paths.may_alias(write) | paths.kinds.global | self.guards(self.waiting)),
        }
    }

    /// One operation that is sure to block `op` from ahead.
    #[inline]
    fn sure_blocker(&self, op: usize) -> Option<S> {
        let Self { system, config, .. } = *self;
        if let Some(own) = system.own_blockers(config, op).first() {
            return Some(S::one(own));
        }
        let foreign = system.foreign_blockers(config, op) & config.before[op];
        if foreign.is_empty() {
            return None;
        }
        system.lined_up(config).find_map(|thread| (foreign & system.slots.own[thread]).first()).map(S::one)
    }

    /// The guards of the other threads, if a step on `op` would add some of `ahead` to the past.
    #[inline]
    fn guards_for_past(&self, op: usize, ahead: S) -> S {
        if self.config.is_past(ahead) {
            S::EMPTY
        } else {
            self.guards(self.waiting & self.system.other_threads(op))
        }
    }

    /// For each of these waiting threads, an operation that must be performed before it can go on.
    #[inline]
    fn guards(&self, threads: S) -> S {
        let Self { system, config, .. } = *self;
        threads.gather(|thread| {
            let guard = (config.unissued() & system.slots.own[thread]).only_first();
            guard.gather(|guard| self.enabler(system.slots.slot(&config.paths, guard).inputs))
        })
    }

    /// An operation that a term with these inputs waits for. If it waits through a write that was taken early, that
    /// may be any.
    fn enabler(&self, inputs: S) -> S {
        let unanswered = inputs & self.config.outstanding();
        if unanswered.is_empty() || inputs.meets(self.config.unresolved) {
            self.config.pending
        } else {
            unanswered.only_first()
        }
    }
}
