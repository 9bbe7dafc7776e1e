//! The start of every search: one worker, no locking, and tables kept from the search before.

use crate::key::Outlines;
use crate::poller::Poller;
use crate::shared::Begun;
use crate::slice_set::SliceSet;
use crate::{Exploration, Key, Limits, Successors, System, bytes_of, shared, work_between_audits};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

/// A search that needs more memory than this moves to the shared set, which is several times as compact.
const LARGE: usize = 1 << 20;
/// The same, while other workers are idle.
const WORTH_SHARING: usize = 64 << 10;
/// Most searches need no more room than this, and so never wait for a table to grow.
const USUAL_OUTCOMES: usize = 56;
const USUAL_DEPTH: usize = 16;

thread_local! {
    static TABLES: Cell<(SliceSet<u8>, Outlines, Key)> = Cell::default();
}

/// Visits every configuration that `start` leads to, with one visited set.
pub fn explore<S: System>(system: &S, start: &S::Config, limits: Limits<'_>) -> Exploration {
    let (mut visited, mut outlines, key) = TABLES.take();
    visited.clear();
    outlines.clear();
    let mut found = Exploration::default();
    found.outcomes = SliceSet::with_capacity(USUAL_OUTCOMES, 8 * USUAL_OUTCOMES);
    let mut search =
        Private { system, visited, outlines, key, stack: Vec::with_capacity(USUAL_DEPTH), found, work: 0 };
    let is_over = search.run(start, limits);

    let Private { visited, outlines, key, stack, mut found, .. } = search;
    found.configurations = visited.len() as u64;
    let found = if is_over {
        limits.resources.add_visited(found.configurations);
        found.into_partition(visited.bytes() + system.shared_bytes())
    } else {
        shared::explore(system, Begun { visited: visited.items(), outlines: &outlines, stack, found }, limits)
    };
    TABLES.set((visited, outlines, key));
    found
}

struct Private<'a, S: System> {
    system: &'a S,
    visited: SliceSet<u8>,
    /// With these, the shared set can take over the keys that were visited.
    outlines: Outlines,
    key: Key,
    stack: Vec<S::Config>,
    found: Exploration,
    /// The steps and the ends since the last look at its memory.
    work: u64,
}

impl<S: System> Private<'_, S> {
    /// Searches depth first. Returns false, leaving the rest of the work on the stack, if the search is large.
    fn run(&mut self, start: &S::Config, limits: Limits<'_>) -> bool {
        let system = self.system;
        let mut poller = Poller::new(limits);
        let workers = rayon::current_num_threads();
        let room = LARGE.min(limits.resources.budget() / (4 * workers));
        self.visited.insert(self.key.pack(system, start));
        self.outlines.push(&self.key);
        let mut stop = poller.expand(system, start, self);
        while stop.is_none() {
            if self.work >= work_between_audits::<S>() {
                self.work = 0;
                let bytes = self.visited.bytes()
                    + self.found.outcomes.bytes()
                    + bytes_of::<S>(self.stack.len(), self.stack.last());
                let has_help = workers > 1 && limits.resources.has_idle_workers.load(Relaxed);
                if bytes > room || has_help && bytes > WORTH_SHARING {
                    return false;
                }
            }
            let Some(config) = self.stack.pop() else { break };
            stop = poller.expand(system, &config, self);
        }
        self.found.stop = stop.unwrap_or_default();
        true
    }
}

impl<S: System> Successors<S::Config> for Private<'_, S> {
    #[inline]
    fn step(&mut self, config: &S::Config) {
        self.found.transitions += 1;
        self.work += 1;
        if self.visited.insert(self.key.pack(self.system, config)) {
            self.outlines.push(&self.key);
            self.stack.push(config.clone());
        }
    }

    fn end(&mut self, outcome: &[u32], _: &S::Config) {
        self.work += 1;
        self.found.outcomes.insert(outcome);
    }
}
