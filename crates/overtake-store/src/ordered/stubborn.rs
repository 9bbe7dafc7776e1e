//! Partial-order reduction.
//!
//! A set of pending operations is stubborn if, in any run, the first step on one of them could as well
//! have come first of all. Every pending operation is performed in the end, so trying only those steps
//! loses no final state. With each operation the set must hold, if it is blocked, one operation that must
//! go before it, and if it is not, each operation whose step it could not be moved ahead of.

use super::{Config, Ordered};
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

impl<S: Set> Ordered<'_, S> {
    /// The operations whose steps are enough to try.
    pub(super) fn stubborn_set(&self, config: &Config<S>) -> S {
        let guards = self.guards(config);
        let (mut needs, mut free) = (S::array(S::EMPTY), S::EMPTY);
        for op in config.pending.iter() {
            needs[op] = match self.needs(config, op) {
                Needs::Blocked(enablers) => enablers,
                Needs::Free(rivals) => {
                    free.insert(op);
                    (rivals | guards) & config.pending
                }
            };
        }
        smallest_closure(free, free.iter(), &needs)
    }

    /// For each thread that waits, an operation that must be performed before it can go on. No step can be
    /// moved ahead of that one, since a step puts its operation before all that is yet to be issued.
    fn guards(&self, config: &Config<S>) -> S {
        let waiting =
            (0..self.slots.threads).filter_map(|thread| (config.unissued() & self.slots.own[thread]).first());
        let enablers =
            waiting.map(|guard| self.enabler(config, self.slots.slot(&config.paths, guard).inputs));
        enablers.fold(config.pending & config.paths.kinds.effects, |all, enabler| all | enabler)
    }

    /// An operation that a term with these inputs waits for.
    fn enabler(&self, config: &Config<S>, inputs: S) -> S {
        let unanswered = inputs & config.outstanding();
        if unanswered.is_empty() || inputs.meets(config.handed) {
            config.pending
        } else {
            unanswered.only_first()
        }
    }

    fn needs(&self, config: &Config<S>, op: usize) -> Needs<S> {
        let (paths, slot) = (&config.paths, self.slots.slot(&config.paths, op));
        if config.marks.has(op) {
            return self.needs_of_mark(config, op);
        } else if paths.kinds.effects.has(op) {
            return Needs::Free(config.pending);
        } else if paths.unknown.has(op) {
            return Needs::Blocked(self.enabler(config, slot.address_inputs));
        } else if slot.op.kind == Kind::Read {
            return self.needs_of_read(config, op);
        } else if let Some(blocker) = self.blocker(config, op) {
            return Needs::Blocked(blocker);
        } else if slot.inputs.meets(config.outstanding()) {
            return Needs::Blocked((slot.inputs & config.outstanding()).only_first());
        } else if slot.inputs.meets(config.handed) {
            return Needs::Free(config.pending);
        }
        let later_writes = (self.slots.siblings(op) - S::below(op)) & paths.kinds.writes;
        Needs::Free(match paths.accesses().has(op) {
            true => paths.may_alias(op) - config.marks - later_writes,
            false => self.foreign_blockers(config, op),
        })
    }

    /// One operation that is sure to block `op` from ahead.
    fn blocker(&self, config: &Config<S>, op: usize) -> Option<S> {
        let own = self.own_blockers(config, op);
        own.first().or_else(|| (self.foreign_blockers(config, op) & config.before[op]).first()).map(S::one)
    }

    /// What a read takes depends on the writes to its reference. Taking one early makes it visible, which
    /// blocks the reads and global barriers of those who see it, and the marks of other writes there.
    fn needs_of_read(&self, config: &Config<S>, read: usize) -> Needs<S> {
        let (paths, own) = (&config.paths, self.slots.siblings(read));
        let blockers = self.own_blockers(config, read);
        let alias = paths.may_alias(read) & config.pending;
        let writes = (alias & paths.kinds.writes) - (own - S::below(read));
        if !blockers.is_within(paths.accesses()) {
            return Needs::Blocked((blockers - paths.accesses()).only_first());
        } else if writes.is_empty()
            && !blockers.is_empty()
            && config.unissued().is_empty()
            && !config.is_open()
        {
            return Needs::Blocked(blockers.only_first());
        } else if writes.is_empty() {
            return Needs::Free(blockers);
        }
        let seers = match &self.model.grain {
            Grain::Own => S::EMPTY,
            _ if writes.is_within(own) => S::EMPTY,
            Grain::Any => own,
            Grain::Groups(_) => config.pending,
        };
        let blocked = seers & (alias & paths.kinds.reads | paths.kinds.global);
        Needs::Free(
            blockers | writes | alias & config.marks | (blocked - self.slots.slot(paths, read).facts.holds),
        )
    }

    /// R3's second case shows the mark's write to every thread.
    fn needs_of_mark(&self, config: &Config<S>, mark: usize) -> Needs<S> {
        let (paths, write) = (&config.paths, usize::from(config.source[mark]));
        if !config.pending.has(write) {
            return Needs::Free(S::EMPTY);
        }
        match self.blocker(config, write) {
            Some(blocker) => Needs::Blocked(blocker),
            None => Needs::Free(paths.may_alias(write) | paths.kinds.global),
        }
    }
}
