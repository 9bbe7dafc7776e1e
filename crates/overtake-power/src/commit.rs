//! The rules for all but reads: when each operation commits, and which writes it then knows and passes on.

use crate::config::{Config, Power};
use crate::waits::{Architecture, Class};
use overtake_program::operation::Kind;
use overtake_program::program::{EndRecord, RunEnd};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Move;

impl<S: Set> Power<'_, S> {
    /// The earlier accesses of its thread to the location of `op`.
    #[inline]
    pub fn same_location(&self, config: &Config<S>, op: usize) -> S {
        config.paths.users[config.paths.cell(op)] & self.slots.earlier(op)
    }

    /// What must still commit before `op` can. For one that has committed, that is itself.
    #[inline]
    pub fn awaited(&self, config: &Config<S>, op: usize) -> S {
        let waits = self.waits(config, op);
        let awaited = waits.after - config.committed;
        match waits.class {
            _ if config.committed.has(op) => S::one(op),
            // Only now are the addresses of the earlier accesses known.
            Class::Read | Class::Write if awaited.is_empty() => {
                let mut same_location = self.same_location(config, op);
                if self.commits_out_of_order {
                    same_location = self.awaited_out_of_order(config, op, same_location);
                }
                same_location - config.committed
            }
            _ => awaited,
        }
    }

    /// The accesses to its location whose `late` an access takes on. ARM has none: `MP+dmb+fri-rfi-ctrlisb`.
    #[inline]
    pub fn inherits_at_its_location(&self, config: &Config<S>, op: usize) -> S {
        if self.architecture == Architecture::Power { self.same_location(config, op) } else { S::EMPTY }
    }

    /// The writes that an access knows of before it runs: `early` of its inputs, with `late` of the earlier
    /// `isync`s. The first is what orders `MP+lwsync+addr`, and the second `MP+lwsync+ctrlisync`.
    #[inline]
    pub fn given(&self, config: &Config<S>, op: usize) -> S {
        let slot = self.slots.slot(&config.paths, op);
        config.early_of(slot.inputs & self.slots.siblings(op)) | config.after_isyncs(&slot.facts.earlier)
    }

    /// All that the thread has written, read or been passed before a barrier.
    #[inline]
    pub fn past(&self, config: &Config<S>, barrier: usize) -> S {
        let waits = self.waits(config, barrier);
        let past = if waits.class == Class::StoreSync {
            config.for_an_eieio(&waits.earlier)
        } else {
            config.past(&waits.earlier)
        };
        past - self.private(config, past & self.slots.siblings(barrier))
    }

    /// Works out the address of an access, once its inputs have committed. A bad access commits at once.
    /// Returns false if a `stwcx.` that was to succeed is not at the reserved address, so that this is no run.
    #[inline]
    #[must_use]
    pub fn resolve_address(&self, config: &mut Config<S>, op: usize) -> bool {
        let slot = self.slots.slot(&config.paths, op);
        if !config.paths.unknown.has(op) || !slot.address_inputs.is_within(config.committed) {
            return true;
        }
        let address = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.address);
        let is_valid = self.slots.resolve(&mut config.paths, op, address);
        if is_valid == Some(false) {
            config.committed.insert(op);
        }
        is_valid.is_some()
    }

    /// Commits an operation that awaits nothing, and is neither a read nor a `sync`. An error asks for the path
    /// that a guard leads to.
    pub fn commit(&self, config: &mut Config<S>, op: usize) -> Result<(), EndRecord> {
        let slot = self.slots.slot(&config.paths, op);
        let earlier = &slot.facts.earlier;
        config.committed.insert(op);
        config.late[op] = config.late_of(slot.facts.inherits);
        let value = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.value);
        match slot.facts.class {
            Class::Write => {
                self.commit_write(config, op, value);
                if self.commits_out_of_order && !self.put_before_later_writes(config, op) {
                    return Err(RunEnd::Nothing.record());
                }
            }
            Class::Lwsync => {
                config.carry[op] = self.past(config, op);
                config.early[op] = config.for_an_lwsync(earlier);
            }
            Class::Eieio => config.carry[op] = config.for_an_eieio(earlier),
            Class::Local => return self.slots.pass(&mut config.paths, op, value),
            Class::Isync | Class::Read | Class::Sync | Class::StoreSync => {}
        }
        config.paths.trail.push(|| (Move::Perform(op, None), 0));
        Ok(())
    }

    fn commit_write(&self, config: &mut Config<S>, write: usize, value: Term) {
        let slot = self.slots.slot(&config.paths, write);
        let (earlier, same_location) = (&slot.facts.earlier, self.same_location(config, write));
        let late = config.late[write]
            | self.given(config, write)
            | config.late_of(self.inherits_at_its_location(config, write));
        let carry = late | config.for_a_write(earlier);
        // It comes after all that it carries, and after what its thread has written or read there.
        config.order.add(S::one(write), carry | config.took_of(same_location), write);
        config.late[write] = late;
        config.carry[write] = carry;
        config.took[write] = S::one(write);
        config.paths.values[write] = value;
        if slot.op.kind == Kind::WriteIf {
            config.conditional.insert(write);
        }
        config.exposed |= config.conditional & config.paths.users[config.paths.cell(write)];
    }

    /// A `sync` hands its past to every `sync` that comes after it, in any thread. That forbids `SB+syncs`.
    pub fn perform_sync(&self, config: &mut Config<S>, sync: usize) {
        config.synced |= self.past(config, sync);
        if self.waits(config, sync).class == Class::Sync {
            config.early[sync] = config.synced;
        }
        config.carry[sync] = config.synced;
        config.committed.insert(sync);
        config.paths.trail.push(|| (Move::Perform(sync, None), 0));
        if config.paths.kinds.effects.has(sync) {
            self.slots.take_effect(&mut config.paths, sync);
        }
    }

    /// Whether a barrier or a dependency keeps two accesses of a thread in order for other threads.
    pub fn keeps_order(&self, config: &Config<S>, first: usize, second: usize) -> bool {
        let (paths, writes) = (&config.paths, config.paths.kinds.writes);
        let is_fence = |op| match self.waits(config, op).class {
            Class::Lwsync => !writes.has(first) || writes.has(second),
            Class::Eieio | Class::StoreSync => writes.has(first) && writes.has(second),
            class => class == Class::Sync,
        };
        // Follow the dependencies back from the second access.
        let mut needed = S::one(second);
        for op in (first..=second).rev() {
            let slot = self.slots.slot(paths, op);
            match slot.facts.class {
                _ if !needed.has(op) => {}
                Class::Read => needed |= slot.inputs | slot.facts.earlier.isyncs,
                _ => needed |= slot.facts.inherits,
            }
        }
        needed.has(first) || paths.cell(first) == paths.cell(second) || (first..second).any(is_fence)
    }
}
