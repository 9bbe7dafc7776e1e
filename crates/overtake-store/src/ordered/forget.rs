//! Clears what no later step can read, so that configurations that differ only there are merged.

use super::{Config, Ordered};
use crate::model::Grain;
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::term::Term;

impl<S: Set> Ordered<'_, S> {
    /// The operations whose results some operation or some final state may still use.
    pub(super) fn live(&self, config: &Config<S>) -> S {
        let paths = &config.paths;
        let users = (config.outstanding() | config.checks) & paths.kinds.dependent;
        let live = paths.held | users.gather(|op| self.slots.slot(paths, op).inputs);
        live | (live & config.handed).gather(|read| self.slots.inputs(paths.values[read]))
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
        let paths = &mut config.paths;
        ((paths.accesses() | paths.kinds.effects) - live).iter().for_each(|op| paths.values[op] = Term::ZERO);
        config.handed &= live;
        if is_open || paths.wild.meets(outstanding) {
            return;
        }
        for cell in (S::below(self.slots.cells) - self.slots.observed_cells).iter() {
            let users = paths.users[cell] & outstanding;
            if users.iter().all(|op| self.slots.slot(paths, op).op.kind == Kind::Write) {
                config.memory[cell] = Term::ZERO;
            }
        }
    }

    /// That a thread sees a write matters to its global barriers, and to its accesses to that reference.
    /// That a write was taken matters to the other writes there.
    fn forget_visibility(&self, config: &mut Config<S>) {
        let (paths, outstanding) = (&config.paths, config.outstanding());
        let is_read =
            |write: usize| (paths.may_alias(write) & paths.kinds.reads).meets(outstanding | config.marks);
        let has_groups = matches!(&self.model.grain, Grain::Groups(_));
        for thread in 0..self.slots.threads {
            let own = self.slots.own[thread] & outstanding;
            if !own.meets(paths.kinds.global) {
                let matters = |write| paths.may_alias(write).meets(own) || has_groups && is_read(write);
                config.visible[thread] = config.visible[thread].keep(matters);
            }
        }
        let rivals = outstanding & paths.kinds.writes;
        config.taken =
            config.taken.keep(|write| paths.may_alias(write).meets(rivals - self.slots.siblings(write)));
    }

    /// The operations that a step may yet put something ahead of. The order only ever serves to find out
    /// whether that makes a cycle, so it needs to know only what lies behind these.
    fn targets(&self, config: &Config<S>) -> S {
        let (paths, outstanding) = (&config.paths, config.outstanding());
        let (reads, writes) =
            (paths.kinds.reads & (outstanding | config.marks), paths.kinds.writes & outstanding);
        let visible = S::below(self.slots.threads).gather(|thread| config.visible[thread]);
        let accesses = (config.pending - config.marks) & paths.accesses();
        visible
            | accesses.keep(|op| {
                let foreign_writes = writes - self.slots.siblings(op);
                paths.may_alias(op).meets(if writes.has(op) {
                    reads | foreign_writes
                } else {
                    foreign_writes
                })
            })
    }
}
