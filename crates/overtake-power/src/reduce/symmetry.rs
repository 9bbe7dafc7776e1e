//! `symmetry`: threads with the same code and start are searched in one order.
//!
//! The key of a configuration has such peers sorted, so configurations that differ by an exchange of peers are
//! one. Each end of a run is then reported for every such exchange.

use crate::config::{Config, Power};
use overtake_program::set::Set;
use overtake_program::unfold::Symmetry;
use smallvec::SmallVec;

impl<S: Set> Power<'_, S> {
    /// The peers, if this search may exchange them.
    #[inline]
    pub fn peers(&self, config: &Config<S>) -> Option<&Symmetry> {
        self.shortcuts.symmetry.as_ref().filter(|symmetry| symmetry.may_exchange(&config.paths.trail))
    }

    /// A stubborn set of `choices`, less those of a thread whose peer is in the very same state.
    pub fn choices_to_try(&self, config: &Config<S>, choices: S) -> SmallVec<[usize; 16]> {
        let Some(symmetry) = self.peers(config).filter(|_| choices.len() > 1) else {
            return self.stubborn_set(config, choices, choices.iter()).iter().collect();
        };
        // Ties go by the states of the threads and not by their numbers, or the size of a search would depend on
        // which of two equal configurations it happened to meet first.
        let ranks = self.thread_ranks(config, symmetry);
        let rank = |op: usize| (ranks[self.slots.owner(op)], self.slots.earlier(op).len());
        let mut ranked: SmallVec<[usize; 16]> = choices.iter().collect();
        ranked.sort_unstable_by_key(|&op| (rank(op), op));
        let chosen = self.stubborn_set(config, choices, ranked.iter().copied());
        ranked.retain(|op| chosen.has(*op));
        ranked.dedup_by_key(|op| rank(*op));
        ranked
    }
}
