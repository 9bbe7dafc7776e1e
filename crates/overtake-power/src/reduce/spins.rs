//! `spins`: a thread spins only at the end of a run, and on the last writes.
//!
//! A run in which a thread stops after a spin is of use only if it hangs. Then the spin can as well read the last
//! writes, but for those by which spinning exchanges write back what they read. So a run in which it has missed any
//! other write is dropped. And nothing waits for the answer that decides a spin, so in a run
//! that hangs, those answers can all be made last. If that run's first step in a stubborn set is such an answer,
//! every member of the set gets one. So they need to be tried only when every member has one.

use crate::config::{Config, Power};
use crate::read::ReadChoice;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Prospect;
use overtake_search::Successors;
use smallvec::SmallVec;

type Choices<S> = SmallVec<[ReadChoice<S>; 8]>;

impl<S: Set> Power<'_, S> {
    /// Whether some thread has made a pass that can be left out, in a run that cannot hang.
    pub fn has_spun_in_vain(&self, config: &Config<S>) -> bool {
        let is_overtaken = |read| config.has_missed_a_change(read);
        self.shortcuts.uses.spins
            && self.slots.has_spun_in_vain(&config.paths, config.uncommitted(), is_overtaken)
    }

    /// Whether a `lwarx` whose `stwcx.` is to succeed has been beaten to it by another thread.
    pub fn has_lost_reservation(&self, config: &Config<S>) -> bool {
        let reserving = S::below(self.slots.threads).gather(|thread| self.reserving_reads(config, thread));
        (reserving & config.committed).iter().any(|lwarx| self.is_taken(config, lwarx, config.took[lwarx]))
    }

    /// Whether nothing could come of letting a thread's `stwcx.` fail.
    pub fn failure_is_futile(&self, config: &Config<S>, thread: usize) -> bool {
        self.shortcuts.uses.spins && self.slots.failure_is_futile(&config.paths, config.uncommitted(), thread)
    }

    /// Takes the steps of a stubborn set of `choices`, in a program that branches.
    pub fn step_among_loops(&self, config: &Config<S>, choices: S, next: &mut dyn Successors<Config<S>>) {
        let mut first_spins: Option<Choices<S>> = None;
        let mut all_can_spin = true;
        for op in self.choices_to_try(config, choices) {
            if !config.paths.kinds.reads.has(op) {
                all_can_spin = false;
                self.step_by_sync(config, op, next);
                continue;
            }
            let (going_on, spins) = self.sort_choices(config, op);
            going_on.iter().for_each(|choice| self.step_by_read(config, choice, next));
            all_can_spin &= !spins.is_empty();
            first_spins.get_or_insert(spins);
        }
        for choice in first_spins.iter().flatten().filter(|_| all_can_spin) {
            self.step_by_read(config, choice, next);
        }
    }

    /// The answers to a read after which its thread may go on, and those that make it spin on a last write.
    fn sort_choices(&self, config: &Config<S>, read: usize) -> (Choices<S>, Choices<S>) {
        let (paths, cell) = (&config.paths, config.paths.cell(read));
        let (mut going_on, mut spins) = (Choices::new(), Choices::new());
        let mut prospects: SmallVec<[(Term, Prospect); 8]> = SmallVec::new();
        for choice in self.read_choices(config, read) {
            let value = self.value_of(config, &choice);
            let known = prospects.iter().find(|known| known.0 == value).map(|known| known.1);
            let prospect = known.unwrap_or_else(|| {
                let prospect = self.prospect(config, read, value);
                prospects.push((value, prospect));
                prospect
            });
            match prospect {
                Prospect::Spins if !config.is_changed_since(cell, choice.took(), value) => spins.push(choice),
                Prospect::GoesOn if !self.must_keep_reservation(config, read) => going_on.push(choice),
                Prospect::GoesOn | Prospect::NeedsItsReservation
                    if !self.is_taken(config, read, choice.took()) =>
                {
                    going_on.push(choice)
                }
                _ => {}
            }
        }
        // The search takes the last successor first. With the latest write, it soon finds an ordinary run.
        let lateness = |choice: &ReadChoice<S>| {
            choice.write.map_or(0, |write| 1 + (config.order[write] & paths.users[cell]).len())
        };
        going_on.sort_by_key(lateness);
        (going_on, spins)
    }

    fn prospect(&self, config: &Config<S>, read: usize, value: Term) -> Prospect {
        match self.shortcuts.uses.spins {
            true => self.slots.prospect(&config.paths, config.uncommitted(), read, value),
            false => Prospect::GoesOn,
        }
    }

    /// Whether a read is the `lwarx` of a `stwcx.` that is to succeed.
    fn must_keep_reservation(&self, config: &Config<S>, read: usize) -> bool {
        self.reserving_reads(config, self.slots.owner(read)).has(read)
    }

    /// Whether another thread's `stwcx.` has succeeded on the write that a `lwarx` would take. Each of the two
    /// `stwcx.`s would then have to come before the other.
    fn is_taken(&self, config: &Config<S>, lwarx: usize, write: S) -> bool {
        let others = config.conditional & config.paths.users[config.paths.cell(lwarx)];
        (others - self.slots.siblings(lwarx)).iter().any(|stwcx| self.reserved(config, stwcx) == write)
    }
}
