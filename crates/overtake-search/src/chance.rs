//! Runs whose steps are picked by chance, but alike on every machine.
//!
//! A search depth first may be lost for long below one bad step, which shows only at the end of each run. These runs do
//! not share their bad steps. They keep no visited set, so the system must have no cycle.

use crate::poller::Poller;
use crate::{Limits, Successors, System};

/// Makes one such run after another.
pub struct Wanderer<'a, S: System> {
    system: &'a S,
    poller: Poller<'a>,
    chance: u64,
    /// How many configurations it has expanded.
    pub work: usize,
}

impl<'a, S: System> Wanderer<'a, S> {
    /// One that has made no run.
    pub fn new(system: &'a S, limits: Limits<'a>) -> Self {
        Self { system, poller: Poller::new(limits), chance: 1, work: 0 }
    }

    /// Makes a run from `start`, and gives `end` each end that it passes. Where no step is left it goes back to the last one
    /// that it did not take, `detours` times at most. Returns false if a limit has been met.
    pub fn run(&mut self, start: &S::Config, mut detours: usize, end: &mut dyn FnMut(&[u32])) -> bool {
        let mut way = Way { untried: vec![start.clone()], end };
        let mut first_new = 0;
        loop {
            let new = way.untried.len() - first_new;
            if new == 0 && (detours == 0 || first_new == 0) {
                return true;
            }
            detours -= usize::from(new == 0);
            let place = if new == 0 { first_new - 1 } else { first_new + self.below(new) };
            let config = way.untried.swap_remove(place);
            first_new = way.untried.len();
            self.work += 1;
            if self.poller.expand(self.system, &config, &mut way).is_some() {
                return false;
            }
        }
    }

    /// Knuth's linear congruential generator.
    fn below(&mut self, count: usize) -> usize {
        self.chance = self.chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.chance >> 33) as usize % count
    }
}

struct Way<'a, C> {
    untried: Vec<C>,
    end: &'a mut dyn FnMut(&[u32]),
}

impl<C: Clone> Successors<C> for Way<'_, C> {
    fn step(&mut self, config: &C) {
        self.untried.push(config.clone());
    }

    fn end(&mut self, outcome: &[u32], _: &C) {
        (self.end)(outcome);
    }
}
