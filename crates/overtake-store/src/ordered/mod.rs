//! The ordered engine: the paper's rules on a temporary store that is only partly ordered.
//!
//! One configuration stands for every literal store that extends its order. The order between two
//! threads' operations is decided only when a step depends on it, and a write is made visible only when
//! a read takes it. `docs/search.md` has the arguments.

mod eager;
mod forget;
mod issue;
mod partition;
mod precedence;
mod rules;
mod spins;
mod stubborn;

use crate::model::StoreModel;
use overtake_program::engine::PathSystem;
use overtake_program::program::{EndRecord, Program};
use overtake_program::set::Set;
use overtake_program::settings::Share;
use overtake_program::settings::{Reductions, Settings};
use overtake_program::term::Term;
use overtake_program::unfold::{Forest, Move, Order, PathState, Slots, Trail};
use overtake_search::{Exploration, Key, Limits, Successors, System};
use precedence::Precedences;

pub(crate) struct Ordered<'a, S: Set> {
    model: &'a StoreModel,
    slots: Slots<'a, S, Precedences<S>>,
    uses: Reductions,
}

#[derive(Clone)]
pub(crate) struct Config<S: Set> {
    pub paths: PathState<S>,
    issued: S,
    /// The temporary store.
    pending: S,
    /// The reads in it that are now read marks.
    marks: S,
    /// The checks that wait for their values.
    checks: S,
    /// For each pending operation, those that are known to be ahead of it.
    before: Order<S>,
    /// The pending operations that are ahead of all that is yet to be issued.
    past: S,
    /// For each thread, the writes of other threads that it can see.
    visible: S::Array<S>,
    /// The writes that some read has taken early: those whose `I` is not empty.
    taken: S,
    /// For each mark, the write that it took.
    source: S::Array<u16>,
    /// The reads whose values still hold identifiers.
    handed: S,
    /// The `lwarx`s whose reservations hold.
    reservations: S,
    memory: S::Array<Term>,
    /// Whether threads have run and eager steps been taken. Only a start is not settled.
    is_settled: bool,
}

impl<S: Set> Config<S> {
    /// The operations that are not yet performed or answered, whether issued or not.
    #[inline]
    fn outstanding(&self) -> S {
        (self.pending - self.marks) | self.unissued()
    }

    #[inline]
    fn unissued(&self) -> S {
        self.paths.kinds.all - self.issued
    }

    /// Whether operations that no path shows yet may be issued.
    #[inline]
    fn is_open(&self) -> bool {
        !self.paths.open.is_empty() || self.outstanding().meets(self.paths.kinds.effects)
    }

    /// Puts `earlier` ahead of `later`. Returns false if that would make a cycle.
    #[inline]
    #[must_use]
    fn order(&mut self, earlier: S, later: usize) -> bool {
        if earlier.is_within(self.before[later]) {
            return true;
        }
        if earlier.has(later) || !self.before.allows(earlier, later) {
            return false;
        }
        self.before.add(self.pending, earlier, later);
        self.paths.trail.push(|| (Move::Order(earlier.iter().collect(), later), 0));
        true
    }

    /// Puts `op` ahead of each of its blockers, so that it overtakes none of them.
    #[inline]
    #[must_use]
    fn put_ahead(&mut self, op: usize, blockers: S) -> bool {
        blockers.iter().all(|blocker| self.order(S::one(op), blocker))
    }

    /// Records that a step has used `op`, which was therefore issued before all that is yet to be.
    #[inline]
    fn stamp(&mut self, op: usize) {
        self.past |= self.before[op] | S::one(op);
    }
}

impl<'a, S: Set> Ordered<'a, S> {
    pub fn new(
        model: &'a StoreModel,
        program: &'a Program<'a>,
        forest: &'a Forest,
        settings: &Settings,
    ) -> Self {
        let is_global = |kind| model.is_global(&program.barriers, kind);
        Self {
            model,
            slots: Slots::new(program, forest, is_global, |context| {
                Precedences::new(model, program, context)
            }),
            uses: settings.reductions(),
        }
    }

    fn first_config(&self, trail: Trail) -> Config<S> {
        let mut memory = S::array(Term::NONE);
        let layout = &self.slots.program.layout;
        (0..layout.named_cells()).for_each(|cell| memory[cell] = layout.initial(cell).unwrap_or(Term::NONE));
        Config {
            paths: self.slots.start(trail),
            issued: S::EMPTY,
            pending: S::EMPTY,
            marks: S::EMPTY,
            checks: S::EMPTY,
            before: Order::default(),
            past: S::EMPTY,
            visible: S::array(S::EMPTY),
            taken: S::EMPTY,
            source: S::array(0),
            handed: S::EMPTY,
            reservations: S::EMPTY,
            memory,
            is_settled: false,
        }
    }

    /// Hands on a configuration after a step, once all that is no choice has happened.
    fn emit(&self, config: &mut Config<S>, next: &mut dyn Successors<Config<S>>) {
        match self.settle(config) {
            Ok(()) => next.step(config),
            Err(Some(record)) => next.end(&record, config),
            Err(None) => {}
        }
    }

    /// An error says that the run ends here, with what to record of it.
    fn settle(&self, config: &mut Config<S>) -> Result<(), Option<EndRecord>> {
        self.issue(config)?;
        while self.uses.eager && self.take_eager_steps(config) {
            self.issue(config)?;
        }
        if self.has_spun_in_vain(config) {
            return Err(None);
        }
        let is_over = self.slots.is_over(&config.paths, config.pending, config.pending | config.unissued());
        if is_over && self.chooser(config).is_none() {
            self.slots.judge(&config.paths, config.pending)?;
            return Err(Some(self.slots.final_state(&config.paths, &config.memory)));
        }
        self.forget(config);
        config.is_settled = true;
        Ok(())
    }

    /// A thread that has come to a `stwcx.`.
    fn chooser(&self, config: &Config<S>) -> Option<usize> {
        config.paths.choosing.iter().find(|&thread| !config.unissued().meets(self.slots.own[thread]))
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

    fn explore_partitions(&self, share: Option<Share>, limits: Limits<'_>) -> Exploration {
        self.explore_maximal_stores(|number| Share::has(share, number), limits)
    }
}

impl<S: Set> System for Ordered<'_, S> {
    type Config = Config<S>;

    fn pack(&self, config: &Config<S>, key: &mut Key) {
        let Config { paths, pending, marks, .. } = config;
        key.number(config.is_settled.into());
        self.slots.pack(paths, key);
        let sets =
            [config.issued, *pending, *marks, config.checks, config.past, config.taken, config.reservations];
        sets.into_iter().for_each(|set| set.pack(key));
        config.reservations.iter().for_each(|lwarx| key.number(paths.cell(lwarx) as u32));
        (0..self.slots.cells).for_each(|cell| key.number(config.memory[cell].0));
        let results = (paths.accesses() | paths.kinds.effects) - config.outstanding();
        for thread in 0..self.slots.threads {
            let own = self.slots.own[thread];
            key.cut();
            config.visible[thread].pack(key);
            (*pending & own).iter().for_each(|op| config.before[op].pack(key));
            (*marks & own).iter().for_each(|mark| key.number(config.source[mark].into()));
            (results & own).iter().for_each(|op| key.number(paths.values[op].0));
        }
    }

    fn expand(&self, config: &Config<S>, next: &mut dyn Successors<Config<S>>) {
        if !config.is_settled {
            self.emit(&mut config.clone(), next);
        } else if let Some(thread) = self.chooser(config) {
            for succeeds in [Term::TRUE, Term::FALSE] {
                let mut config = config.clone();
                match self.slots.follow(&mut config.paths, thread, succeeds) {
                    Ok(()) => self.emit(&mut config, next),
                    Err(open) => next.end(&open, &config),
                }
            }
        } else {
            let chosen = if self.uses.commute { self.stubborn_set(config) } else { config.pending };
            chosen.iter().for_each(|op| self.steps(config, op, &mut |config| self.emit(config, next)));
        }
    }
}
