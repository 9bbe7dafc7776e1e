//! `forget`: clears what no later step can read, so that configurations that differ only there are merged.
//!
//! Each function says which steps read the part that it clears. What is of no use now is of none later, since the
//! outstanding operations and the futures of the threads only ever shrink.

use super::config::{Config, Ordered};
use crate::model::Grain;
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::term::Term;

impl<S: Set> Ordered<'_, S> {
    /// The operations whose results some operation or some final state may still use.
    #[inline]
    pub(super) fn live(&self, config: &Config<S>) -> S {
        let paths = &config.paths;
        let users = (config.outstanding() | config.checks) & paths.kinds.dependent;
        let live = paths.held | users.gather(|op| self.slots.slot(paths, op).inputs);
        live | (live & config.unresolved).gather(|read| self.slots.inputs(paths.values[read]))
    }

    /// With the reduction off, this clears only what is about operations that have left the store. It also works out
    /// which reads are patient, from what is kept, so that equal keys have the same ones.
    pub(super) fn forget(&self, config: &mut Config<S>, live: S) {
        let mut targets = config.pending;
        config.results = (config.paths.accesses() | config.paths.kinds.effects) - config.outstanding();
        if self.shortcuts.uses.forget {
            config.results &= live;
            config.unresolved &= live;
            self.forget_memory(config);
            self.forget_reservations(config);
            self.forget_visibility(config);
        }
        config.patient = self.patient_reads(config);
        if self.shortcuts.uses.forget {
            let exposed = self.exposed_writes(config);
            config.taken = self.contested(config, config.taken, exposed);
            targets &= self.targets(config, exposed);
        }
        config.pending.iter().for_each(|op| config.before[op] &= targets);
        let may_issue = config.is_open() || !config.unissued().is_empty();
        config.past &= if may_issue { targets } else { S::EMPTY };
    }

    /// The value in a cell matters to the reads of it, and to the end of the run unless it is overwritten by then.
    fn forget_memory(&self, config: &mut Config<S>) {
        let (paths, outstanding) = (&config.paths, config.outstanding());
        if paths.wild.meets(outstanding) {
            return;
        }
        let read_later = self.future(config, self.all_threads()).reads;
        let is_plain_write = |op| self.slots.slot(paths, op).op.kind == Kind::Write;
        for cell in (S::below(self.slots.cells) - read_later).iter() {
            let users = paths.users[cell] & outstanding;
            // `spins` looks at memory all along, and not just at the end.
            let is_overwritten = users.meets(config.pending - paths.unknown) && !self.shortcuts.can_spin;
            let matters_at_the_end = self.slots.observed_cells.has(cell) && !is_overwritten;
            if !matters_at_the_end && !users.meets(paths.kinds.reads) && users.iter().all(is_plain_write) {
                config.memory[cell] = Term::ZERO;
            }
        }
    }

    /// A reservation matters to its `stwcx.`, which may be past the end of the path.
    fn forget_reservations(&self, config: &mut Config<S>) {
        if !config.reservations.is_empty() {
            let paths = &config.paths;
            let writes = paths.kinds.writes & config.outstanding();
            let needed = writes.gather(|write| self.slots.slot(paths, write).facts.lwarx);
            config.reservations &= needed | paths.open.gather(|thread| self.slots.own[thread]);
        }
    }

    /// That a thread sees a write matters to its global barriers and its accesses to that cell, unless they are ahead of
    /// the write. With groups, it also decides which group the next read of the write widens it to.
    fn forget_visibility(&self, config: &mut Config<S>) {
        let (paths, outstanding) = (&config.paths, config.outstanding());
        let mut may_be_widened = S::EMPTY;
        if let Grain::Groups(_) = self.model.grain {
            let reads = paths.kinds.reads & (outstanding | config.marks);
            may_be_widened = reads.gather(|read| paths.may_alias(read))
                | self.accesses_to(config, self.future(config, self.all_threads()).reads);
        }
        for thread in 0..self.slots.threads {
            if config.visible[thread].is_empty() {
                continue;
            }
            let (own, future) = (self.slots.own[thread] & outstanding, self.future(config, S::one(thread)));
            if future.has_global {
                continue;
            }
            let kept_anyway = self.accesses_to(config, future.reads | future.writes) | may_be_widened;
            let may_block =
                |write| (own - config.before[write]).meets(paths.kinds.global | paths.may_alias(write));
            config.visible[thread] =
                config.visible[thread].keep(|write| kept_anyway.has(write) || may_block(write));
        }
    }

    /// The outstanding writes that are taken or seen early, or may yet be. No other can block another thread.
    fn exposed_writes(&self, config: &Config<S>) -> S {
        let (paths, outstanding) = (&config.paths, config.outstanding());
        let seen = self.seen_writes(config);
        // R3 may show the write of a mark to all threads.
        let marked = config.marks.gather(|mark| S::one(config.source[mark].into()));
        let reads = (paths.kinds.reads & outstanding) - config.patient.memory_only;
        let read_on_paths = reads.gather(|read| self.early_sources(config, read));
        let read_later = match self.model.grain {
            Grain::Own if self.shortcuts.uses.lookahead => paths.open.gather(|thread| {
                self.accesses_to(config, self.future(config, S::one(thread)).reads) & self.slots.own[thread]
            }),
            _ => self.accesses_to(config, self.future(config, self.all_threads()).reads),
        };
        (config.taken | seen | marked | read_on_paths | read_later) & paths.kinds.writes & outstanding
    }

    /// Those of `accesses` whose cells another thread writes: by one of `writes`, or past the end of its path.
    /// That a write was taken matters only to such a write, and only if that is taken too.
    #[inline]
    fn contested(&self, config: &Config<S>, accesses: S, writes: S) -> S {
        accesses.keep(|access| {
            let written_later =
                || self.accesses_to(config, self.future(config, self.other_threads(access)).writes);
            config.paths.may_alias(access).meets(writes - self.slots.siblings(access))
                || written_later().has(access)
        })
    }

    /// The operations that a step may yet put something ahead of. The order only ever serves to find out
    /// whether that makes a cycle, so it needs to know only what lies behind these.
    fn targets(&self, config: &Config<S>, exposed: S) -> S {
        let kinds = &config.paths.kinds;
        if let Grain::Own = self.model.grain {
            // No thread sees another's write, so all that is left is the order of two taken writes.
            return self.contested(config, exposed & config.pending, exposed);
        }
        // R2 puts the write of another thread ahead of the read.
        let reads = (kinds.reads & config.pending) - config.marks - config.patient.memory_only;
        exposed | self.contested(config, reads, kinds.writes & config.outstanding())
    }
}
