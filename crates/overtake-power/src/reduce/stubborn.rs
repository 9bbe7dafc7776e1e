//! `commute`: partial-order reduction, and `lookahead`, which keeps it on while a branch is ahead.
//!
//! A thread's operations wait only for its own, and the order only ever grows, whichever step adds an edge
//! first. So two choices fail to commute in just two cases: a write that commits gives a read one more
//! thing to take, and two `sync`s pass on different sets in their two orders.
//!
//! A set of choices is *stubborn* if no such rival of any of them can commit before one of them is made. In any
//! run, the first of them to be made could then have come first of all, so only they need to be tried.

use crate::config::{Config, Power};
use overtake_program::set::{Set, smallest_closure};
use overtake_program::unfold::Future;

impl<S: Set> Power<'_, S> {
    /// Those of `choices` that are enough to try. Of sets that are as small, it is that of the first in `ranked`.
    pub fn stubborn_set(
        &self,
        config: &Config<S>,
        choices: S,
        ranked: impl Iterator<Item = usize> + Clone,
    ) -> S {
        let has_effects = config.uncommitted().meets(config.paths.kinds.effects);
        if !self.shortcuts.uses.commute || choices.without_first().is_empty() || has_effects {
            return choices;
        }
        let mut needs = S::array(S::EMPTY);
        for op in ranked.clone() {
            needs[op] = self.rivals(config, op).gather(|rival| S::one(self.enabler(config, rival)));
            if needs[op].is_empty() {
                return S::one(op);
            }
        }
        smallest_closure(choices, ranked, &needs)
    }

    /// The operations of other threads that a choice does not commute with. A branch stands for those beyond it.
    fn rivals(&self, config: &Config<S>, op: usize) -> S {
        let paths = &config.paths;
        if !paths.kinds.reads.has(op) {
            return self.affected_by(config, op);
        }
        let cell = paths.cell(op);
        let may_go_there =
            paths.users[cell] | paths.wild.keep(|wild| self.slots.slot(paths, wild).possible_cells.has(cell));
        let writes = may_go_there & paths.kinds.writes & config.uncommitted();
        // On ARM it may be ready before these, and can take more once they have committed.
        let passed = self.same_location(config, op) - config.committed;
        ((writes | self.branches_before(config, |future| future.writes.has(cell))) - self.slots.siblings(op))
            | passed
    }

    /// A choice that must be made before `op` can commit. It may be `op` itself.
    fn enabler(&self, config: &Config<S>, mut op: usize) -> usize {
        // A wild access may stand for what comes after it, which waits only for its address.
        if config.paths.wild.has(op) {
            op = (self.slots.slot(&config.paths, op).address_inputs - config.committed).first().unwrap_or(op);
        }
        // All but the choices commit as soon as they can, so what awaits nothing is one.
        while let Some(awaited) = self.awaited(config, op).first() {
            op = awaited;
        }
        op
    }

    /// For each thread whose future passes `test`, an operation that all of that future waits for: the guard at the
    /// end of its path, or the access that keeps its `stwcx.` from being decided.
    #[inline]
    pub fn branches_before(&self, config: &Config<S>, test: impl Fn(&Future<S>) -> bool) -> S {
        let paths = &config.paths;
        let threads = paths.open.keep(|thread| test(&self.future(config, thread)));
        threads.gather(|thread| {
            let own = paths.kinds.all & self.slots.own[thread];
            let waited_for = if paths.choosing.has(thread) { (own & paths.wild).first() } else { own.last() };
            waited_for.map_or(S::EMPTY, S::one)
        })
    }

    /// What a thread may do past the end of its path.
    #[inline]
    pub fn future(&self, config: &Config<S>, thread: usize) -> Future<S> {
        match self.shortcuts.uses.lookahead {
            true => self.slots.facts_of(&config.paths, thread).future,
            false => Future::anything(S::below(self.slots.cells)),
        }
    }
}
