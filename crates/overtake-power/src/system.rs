//! The `power` model: the PowerPC architecture, with cumulative visibility. `docs/power.md` has its rules.
//!
//! A read is answered only when it can commit, and no branch is speculated. That loses nothing: what a
//! read may take depends on the sets that it inherits, never on when it is answered.

use crate::commit::{Class, Waits};
use overtake_program::engine::PathSystem;
use overtake_program::program::{EndRecord, Program};
use overtake_program::set::Set;
use overtake_program::settings::{Reductions, Settings};
use overtake_program::term::Term;
use overtake_program::unfold::{Forest, Order, PathState, Slots, Trail};
use overtake_search::{Key, Successors, System};

pub(crate) struct Power<'a, S: Set> {
    pub slots: Slots<'a, S, Waits<S>>,
    pub uses: Reductions,
}

#[derive(Clone)]
pub(crate) struct Config<S: Set> {
    /// Its values include those of the committed writes.
    pub paths: PathState<S>,
    pub committed: S,
    /// The successful `stwcx.`s among them.
    pub conditional: S,
    /// For a read the write that it took, or none for the initial value. For a write, itself.
    pub took: S::Array<S>,
    pub order: Order<S>,
    pub synced: S,
    /// The writes known to an operation when it got its value.
    pub early: S::Array<S>,
    /// The writes known to it when it committed.
    pub late: S::Array<S>,
    /// The writes that it passes on.
    pub carry: S::Array<S>,
    /// Whether all that is no choice has happened. A start is not settled, nor is a choice of a last write.
    pub is_settled: bool,
}

impl<S: Set> Config<S> {
    #[inline]
    pub fn uncommitted(&self) -> S {
        self.paths.kinds.all - self.committed
    }

    /// The committed writes to a cell.
    #[inline]
    pub fn writes_to(&self, cell: usize) -> S {
        self.paths.users[cell] & self.paths.kinds.writes & self.committed
    }

    /// Whether operations that no path shows yet may come.
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.paths.open.is_empty() || self.uncommitted().meets(self.paths.kinds.effects)
    }
}

impl<'a, S: Set> Power<'a, S> {
    pub fn new(program: &'a Program<'a>, forest: &'a Forest, settings: &Settings) -> Self {
        Self {
            slots: Slots::new(
                program,
                forest,
                |kind| Class::of(&program.barriers, kind) == Class::Sync,
                |context| Waits::new(&program.barriers, context),
            ),
            uses: settings.reductions(),
        }
    }

    fn first_config(&self, trail: Trail) -> Config<S> {
        let none = S::array(S::EMPTY);
        Config {
            paths: self.slots.start(trail),
            committed: S::EMPTY,
            conditional: S::EMPTY,
            took: none,
            order: Order::default(),
            synced: S::EMPTY,
            early: none,
            late: none,
            carry: none,
            is_settled: false,
        }
    }

    /// The reads that can be answered, and the `sync`s that can be performed.
    #[inline]
    pub fn choices(&self, config: &Config<S>) -> S {
        let kinds = &config.paths.kinds;
        ((kinds.reads | kinds.global) - config.committed).keep(|op| self.awaited(config, op).is_empty())
    }

    /// Hands on a configuration after a choice in the slots of `changed`, once its commits have happened.
    fn emit(&self, config: &mut Config<S>, changed: S, next: &mut dyn Successors<Config<S>>) {
        match self.settle(config, changed) {
            Err(Some(open)) => next.end(&open, config),
            Err(None) => {}
            Ok(()) if self.is_over(config) => self.finish(config, next),
            Ok(())
                if config.conditional.is_empty()
                    || self.keep_reservations(config, config.order).is_some() =>
            {
                config.is_settled = true;
                next.step(config);
            }
            Ok(()) => {}
        }
    }

    fn settle(&self, config: &mut Config<S>, mut changed: S) -> Result<(), Option<EndRecord>> {
        loop {
            while let Some(op) = (config.uncommitted() & changed).first() {
                changed.remove(op);
                self.work_out(config, op)?;
                match self.slots.slot(&config.paths, op).facts.class {
                    Class::Sync => {}
                    _ if !self.awaited(config, op).is_empty() => {}
                    Class::Read => {
                        self.answer_unused(config, op).iter().for_each(|answer| self.accept(config, answer))
                    }
                    _ => self.commit(config, op)?,
                }
            }
            let Some(sync) = self.harmless_sync(config) else { return Ok(()) };
            self.perform_sync(config, sync);
            changed = self.slots.siblings(sync);
        }
    }

    pub fn is_over(&self, config: &Config<S>) -> bool {
        let (paths, uncommitted) = (&config.paths, config.uncommitted());
        if uncommitted.meets(paths.kinds.effects) {
            self.chooser(config).is_none() && self.slots.is_over(paths, self.choices(config), uncommitted)
        } else {
            uncommitted.is_empty() && paths.open.is_empty()
        }
    }

    fn chooser(&self, config: &Config<S>) -> Option<usize> {
        config.paths.choosing.first()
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
}

impl<S: Set> System for Power<'_, S> {
    type Config = Config<S>;

    fn pack(&self, config: &Config<S>, key: &mut Key) {
        self.pack_what_matters(config, key);
    }

    fn expand(&self, config: &Config<S>, next: &mut dyn Successors<Config<S>>) {
        let everything = S::below(S::WIDTH);
        if !config.is_settled {
            return self.emit(&mut config.clone(), everything, next);
        } else if let Some(thread) = self.chooser(config) {
            for succeeds in [Term::TRUE, Term::FALSE] {
                let mut config = config.clone();
                match self.slots.follow(&mut config.paths, thread, succeeds) {
                    Ok(()) => self.emit(&mut config, self.slots.own[thread], next),
                    Err(open) => next.end(&open, &config),
                }
            }
            return;
        }
        let (paths, choices) = (&config.paths, self.choices(config));
        for op in if self.uses.commute { self.stubborn_set(config, choices) } else { choices }.iter() {
            if paths.kinds.reads.has(op) {
                for write in [None].into_iter().chain(config.writes_to(paths.cell(op)).iter().map(Some)) {
                    if let Some(answer) = self.answer(config, op, write) {
                        let after = &mut config.clone();
                        self.accept(after, &answer);
                        self.emit(after, self.slots.siblings(op), next);
                    }
                }
            } else if !self.slots.is_stuck(paths, config.uncommitted(), op) {
                let after = &mut config.clone();
                self.perform_sync(after, op);
                self.emit(
                    after,
                    if paths.kinds.effects.has(op) { everything } else { self.slots.siblings(op) },
                    next,
                );
            }
        }
    }
}
