//! The key of a configuration, which leaves out what no later step can read.

use crate::system::{Config, Power};
use overtake_program::set::Set;
use overtake_search::Key;

impl<S: Set> Power<'_, S> {
    /// Only its own thread reads the sets of an operation, but for the `carry` of a write, which goes to
    /// the reads that take it. Order is added only between two writes to one location, so only what lies
    /// after those can close a cycle.
    pub fn pack_what_matters(&self, config: &Config<S>, key: &mut Key) {
        let (paths, uncommitted) = (&config.paths, config.uncommitted());
        let keeps_all = !self.uses.forget || config.is_open() || !paths.kinds.effects.is_empty();
        let writes = paths.kinds.writes & config.committed;
        let readable =
            writes.keep(|write| keeps_all || paths.may_alias(write).meets(paths.kinds.reads & uncommitted));
        let valued = writes.keep(|write| self.slots.observed_cells.has(paths.cell(write))) | readable;
        // Only a thread with several paths has a `stwcx.`.
        let may_reserve = self.slots.forest.paths.len() > self.slots.program.threads;
        let targets = match keeps_all || may_reserve {
            true => writes,
            false => valued.keep(|write| (paths.may_alias(write) - S::one(write)).meets(paths.kinds.writes)),
        };
        key.number(config.is_settled.into());
        self.slots.pack(paths, key);
        [config.committed, readable, valued].into_iter().for_each(|set| set.pack(key));
        if keeps_all || uncommitted.meets(paths.kinds.global) {
            config.synced.pack(key);
        }
        for thread in 0..self.slots.threads {
            let own = self.slots.own[thread] & config.committed;
            let is_running = keeps_all || uncommitted.meets(self.slots.own[thread]);
            key.cut();
            for op in own.iter() {
                if writes.has(op) {
                    key.bytes(&[paths.cell(op) as u8]);
                    (config.order[op] & targets).pack(key);
                }
                if is_running {
                    [config.early[op], config.late[op], config.carry[op]]
                        .into_iter()
                        .for_each(|set| set.pack(key));
                } else if readable.has(op) {
                    config.carry[op].pack(key);
                }
                if paths.kinds.reads.has(op) && (is_running || may_reserve) {
                    key.number(config.took[op].first().map_or(0, |write| write as u32 + 1));
                }
                if (valued | paths.held).has(op) || is_running && paths.accesses().has(op) {
                    key.number(paths.values[op].0);
                }
            }
        }
    }
}
