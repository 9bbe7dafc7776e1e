//! The orders of AArch64 that go through a read which was performed before all that it comes from.
//!
//! A read *steers* a later one if its value goes into that one's address, or into a write that that one reads back.
//! It *carries* to it if it does more than pick, as the condition of `CSEL` does. A read mostly waits for those that steer
//! it. But it does not wait for one that only picks, nor for the read of an atomic instruction whose write it takes
//! early. What comes after it may still have to:
//!
//! - What depends on it waits for all that carries to it.
//! - A write that depends on it, and what follows an `ISB` that does, waits for all that steers it.
//! - So does any write that is locally ordered after it: `LB+CSEL-addr-po+DMB`.
//!
//! Each of these goes backwards in the thread, so one sweep finds them all.

use crate::config::{Config, Machine};
use crate::precedence::{Half, only_if};
use overtake_program::set::Set;

impl<S: Set> Machine<'_, S> {
    /// The reads that one half of an access must still wait for in these ways.
    pub fn awaited_through_steering(&self, config: &Config<S>, access: usize, half: Half) -> S {
        let unanswered =
            self.readers(config, self.slots.earlier(access) & config.paths.kinds.all) - config.answered;
        let Some(oldest) = unanswered.first() else { return S::EMPTY };
        let slot = self.slot(config, access);
        // What is locally ordered before it, and the reads whose steering or carrying is so too.
        let (mut local, mut steered, mut carried) = (S::EMPTY, S::EMPTY, S::EMPTY);
        if half == Half::Write {
            local = slot.facts.write.reads | config.at_cell_of(access);
            steered = slot.inputs | slot.facts.so_far.steering_writes();
        }
        local |= only_if(slot.op.kind.reads(), S::one(access));
        let mut before_a_write = S::EMPTY;
        let mut reads = self.readers(config, (S::below(access + 1) - S::below(oldest)) - config.paths.wild);
        while let Some(read) = reads.last() {
            reads.remove(read);
            let slot = self.slot(config, read);
            let (mut steering, mut carrying, mut own_read) =
                (slot.address_inputs, slot.facts.address_sources, S::EMPTY);
            if let Some(write) = self.last_own_write(config, read) {
                let source = self.slot(config, write);
                steering |= source.inputs;
                carrying |= source.facts.sources;
                if self.slots.inputs(source.op.value).has(write) {
                    own_read = S::one(write);
                    carrying |= self.carrying_to(config, write);
                }
                local |= only_if(local.has(read) && slot.op.annotations.acquires(), source.facts.partner);
            }
            if steered.has(read) {
                steered |= steering | own_read;
            }
            if carried.has(read) {
                carried |= carrying | own_read;
            }
            if (local | steered | carried).has(read) {
                local |= slot.facts.read.reads;
                steered |= slot.facts.so_far.before_isb;
                carried |= carrying;
            }
            if half == Half::Write && (local | steered | carried | before_a_write).has(read) {
                before_a_write |= steering | own_read;
            }
        }
        (local | steered | carried | before_a_write) & unanswered
    }

    /// What carries to the read of an atomic instruction through the write that it reads back.
    fn carrying_to(&self, config: &Config<S>, update: usize) -> S {
        self.last_own_write(config, update).map_or(S::EMPTY, |write| {
            let source = self.slot(config, write);
            source.facts.sources | self.slots.inputs(source.op.value) & S::one(write)
        })
    }
}
