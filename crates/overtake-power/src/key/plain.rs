//! A key that has each committed operation in its slot.

use crate::config::{Config, Power};
use overtake_program::set::Set;
use overtake_search::Key;

/// Which parts of a configuration a later step can read.
struct Relevant<S> {
    /// Whether it is not known what operations are to come, so that everything counts.
    everything: bool,
    /// The writes that a read may still take. Only their `carry` matters outside their threads.
    readable: S,
    /// The writes whose values matter: those, and the ones that can be final values.
    valued: S,
    /// The writes that may yet be put after another. Order is added only between two writes to one location, so
    /// only what lies after these can close a cycle.
    contested: S,
}

impl<S: Set> Power<'_, S> {
    pub(super) fn pack_by_slot(&self, config: &Config<S>, key: &mut Key) {
        let relevant = self.relevant(config);
        self.slots.pack(&config.paths, key);
        S::pack_all([config.committed, relevant.readable, relevant.valued], key);
        if relevant.everything || config.uncommitted().meets(config.paths.kinds.global) {
            config.synced.pack(key);
        }
        for thread in 0..self.slots.threads {
            key.cut();
            self.pack_thread_by_slot(config, &relevant, thread, key);
        }
    }

    fn relevant(&self, config: &Config<S>) -> Relevant<S> {
        let (paths, writes) = (&config.paths, config.committed_writes());
        let everything =
            !self.shortcuts.uses.forget || self.shortcuts.has_forks || !paths.kinds.effects.is_empty();
        if everything {
            return Relevant { everything, readable: writes, valued: writes, contested: writes };
        }
        let unanswered = paths.kinds.reads - config.committed;
        let readable = writes.keep(|write| paths.may_alias(write).meets(unanswered));
        let valued = readable | writes.keep(|write| self.slots.observed_cells.has(paths.cell(write)));
        let has_rival = |write| (paths.may_alias(write) - S::one(write)).meets(paths.kinds.writes);
        let is_early = |write| {
            self.commits_out_of_order && self.same_location(config, write).meets(config.uncommitted())
        };
        Relevant { everything, readable, valued, contested: valued.keep(has_rival) | writes.keep(is_early) }
    }

    fn pack_thread_by_slot(&self, config: &Config<S>, relevant: &Relevant<S>, thread: usize, key: &mut Key) {
        let (paths, own) = (&config.paths, self.slots.own[thread]);
        // Only its own thread reads the sets of an operation, but for the `carry` of a write.
        let is_running = relevant.everything || config.uncommitted().meets(own);
        let with_values = relevant.valued | paths.held | if is_running { paths.accesses() } else { S::EMPTY };
        for op in (own & config.committed).iter() {
            if paths.kinds.writes.has(op) {
                key.number(paths.cell(op) as u32);
                (config.order[op] & relevant.contested).pack(key);
            }
            if is_running {
                S::pack_all([config.early[op], config.late[op], config.carry[op]], key);
            } else if relevant.readable.has(op) {
                config.carry[op].pack(key);
            }
            if is_running && paths.kinds.reads.has(op) {
                key.number(config.took[op].first().map_or(0, |write| write as u32 + 1));
            }
            if with_values.has(op) {
                key.number(paths.values[op].0);
            }
        }
    }
}
