//! Searches made of partitions, each with a visited set of its own.

use crate::poller::Poller;
use crate::slice_set::SliceSet;
use crate::{Exploration, Key, Limits, Stop, Successors, System, explore};
use rayon::prelude::*;
use std::collections::VecDeque;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

/// How many partitions take the place of one that outgrows the budget.
const PARTS_IN_A_SPLIT: usize = 4;
const FEW_CONFIGURATIONS: u64 = 200;

/// Runs `search` on each of `count` partitions, which workers take as they ask for them.
pub fn explore_each(
    count: u64,
    limits: Limits<'_>,
    search: impl Fn(u64) -> Exploration + Sync,
) -> Exploration {
    let stop = std::sync::OnceLock::new();
    let note = |reason: Option<Stop>| reason.inspect(|&reason| _ = stop.set(reason));
    let is_cut = AtomicBool::new(false);
    let goes_on = |_: &u64| {
        let must_stop = stop.get().is_some() || note(limits.expired()).is_some();
        if must_stop {
            is_cut.store(true, Relaxed);
        }
        !must_stop
    };
    let join = |one: Exploration, other| {
        let mut joined = one.join(other);
        note(joined.make_room_for_outcomes(limits));
        joined
    };
    let mut found =
        (0..count).into_par_iter().take_any_while(goes_on).map(&search).reduce(Exploration::default, join);
    if is_cut.into_inner() {
        found.stop = found.stop.max(stop.into_inner().unwrap_or_default());
    }
    found
}

/// Like [`explore`], but a search that outgrows the memory budget is split on its first steps, and
/// so on down. Time is traded for space, and the outcomes stay exact. The system must have no cycle.
pub fn explore_within_budget<S: System>(system: &S, start: &S::Config, limits: Limits<'_>) -> Exploration {
    let fits = |found: &Exploration| found.outcomes_fit(limits.resources.budget());
    let mut found = Exploration::default();
    let mut partitions = vec![start.clone()];
    while let Some(start) = partitions.pop() {
        let attempt = explore(system, &start, limits);
        // Where other things fill the memory, smaller partitions would get no further.
        let is_hopeless = || attempt.configurations < FEW_CONFIGURATIONS && limits.is_crowded();
        if attempt.stop == Stop::Memory && fits(&attempt) && !is_hopeless() {
            tracing::info!(configurations = attempt.configurations, "out of budget: splitting the partition");
            let (prefix, parts) = frontier(system, &start, PARTS_IN_A_SPLIT, limits);
            found = found.join(prefix);
            partitions.extend(parts);
        } else {
            found = found.join(attempt);
        }
        if !partitions.is_empty() {
            // Other searches may be what fills the budget, so only its own outcomes end it for want of memory.
            let late = found.make_room_for_outcomes(limits).filter(|&stop| stop == Stop::Timeout);
            let full = (!fits(&found)).then_some(Stop::Memory);
            found.stop = found.stop.max(limits.expired().or(late).or(full).unwrap_or_default());
        }
        if found.stop != Stop::Complete {
            break;
        }
    }
    found
}

/// Splits a search on its first steps into about `parts` partitions, and explores those whose number
/// is `wanted`. The split is the same on every machine. The system must have no cycle.
pub fn explore_split<S: System>(
    system: &S,
    start: &S::Config,
    parts: usize,
    wanted: impl Fn(u64) -> bool + Sync,
    limits: Limits<'_>,
) -> Exploration {
    let (prefix, starts) = frontier(system, start, parts, limits);
    prefix.join(explore_each(starts.len() as u64, limits, |index| match wanted(index) {
        true => explore_within_budget(system, &starts[index as usize], limits),
        false => Exploration::default(),
    }))
}

/// Goes breadth first until `size` configurations wait, or none. Returns what it met, and those. At a limit none wait.
fn frontier<S: System>(
    system: &S,
    start: &S::Config,
    size: usize,
    limits: Limits<'_>,
) -> (Exploration, Vec<S::Config>) {
    let mut search = BreadthFirst {
        system,
        visited: SliceSet::default(),
        key: Key::default(),
        queue: VecDeque::from([start.clone()]),
        found: Exploration::default(),
    };
    let mut poller = Poller::up_to_the_ceiling(limits);
    while let Some(config) = search.queue.pop_front() {
        search.found.configurations += 1;
        if let Some(stop) = poller.expand(system, &config, &mut search) {
            search.found.stop = stop;
            search.queue.clear();
        } else if search.queue.len() >= size {
            break;
        }
    }
    if search.queue.is_empty() {
        search.found = search.found.into_partition(search.visited.bytes());
    }
    (search.found, search.queue.into())
}

struct BreadthFirst<'a, S: System> {
    system: &'a S,
    visited: SliceSet<u8>,
    key: Key,
    queue: VecDeque<S::Config>,
    found: Exploration,
}

impl<S: System> Successors<S::Config> for BreadthFirst<'_, S> {
    fn step(&mut self, config: &S::Config) {
        self.found.transitions += 1;
        if self.visited.insert(self.key.pack(self.system, config)) {
            self.queue.push_back(config.clone());
        }
    }

    fn end(&mut self, outcome: &[u32], _: &S::Config) {
        self.found.outcomes.insert(outcome);
    }
}
