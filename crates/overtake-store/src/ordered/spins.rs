//! `spins`: a thread spins only at the end of a run, and on what memory then holds.
//!
//! A run in which a thread stops after a spin is of use only if it hangs. If one hangs, so does the run that makes
//! the reads of each last pass from memory, after every write to their cells. In that run, memory never differs from
//! what such a read took. So a run in which it does is dropped.
//!
//! Nothing but the rest of its pass waits for a read whose answer makes its thread spin. So that answer can be put off
//! until after the step of any operation that is *ready*: one that nothing blocks, and that does not itself spin. If a
//! stubborn set has a ready member, the answers that spin need not be tried.
//!
//! A `stwcx.` does not fail if that would only lead to a pass that can be left out. A run in which one is to succeed
//! and no longer can is dropped at once, since it could never end.

use super::config::{Config, Ordered};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Prospect;

/// The answers that need not be tried in a configuration, as long as one of `ready` is.
#[derive(Clone, Copy)]
pub(super) struct Spinners<S> {
    /// The reads and updates that would spin on what memory holds.
    pub reads: S,
    pub ready: S,
}

impl<S: Set> Ordered<'_, S> {
    /// Whether a run need not be tried any further, not even for a hang.
    #[inline]
    pub(super) fn is_hopeless(&self, config: &mut Config<S>) -> bool {
        let outstanding = config.outstanding() | config.checks;
        self.shortcuts.uses.spins && (self.has_spun_in_vain(config) || self.has_doomed_reservation(config))
            || self.slots.has_retried_in_vain(&mut config.paths, self.all_threads(), outstanding)
    }

    fn has_spun_in_vain(&self, config: &Config<S>) -> bool {
        let paths = &config.paths;
        let is_overtaken = |read| paths.values[read] != config.memory[paths.cell(read)];
        self.slots.has_spun_in_vain(paths, config.outstanding() | config.checks, is_overtaken)
    }

    /// Whether a `stwcx.` that is to succeed has lost its reservation, or is sure to.
    fn has_doomed_reservation(&self, config: &Config<S>) -> bool {
        let paths = &config.paths;
        let writes = (config.pending & paths.kinds.writes) - paths.unknown;
        let needed = writes.gather(|write| self.slots.slot(paths, write).facts.lwarx) - config.outstanding();
        // Of two threads that have reserved one cell, the first to succeed ends the other's reservation.
        let has_rival = |lwarx| (needed - self.slots.siblings(lwarx)).meets(paths.users[paths.cell(lwarx)]);
        !needed.is_within(config.reservations) || needed.iter().any(has_rival)
    }

    /// Whether nothing could come of letting a thread's `stwcx.` fail.
    pub(super) fn failure_is_futile(&self, config: &Config<S>, thread: usize) -> bool {
        self.shortcuts.uses.spins
            && self.slots.failure_is_futile(&config.paths, without_value(config), thread)
    }

    /// The answers that can be put off, if there are any.
    #[inline]
    pub(super) fn spinners(&self, config: &Config<S>) -> Option<Spinners<S>> {
        if !(self.shortcuts.uses.spins && self.shortcuts.can_spin) {
            return None;
        }
        let paths = &config.paths;
        let unblocked =
            (config.pending - config.marks - paths.unknown).keep(|op| self.is_unblocked(config, op));
        let in_last_passes =
            self.all_threads().gather(|thread| self.slots.facts_of(paths, thread).spin_reads);
        let reads = (unblocked & in_last_passes).keep(|read| {
            let value = config.memory[paths.cell(read)];
            self.slots.prospect(paths, without_value(config), read, value) == Prospect::Spins
        });
        let ready = unblocked - reads;
        (!reads.is_empty() && !ready.is_empty()).then_some(Spinners { reads, ready })
    }

    /// Whether `op` waits for nothing in its own thread, nor for a first write to its cell.
    fn is_unblocked(&self, config: &Config<S>, op: usize) -> bool {
        let slot = self.slots.slot(&config.paths, op);
        let reads_memory = slot.op.kind.reads();
        self.own_blockers(config, op).is_empty()
            && !slot.inputs.meets(without_value(config))
            && !(reads_memory && config.memory[config.paths.cell(op)] == Term::NONE)
    }
}

/// The operations whose results are not yet true values.
fn without_value<S: Set>(config: &Config<S>) -> S {
    config.outstanding() | config.checks | config.unresolved
}
