//! Threads run at once, as far as they can.

use super::config::{Config, Ordered};
use overtake_program::operation::Kind;
use overtake_program::program::EndRecord;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Move;

impl<S: Set> Ordered<'_, S> {
    /// A term that holds the identifiers of `inputs`, once its value no longer waits.
    #[inline]
    pub(super) fn known(&self, config: &Config<S>, term: Term, inputs: S) -> Option<Term> {
        let outstanding = config.outstanding();
        let terms = &self.slots.program.terms;
        if inputs.meets(outstanding) && !terms.is_function(term) {
            return None;
        }
        Some(self.slots.evaluate(&config.paths, outstanding, term)).filter(|&value| !terms.is_waiting(value))
    }

    /// Issues all that can be issued, and works out the addresses and checks that can be. An error says that the
    /// run ends here, with what to record of it.
    pub(super) fn issue(&self, config: &mut Config<S>) -> Result<(), Option<EndRecord>> {
        loop {
            let mut waiting = S::EMPTY;
            while let Some(op) = (config.unissued() - waiting).first() {
                if !self.issue_one(config, op)? {
                    waiting |= self.slots.siblings(op);
                }
            }
            for check in config.checks.iter() {
                let slot = self.slots.slot(&config.paths, check);
                if let Some(value) = self.known(config, slot.op.value, slot.inputs) {
                    config.checks.remove(check);
                    self.slots.pass(&mut config.paths, check, value)?;
                }
            }
            if self.resolve_addresses(config).ok_or(None)? {
                return Ok(());
            }
        }
    }

    /// Issues the next operation of a thread. Returns false if the thread must wait.
    pub(super) fn issue_one(&self, config: &mut Config<S>, op: usize) -> Result<bool, EndRecord> {
        let slot = self.slots.slot(&config.paths, op);
        match slot.op.kind {
            Kind::Guard => match self.known(config, slot.op.value, slot.inputs) {
                Some(value) => self.slots.pass(&mut config.paths, op, value)?,
                None => return Ok(false),
            },
            Kind::Check => config.checks.insert(op),
            Kind::Failure => {}
            _ => {
                let own = config.pending & self.slots.siblings(op);
                let ahead_of_own = own.last().map_or(S::EMPTY, |last| config.before[last]);
                config.before[op] = config.past | own | ahead_of_own;
                config.pending.insert(op);
            }
        }
        config.issued.insert(op);
        if config.paths.trail.is_kept() {
            // The order keeps only what is pending, and a witness needs all of it.
            let stepped = config.paths.trail.moves().into_iter().filter_map(|made| match made {
                Move::Perform(op, _) | Move::Unmark(op) => Some(op),
                _ => None,
            });
            let stepped = stepped.collect();
            config.paths.trail.push(|| (Move::Order(stepped, op), 0));
        }
        Ok(true)
    }

    /// Returns false if a bad access was dropped, which may have answered a read. Returns `None` if this is no run,
    /// since a `stwcx.` that is to succeed has another address than its reservation.
    fn resolve_addresses(&self, config: &mut Config<S>) -> Option<bool> {
        for op in (config.paths.unknown & config.pending).iter() {
            let slot = self.slots.slot(&config.paths, op);
            if let Some(address) = self.known(config, slot.op.address, slot.address_inputs)
                && !self.slots.resolve(&mut config.paths, op, address)?
            {
                config.paths.trail.push(|| (Move::Perform(op, None), 0));
                config.add_to_past(op);
                self.retire(config, op);
                self.answer(config, op, config.paths.values[op]);
                return Some(false);
            }
        }
        Some(true)
    }
}
