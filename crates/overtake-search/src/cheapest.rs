//! The search for one run, when a witness is wanted.

use crate::poller::Poller;
use crate::slice_set::SliceSet;
use crate::{Key, Limits, Stop, Successors, System};

/// How the search for one run ended.
pub enum Found<C> {
    /// The last configuration of a cheapest run.
    Run(C),
    /// No run has a wanted outcome.
    Nothing,
    /// The search was cut short.
    Stopped(Stop),
}

/// Finds a run with a `wanted` outcome, of least `cost`. A step must never lower the cost.
/// Gives up once it has stored `room` bytes. With no cost at all, this goes depth first.
pub fn cheapest<S: System>(
    system: &S,
    start: &S::Config,
    cost: impl Fn(&S::Config) -> usize,
    wanted: impl Fn(&[u32]) -> bool,
    room: usize,
    limits: Limits<'_>,
) -> Found<S::Config> {
    let mut queue = Queue { cost, wanted, by_cost: Vec::new(), waiting: 0 };
    let (mut visited, mut key, mut poller) = (SliceSet::default(), Key::default(), Poller::new(limits));
    queue.step(start);
    while let Some((config, ends)) = queue.by_cost.iter_mut().find_map(Vec::pop) {
        queue.waiting -= 1;
        if ends {
            return Found::Run(config);
        }
        if let Some(stop) = poller.before_long_work() {
            return Found::Stopped(stop);
        }
        if visited.bytes() + queue.waiting * size_of::<S::Config>() > room.min(limits.resources.budget()) {
            return Found::Stopped(Stop::Memory);
        }
        if visited.insert(key.pack(system, &config))
            && let Some(stop) = poller.expand(system, &config, &mut queue)
        {
            return Found::Stopped(stop);
        }
    }
    Found::Nothing
}

struct Queue<C, F, W> {
    cost: F,
    wanted: W,
    /// A stack for each cost, of configurations and whether each ends a wanted run.
    by_cost: Vec<Vec<(C, bool)>>,
    waiting: usize,
}

impl<C, F: Fn(&C) -> usize, W> Queue<C, F, W> {
    fn push(&mut self, config: C, ends: bool) {
        let cost = (self.cost)(&config);
        if self.by_cost.len() <= cost {
            self.by_cost.resize_with(cost + 1, Vec::new);
        }
        self.by_cost[cost].push((config, ends));
        self.waiting += 1;
    }
}

impl<C: Clone, F: Fn(&C) -> usize, W: Fn(&[u32]) -> bool> Successors<C> for Queue<C, F, W> {
    fn step(&mut self, config: &C) {
        self.push(config.clone(), false);
    }

    fn end(&mut self, outcome: &[u32], config: &C) {
        if (self.wanted)(outcome) {
            self.push(config.clone(), true);
        }
    }
}
