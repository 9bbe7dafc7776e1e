//! The transition system. A step is one choice, followed by all that is then no choice.

use crate::config::{Config, Machine, Next};
use crate::precedence::Precedences;
use crate::reduce::Moves;
use crate::settle::DeadEnd;
use overtake_program::engine::PathSystem;
use overtake_program::program::EndRecord;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{PathState, Slots, Symmetry, Trail};
use overtake_search::{Key, Successors, System};

type Sink<'a, S> = &'a mut dyn Successors<Config<S>>;

impl<S: Set> Machine<'_, S> {
    #[inline]
    pub fn is_over(&self, config: &Config<S>) -> bool {
        config.pending().is_empty() && config.paths.open.is_empty()
    }

    /// What to record of a run that is over.
    #[inline]
    pub fn ending(&self, config: &Config<S>) -> Option<EndRecord> {
        self.slots
            .judge(&config.paths, S::EMPTY)
            .map_or_else(|end| end, |()| Some(self.slots.final_state(&config.paths, &config.memory)))
    }

    /// A thread that may go two ways, and is to decide now. One with an address still to work out can wait, since it then
    /// knows whether a failure is worth trying.
    #[inline]
    pub fn chooser(&self, config: &Config<S>) -> Option<usize> {
        let can_wait = |thread| self.shortcuts.uses.spins && config.paths.wild.meets(self.slots.own[thread]);
        config.paths.choosing.iter().find(|&thread| self.is_sure(config, thread) && !can_wait(thread))
    }

    /// Hands on a configuration once it stands at a choice. Only the operations in `affected` may be unsettled.
    fn go_on(&self, config: &mut Config<S>, affected: S, sink: Sink<'_, S>) {
        match self.run_to_a_choice(config, affected) {
            Ok(true) => sink.step(config),
            Ok(false) => self.ending(config).iter().for_each(|record| sink.end(record, config)),
            Err(DeadEnd::Open(record)) => sink.end(&record, config),
            Err(DeadEnd::Dropped) => {}
        }
    }

    /// Returns false if the run is over.
    #[inline]
    fn run_to_a_choice(&self, config: &mut Config<S>, mut affected: S) -> Result<bool, DeadEnd> {
        loop {
            self.settle(config, affected)?;
            if self.is_hopeless(config) {
                return Err(DeadEnd::Dropped);
            } else if self.is_over(config) {
                return Ok(false);
            }
            config.next = match self.chooser(config) {
                Some(thread) if self.failure_is_futile(config, thread) => {
                    self.slots.follow(&mut config.paths, thread, Term::TRUE).map_err(DeadEnd::Open)?;
                    affected = self.slots.own[thread];
                    continue;
                }
                Some(thread) => Next::Way(thread),
                None => self
                    .access_to_place(config)
                    .map_or_else(|| Next::Move(self.moves_to_try(config)), Next::Cell),
            };
            let only_move = if let Next::Move(moves) = config.next { moves.only() } else { None };
            let Some(access) = only_move.filter(|_| self.shortcuts.uses.eager) else { return Ok(true) };
            self.perform(config, access)?;
            affected = self.slots.siblings(access);
        }
    }

    #[inline]
    fn step(&self, config: &Config<S>, access: usize, sink: Sink<'_, S>) {
        if sink.has_stopped() {
            return;
        }
        let after = &mut config.clone();
        if self.perform(after, access).is_ok() {
            self.go_on(after, self.slots.siblings(access), sink);
        }
    }

    fn go_both_ways(&self, config: &Config<S>, thread: usize, sink: Sink<'_, S>) {
        // The search takes the last successor first, and a success gets to a final state sooner.
        for way in [Term::FALSE, Term::TRUE] {
            let after = &mut config.clone();
            match self.slots.follow(&mut after.paths, thread, way) {
                Ok(()) => self.go_on(after, self.slots.own[thread], sink),
                Err(open) => sink.end(&open, after),
            }
        }
    }

    fn try_each_cell(&self, config: &Config<S>, access: usize, sink: Sink<'_, S>) {
        for cell in self.slot(config, access).possible_cells.iter().map(Some).chain([None]) {
            let after = &mut config.clone();
            // Its address may also turn out to be bad.
            after.unpresumed.insert(access);
            if cell.is_none_or(|cell| self.presume(after, access, cell).is_ok()) {
                self.go_on(after, self.slots.siblings(access), sink);
            }
        }
    }

    fn make_each(&self, config: &Config<S>, Moves { accesses, guessers }: Moves<S>, sink: Sink<'_, S>) {
        for thread in guessers.iter() {
            self.for_each_guess(config, thread, &mut |guess, access| {
                if !self.would_spin(guess, access) {
                    self.step(guess, access, sink);
                }
            });
        }
        accesses.iter().for_each(|access| self.step(config, access, sink));
    }
}

impl<S: Set> PathSystem<S> for Machine<'_, S> {
    type Facts = Precedences<S>;

    fn slots(&self) -> &Slots<'_, S, Precedences<S>> {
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

impl<S: Set> System for Machine<'_, S> {
    type Config = Config<S>;

    fn pack(&self, config: &Config<S>, key: &mut Key) {
        self.pack_what_matters(config, key);
    }

    fn expand(&self, config: &Config<S>, sink: Sink<'_, S>) {
        match config.next {
            Next::Settle => self.go_on(&mut config.clone(), S::below(S::WIDTH), sink),
            Next::Way(thread) => self.go_both_ways(config, thread, sink),
            Next::Cell(access) => self.try_each_cell(config, access, sink),
            Next::Move(moves) => self.make_each(config, moves, sink),
        }
    }
}
