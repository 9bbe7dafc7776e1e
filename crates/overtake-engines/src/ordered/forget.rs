//! Clears what no later step can read, so that configurations that differ only there are merged.

use super::{Config, Ordered};
use crate::Grain;
use crate::operation::Kind;
use crate::set::Set;
use crate::term::Term;

impl<S: Set> Ordered<'_, S> {
    /// The operations whose results some operation or some final state may still use.
    pub(super) fn live(&self, config: &Config<S>) -> S {
        let front = &config.front;
        let users = (config.outstanding() | config.checks) & front.kinds.dependent;
        let live = front.held | users.gather(|op| self.slots.slot(front, op).inputs);
        live | (live & config.handed).gather(|read| self.slots.inputs(front.values[read]))
    }

    pub(super) fn forget(&self, config: &mut Config<S>) {
        let is_open = config.is_open();
        let mut targets = config.pending;
        if self.uses.forget {
            self.forget_values(config, is_open);
            if !is_open {
                self.forget_visibility(config);
                targets = self.targets(config);
            }
        }
        config.pending.iter().for_each(|op| config.before[op] &= targets);
        config.past &= if is_open || !config.unissued().is_empty() { targets } else { S::EMPTY };
    }

    fn forget_values(&self, config: &mut Config<S>, is_open: bool) {
        let (live, outstanding) = (self.live(config), config.outstanding());
        let front = &mut config.front;
        ((front.accesses() | front.kinds.effects) - live).iter().for_each(|op| front.values[op] = Term::ZERO);
        config.handed &= live;
        if is_open || front.wild.meets(outstanding) {
            return;
        }
        for cell in (S::below(self.slots.cells) - self.slots.observed_cells).iter() {
            let users = front.users[cell] & outstanding;
            if users.iter().all(|op| self.slots.slot(front, op).op.kind == Kind::Write) {
                config.memory[cell] = Term::ZERO;
            }
        }
    }

    /// That a thread sees a write matters to its global barriers, and to its accesses to that reference.
    /// That a write was taken matters to the other writes there.
    fn forget_visibility(&self, config: &mut Config<S>) {
        let (front, outstanding) = (&config.front, config.outstanding());
        let is_read =
            |write: usize| (front.may_alias(write) & front.kinds.reads).meets(outstanding | config.marks);
        let has_groups = matches!(self.slots.program.model.grain(), Grain::Groups(_));
        for thread in 0..self.slots.threads {
            let own = self.slots.own[thread] & outstanding;
            if !own.meets(front.kinds.global) {
                let matters = |write| front.may_alias(write).meets(own) || has_groups && is_read(write);
                config.visible[thread] = config.visible[thread].keep(matters);
            }
        }
        let rivals = outstanding & front.kinds.writes;
        config.taken =
            config.taken.keep(|write| front.may_alias(write).meets(rivals - self.slots.siblings(write)));
    }

    /// The operations that a step may yet put something ahead of. The order only ever serves to find out
    /// whether that makes a cycle, so it needs to know only what lies behind these.
    fn targets(&self, config: &Config<S>) -> S {
        let (front, outstanding) = (&config.front, config.outstanding());
        let (reads, writes) =
            (front.kinds.reads & (outstanding | config.marks), front.kinds.writes & outstanding);
        let visible = S::below(self.slots.threads).gather(|thread| config.visible[thread]);
        let accesses = (config.pending - config.marks) & front.accesses();
        visible
            | accesses.keep(|op| {
                let foreign_writes = writes - self.slots.siblings(op);
                front.may_alias(op).meets(if writes.has(op) {
                    reads | foreign_writes
                } else {
                    foreign_writes
                })
            })
    }
}
