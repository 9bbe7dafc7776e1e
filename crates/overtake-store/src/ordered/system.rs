//! The transition system. A step is one use of a rule, or one choice for a `stwcx.`, followed by all that is no choice.

use super::config::{Config, Ordered};
use super::precedence::Precedences;
use overtake_engine::settings::Share;
use overtake_program::engine::PathSystem;
use overtake_program::program::EndRecord;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{PathState, Slots, Symmetry, Trail};
use overtake_search::{Exploration, Key, Limits, Successors, System};
use std::ops::ControlFlow::{self, Break, Continue};

type Next<'a, S> = &'a mut dyn Successors<Config<S>>;

impl<S: Set> Ordered<'_, S> {
    /// Hands on a configuration after a step, once all that is no choice has happened. It breaks if the search has stopped.
    fn go_on(&self, config: &mut Config<S>, next: Next<'_, S>) -> ControlFlow<()> {
        if next.has_stopped() {
            return Break(());
        }
        match self.settle(config) {
            Ok(()) => next.step(config),
            Err(Some(record)) => next.end(&record, config),
            Err(None) => {}
        }
        Continue(())
    }

    /// An error says that the run ends here, with what to record of it.
    #[inline]
    fn settle(&self, config: &mut Config<S>) -> Result<(), Option<EndRecord>> {
        let live = loop {
            self.issue(config)?;
            if self.is_hopeless(config) {
                return Err(None);
            }
            let must_succeed = self.choosers(config).keep(|thread| self.failure_is_futile(config, thread));
            if let Some(thread) = must_succeed.first() {
                self.slots.follow(&mut config.paths, thread, Term::TRUE)?;
                continue;
            }
            let live = self.live(config);
            if !(self.shortcuts.uses.eager && self.take_eager_steps(config, live)) {
                break live;
            }
        };
        let is_over = self.slots.is_over(&config.paths, config.pending, config.pending | config.unissued());
        if is_over && self.choosers(config).is_empty() {
            self.slots.judge(&config.paths, config.pending)?;
            return Err(Some(self.slots.final_state(&config.paths, &config.memory)));
        }
        self.forget(config, live);
        self.sort_peers(config);
        config.is_settled = true;
        Ok(())
    }

    /// The threads that have come to a `stwcx.`.
    #[inline]
    fn choosers(&self, config: &Config<S>) -> S {
        config.paths.choosing.keep(|thread| !config.unissued().meets(self.slots.own[thread]))
    }

    /// Lets a thread's `stwcx.` succeed, and lets it fail.
    fn choose_both_ways(&self, config: &Config<S>, thread: usize, next: Next<'_, S>) {
        // The search takes the last successor first, and a success gets to a final state sooner.
        for succeeds in [Term::FALSE, Term::TRUE] {
            let config = &mut config.clone();
            match self.slots.follow(&mut config.paths, thread, succeeds) {
                Ok(()) => _ = self.go_on(config, next),
                Err(open) => next.end(&open, config),
            }
        }
    }

    /// Takes the steps of Figure 3 that the reductions leave.
    fn step_in_store(&self, config: &Config<S>, next: Next<'_, S>) -> ControlFlow<()> {
        let spinners = self.spinners(config);
        let chosen = match self.shortcuts.uses.commute {
            true => self.stubborn_set(config, spinners),
            false => config.pending,
        };
        let unanswered_reads = config.paths.kinds.reads - config.marks;
        let with_address = config.pending - config.paths.unknown;
        let go_on = &mut |config: &mut Config<S>| self.go_on(config, next);
        for op in (chosen & with_address).iter() {
            if !spinners.is_some_and(|spinners| spinners.reads.has(op)) {
                self.steps_out_of_store(config, op, go_on)?;
            }
            if unanswered_reads.has(op) {
                let sources = self.early_sources(config, op) & with_address;
                if !sources.is_empty() {
                    self.steps_by_early_read(config, op, sources, go_on)?;
                }
            }
        }
        Continue(())
    }
}

impl<S: Set> PathSystem<S> for Ordered<'_, S> {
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

    fn explore_partitions(&self, share: Option<Share>, limits: Limits<'_>) -> Exploration {
        self.explore_maximal_stores(|number| Share::has(share, number), limits)
    }
}

impl<S: Set> System for Ordered<'_, S> {
    type Config = Config<S>;

    fn pack(&self, config: &Config<S>, key: &mut Key) {
        self.pack_key(config, key);
    }

    fn expand(&self, config: &Config<S>, next: Next<'_, S>) {
        let choosers = self.choosers(config);
        if !config.is_settled {
            _ = self.go_on(&mut config.clone(), next);
        } else if choosers.is_empty() {
            _ = self.step_in_store(config, next);
        } else if let Some(thread) = self.lined_up(config).find(|&thread| choosers.has(thread)) {
            self.choose_both_ways(config, thread, next);
        }
    }
}
