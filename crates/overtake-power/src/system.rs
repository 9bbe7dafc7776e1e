//! The transition system. A step is one choice, followed by all the commits that it allows.
//!
//! There are three kinds of choice: whether a `stwcx.` succeeds, which write a read takes, and which `sync`
//! goes next.

use crate::config::{Config, Power};
use crate::read::ReadChoice;
use crate::waits::{Class, Waits};
use overtake_program::engine::PathSystem;
use overtake_program::program::EndRecord;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{PathState, Slots, Symmetry, Trail};
use overtake_search::{Key, Successors, System};

type Next<'a, S> = &'a mut dyn Successors<Config<S>>;

/// Why a run does not go on after a choice.
enum DeadEnd {
    /// The rules allow no such run, or another run covers it.
    Dropped,
    /// It needs a path that is not yet unfolded, which this record asks for.
    Open(EndRecord),
}

impl<S: Set> Power<'_, S> {
    /// The reads that can be answered, and the `sync`s that can be performed.
    #[inline]
    pub fn choices(&self, config: &Config<S>) -> S {
        let kinds = &config.paths.kinds;
        ((kinds.reads | kinds.global) - config.committed).keep(|op| self.awaited(config, op).is_empty())
    }

    /// A thread whose `stwcx.` is to be decided now. One with an address still to work out can wait, as every later
    /// access does. It then knows whether that address is bad, and so whether a failure is worth trying.
    #[inline]
    pub fn chooser(&self, config: &Config<S>) -> Option<usize> {
        let paths = &config.paths;
        let can_wait = |thread| self.shortcuts.uses.spins && paths.wild.meets(self.slots.own[thread]);
        paths.choosing.iter().find(|&thread| !can_wait(thread))
    }

    /// Lets a thread's `stwcx.` succeed, and lets it fail.
    fn choose_both_ways(&self, config: &Config<S>, thread: usize, next: Next<'_, S>) {
        // The search takes the last successor first, and a success gets to a final state sooner.
        for succeeds in [Term::FALSE, Term::TRUE] {
            let after = &mut config.clone();
            match self.slots.follow(&mut after.paths, thread, succeeds) {
                Ok(()) => self.go_on(after, self.slots.own[thread], next),
                Err(open) => next.end(&open, after),
            }
        }
    }

    pub fn step_by_read(&self, config: &Config<S>, choice: &ReadChoice<S>, next: Next<'_, S>) {
        if next.has_stopped() {
            return;
        }
        let after = &mut config.clone();
        self.answer(after, choice);
        self.go_on(after, self.slots.siblings(choice.read), next);
    }

    pub fn step_by_sync(&self, config: &Config<S>, sync: usize, next: Next<'_, S>) {
        if next.has_stopped() || self.slots.is_stuck(&config.paths, config.uncommitted(), sync) {
            return;
        }
        let after = &mut config.clone();
        self.perform_sync(after, sync);
        // An operation on a lock or a thread can start or free another thread.
        let is_effect = config.paths.kinds.effects.has(sync);
        self.go_on(after, if is_effect { S::below(S::WIDTH) } else { self.slots.siblings(sync) }, next);
    }

    /// Hands on a configuration after a choice, once the commits that it allows have happened. Those can only be
    /// among the slots of `affected`.
    fn go_on(&self, config: &mut Config<S>, mut affected: S, next: Next<'_, S>) {
        // This must not recurse: with the widest sets, a few dozen frames would fill the stack.
        loop {
            match self.settle(config, affected) {
                Err(DeadEnd::Dropped) => return,
                Err(DeadEnd::Open(record)) => return next.end(&record, config),
                Ok(()) if self.is_over(config) => return self.finish(config, next),
                Ok(()) => {}
            }
            // A choice that no other thread can see needs no configuration of its own, if one way is a dead end.
            let Some(thread) = self.chooser(config).filter(|&thread| self.failure_is_futile(config, thread))
            else {
                config.is_settled = true;
                return next.step(config);
            };
            if let Err(open) = self.slots.follow(&mut config.paths, thread, Term::TRUE) {
                return next.end(&open, config);
            }
            affected = self.slots.own[thread];
        }
    }

    /// Makes all the commits that are no choice, and drops the run if it has become hopeless.
    fn settle(&self, config: &mut Config<S>, affected: S) -> Result<(), DeadEnd> {
        self.commit_all_ready(config, affected)?;
        while let Some(sync) = self.harmless_sync(config) {
            self.perform_sync(config, sync);
            self.commit_all_ready(config, self.slots.siblings(sync))?;
        }
        let is_hopeless = self.shortcuts.has_forks
            && (!self.move_intruders(config)
                || self.has_lost_reservation(config)
                || self.has_spun_in_vain(config)
                || self.has_retried_in_vain(config));
        if is_hopeless { Err(DeadEnd::Dropped) } else { Ok(()) }
    }

    /// An operation waits only for earlier ones of its thread, so one sweep in program order is enough. A guard
    /// that commits may add operations, which the sweep then meets.
    fn commit_all_ready(&self, config: &mut Config<S>, mut unswept: S) -> Result<(), DeadEnd> {
        while let Some(op) = (config.uncommitted() & unswept).first() {
            unswept.remove(op);
            if !self.resolve_address(config, op) {
                return Err(DeadEnd::Dropped);
            }
            match self.waits(config, op).class {
                Class::Sync | Class::StoreSync => {}
                _ if !self.awaited(config, op).is_empty() => {}
                Class::Read => {
                    if let Some(choice) = self.best_choice_if_unused(config, op) {
                        self.answer(config, &choice);
                    }
                }
                _ => self.commit(config, op).map_err(DeadEnd::Open)?,
            }
        }
        Ok(())
    }
}

impl<S: Set> PathSystem<S> for Power<'_, S> {
    type Facts = Waits<S>;

    fn slots(&self) -> &Slots<'_, S, Waits<S>> {
        &self.slots
    }

    fn start(&self, trail: Trail) -> Config<S> {
        self.first_config(trail)
    }

    fn paths(config: &Config<S>) -> &PathState<S> {
        &config.paths
    }

    fn symmetry(&self) -> Option<&Symmetry> {
        self.shortcuts.symmetry.as_ref()
    }
}

impl<S: Set> System for Power<'_, S> {
    type Config = Config<S>;

    fn pack(&self, config: &Config<S>, key: &mut Key) {
        self.pack_what_matters(config, key);
    }

    fn expand(&self, config: &Config<S>, next: Next<'_, S>) {
        if !config.is_settled {
            return self.go_on(&mut config.clone(), S::below(S::WIDTH), next);
        } else if let Some(thread) = self.chooser(config) {
            return self.choose_both_ways(config, thread, next);
        }
        let choices = self.choices(config);
        if self.shortcuts.has_forks {
            return self.step_among_loops(config, choices, next);
        }
        for op in self.stubborn_set(config, choices, choices.iter()).iter() {
            if config.paths.kinds.reads.has(op) {
                self.read_choices(config, op).for_each(|choice| self.step_by_read(config, &choice, next));
            } else {
                self.step_by_sync(config, op, next);
            }
        }
    }
}
