//! All that a thread does with no choice, once one of its accesses has taken a step: it works out values and addresses,
//! and passes its guards. Barriers take no step, as all that they do is in the precedences.

use crate::config::{Config, Machine};
use crate::rules::Dropped;
use overtake_program::operation::Kind;
use overtake_program::program::EndRecord;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Move;

/// Why a run does not go on.
pub(crate) enum DeadEnd {
    Dropped,
    /// It needs a path that is not yet unfolded, which this record asks for.
    Open(EndRecord),
}

impl From<Dropped> for DeadEnd {
    fn from(_: Dropped) -> Self {
        DeadEnd::Dropped
    }
}

impl<S: Set> Machine<'_, S> {
    /// Settles the operations in `slots`. Each needs only earlier ones of its thread, so one sweep is enough. A guard may
    /// add operations, which the sweep then meets.
    #[inline]
    pub fn settle(&self, config: &mut Config<S>, mut slots: S) -> Result<(), DeadEnd> {
        let unsettled = |config: &Config<S>| {
            (config.pending() - config.paths.accesses()) | config.paths.unknown | config.unvalued
        };
        while let Some(op) = (unsettled(config) & slots).first() {
            slots.remove(op);
            if config.paths.unknown.has(op) {
                self.work_out_address(config, op)?;
            }
            if config.unvalued.has(op) {
                self.work_out_value(config, op);
            } else if !config.paths.accesses().has(op) {
                self.pass(config, op)?;
            }
        }
        if self.has_atomics && self.has_lost_a_reservation(config) { Err(DeadEnd::Dropped) } else { Ok(()) }
    }

    fn work_out_value(&self, config: &mut Config<S>, read: usize) {
        let source = self.last_own_write(config, read);
        if let Some(value) = source.and_then(|write| self.foresee(config, self.slot(config, write).op.value))
        {
            config.paths.values[read] = value;
            config.unvalued.remove(read);
        }
    }

    #[inline]
    fn work_out_address(&self, config: &mut Config<S>, access: usize) -> Result<(), Dropped> {
        let (slot, was_wild) = (self.slot(config, access), config.paths.wild.has(access));
        let layout = &self.slots.program.layout;
        if slot.address_inputs.meets(config.without_value()) {
            // A read that only picks the address need not have been performed.
            let is_due =
                was_wild && self.has_steering && slot.facts.address_sources.is_within(config.answered);
            let cell = is_due.then(|| layout.cell(self.foresee(config, slot.op.address)?)).flatten();
            return cell.map_or(Ok(()), |cell| self.presume(config, access, cell));
        }
        let address = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.address);
        if config.presumed.has(access) && layout.cell(address) != Some(config.paths.cell(access)) {
            return Err(Dropped);
        }
        config.presumed.remove(access);
        config.unpresumed.remove(access);
        if self.slots.resolve(&mut config.paths, access, address).ok_or(Dropped)? {
            return if was_wild { self.check_those_that_overtook(config, access) } else { Ok(()) };
        }
        // A bad access does nothing.
        if !config.done.has(access) {
            config.paths.trail.push(|| (Move::Perform(access, None), 0));
        }
        config.unvalued.remove(access);
        config.finish(access);
        Ok(())
    }

    /// Takes an access to go to `cell`. That is checked once its address can be worked out.
    pub fn presume(&self, config: &mut Config<S>, access: usize, cell: usize) -> Result<(), Dropped> {
        config.paths.presume(access, cell);
        config.presumed.insert(access);
        self.check_those_that_overtook(config, access)
    }

    #[inline]
    fn pass(&self, config: &mut Config<S>, op: usize) -> Result<(), DeadEnd> {
        let slot = self.slot(config, op);
        if matches!(slot.op.kind, Kind::Guard | Kind::Check) {
            if slot.inputs.meets(config.without_value()) {
                return Ok(());
            }
            let value = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.value);
            if config.guessed.has(op) {
                if value != Term::bool(config.guessed_true.has(op)) {
                    return Err(DeadEnd::Dropped);
                }
                config.guessed.remove(op);
                config.guessed_true.remove(op);
            } else if let Err(open) = self.slots.pass(&mut config.paths, op, value) {
                // Only a path that some run really takes is worth unfolding.
                return if self.is_sure(config, self.slots.owner(op)) {
                    Err(DeadEnd::Open(open))
                } else {
                    Ok(())
                };
            }
        }
        config.finish(op);
        Ok(())
    }
}
