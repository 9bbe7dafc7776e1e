//! The paper's partition: one search for each maximal temporary store.

use super::config::Ordered;
use crate::interleavings::Interleavings;
use overtake_program::engine::paths::watched;
use overtake_program::set::Set;
use overtake_program::unfold::Trail;
use overtake_search::{Exploration, Limits, explore_each, explore_within_budget};

/// Past this many stores, a partition fixes the order of only the first few operations of each thread.
const MOST_STORES: u64 = 100_000;
/// It then fixes as many as give this many partitions at most. Each is larger, but they overlap less.
const COARSE_PARTITIONS: u64 = 1000;

impl<S: Set> Ordered<'_, S> {
    /// Searches from each total order of the operations that the threads can issue at the start. What a
    /// waiting thread issues later may still go anywhere in that order: see `WRC+guarded`.
    pub fn explore_maximal_stores(
        &self,
        wanted: impl Fn(u64) -> bool + Sync,
        limits: Limits<'_>,
    ) -> Exploration {
        let mut start = self.first_config(Trail::default());
        for thread in 0..self.slots.threads {
            for op in (start.unissued() & self.slots.own[thread]).iter() {
                if self.issue_one(&mut start, op) != Ok(true) {
                    break;
                }
            }
        }
        let mut lengths: Vec<usize> =
            (0..self.slots.threads).map(|t| (start.pending & self.slots.own[t]).len()).collect();
        let is_coarse = Interleavings::new(&lengths).count() > MOST_STORES;
        while is_coarse && Interleavings::new(&lengths).count() > COARSE_PARTITIONS {
            lengths.iter_mut().max().into_iter().for_each(|longest| *longest -= 1);
        }
        let stores = Interleavings::new(&lengths);
        explore_each(stores.count(), limits, |number| {
            if !wanted(number) {
                return Exploration::default();
            }
            let (mut config, mut ahead) = (start.clone(), S::EMPTY);
            for thread in stores.nth(number) {
                let rest = (config.pending & self.slots.own[thread]) - ahead;
                rest.iter().for_each(|op| config.before[op] |= ahead);
                ahead |= rest.only_first();
            }
            explore_within_budget(&watched(self), &config, limits)
        })
    }
}
