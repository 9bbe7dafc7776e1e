//! The start of every search: one worker, no locking, and tables kept from the search before.

use crate::slice_set::SliceSet;
use crate::{Exploration, Key, Limits, Successors, System, Weight, bytes_of, shared};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

/// A search that needs more memory than this starts again in the shared store. Starting again
/// wastes a few milliseconds, and keeps the cuts of each key out of the private set.
const LARGE: usize = 1 << 20;
/// The same, while other workers are idle.
const WORTH_SHARING: usize = 64 << 10;
const TRANSITIONS_BETWEEN_POLLS: u64 = 512;

thread_local! {
    static TABLES: Cell<(SliceSet<u8>, Key)> = Cell::default();
}

/// Visits every configuration that `start` leads to, with one visited set.
pub fn explore<S: System>(system: &S, start: &S::Config, limits: Limits<'_>) -> Exploration {
    let (mut visited, key) = TABLES.take();
    visited.clear();
    let mut search = Private { system, visited, key, stack: Vec::new(), found: Exploration::default() };
    let small = search.run(start, limits);
    let bytes = search.visited.bytes() + system.shared_bytes();
    TABLES.set((search.visited, search.key));
    if !small {
        return shared::explore(system, start, limits);
    }
    limits.resources.add_visited(search.found.configurations);
    search.found.into_partition(bytes)
}

struct Private<'a, S: System> {
    system: &'a S,
    visited: SliceSet<u8>,
    key: Key,
    stack: Vec<S::Config>,
    found: Exploration,
}

impl<S: System> Private<'_, S> {
    /// Searches depth first. Returns false, leaving the work undone, if the search is large.
    fn run(&mut self, start: &S::Config, limits: Limits<'_>) -> bool {
        let system = self.system;
        let workers = rayon::current_num_threads();
        let room = LARGE.min(limits.resources.budget() / (4 * workers));
        self.visited.insert(self.key.pack(system, start));
        system.expand(start, self);
        let mut poll = TRANSITIONS_BETWEEN_POLLS;
        while let Some(config) = self.stack.pop() {
            system.expand(&config, self);
            if self.found.transitions >= poll {
                poll = self.found.transitions + TRANSITIONS_BETWEEN_POLLS;
                if let Some(stop) = limits.expired() {
                    self.found.stop = stop;
                    break;
                }
                let bytes = self.visited.bytes()
                    + self.found.outcomes.bytes()
                    + bytes_of::<S>(self.stack.len(), self.stack.last());
                let has_help = workers > 1 && limits.resources.has_idle_workers.load(Relaxed);
                if bytes > room || has_help && bytes > WORTH_SHARING {
                    return false;
                }
            }
        }
        self.found.configurations = self.visited.len() as u64;
        true
    }
}

impl<S: System> Successors<S::Config> for Private<'_, S> {
    #[inline]
    fn step(&mut self, config: &S::Config) {
        self.found.transitions += 1;
        if self.visited.insert(self.key.pack(self.system, config)) {
            self.stack.push(config.clone());
        }
    }

    fn end(&mut self, outcome: &[u32], _: &S::Config) {
        self.found.outcomes.insert(outcome);
    }

    fn weigh(&mut self, weight: Weight) {
        self.found.weight += weight;
    }
}
