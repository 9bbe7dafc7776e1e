//! A large search, which idle workers join.
//!
//! Each worker goes depth first on a stack of its own. While some worker may be idle, a busy one
//! puts the older half of its stack on the frontier as a batch, and spawns a task to pull it.

use crate::interner::{Arenas, Interner, Recent};
use crate::key::Outlines;
use crate::limits::Claim;
use crate::poller::Poller;
use crate::root_set::{KnownTables, Root, RootSet};
use crate::{Exploration, Key, Limits, Stop, Successors, System, bytes_of, work_between_audits};
use crossbeam::queue::SegQueue;
use crossbeam::utils::CachePadded;
use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};
use thread_local::ThreadLocal;

type Batch<C> = Vec<(C, Root)>;

/// A search that one worker has begun.
pub(crate) struct Begun<'b, C> {
    /// The keys of the configurations that it has met, end to end.
    pub visited: &'b [u8],
    pub outlines: &'b Outlines,
    /// Those of them that it has yet to expand.
    pub stack: Vec<C>,
    pub found: Exploration,
}

/// Finishes a search.
pub(crate) fn explore<S: System>(system: &S, begun: Begun<'_, S::Config>, limits: Limits<'_>) -> Exploration {
    tracing::debug!("the search is large, so it moves to the shared set");
    let arenas = Arenas::new();
    let search = Search {
        system,
        limits,
        interner: Interner::new(&arenas),
        visited: RootSet::new(),
        claim: Claim::new(limits.resources),
        private_bytes: AtomicUsize::new(0),
        outcomes: Mutex::default(),
        frontier: SegQueue::new(),
        batches: AtomicUsize::new(0),
        stopped: AtomicBool::new(false),
        workers: ThreadLocal::new(),
    };
    search.take_over(begun);
    rayon::scope(|scope| search.pull_batch(scope));

    let bytes = search.claim.bytes().max(search.shared_bytes());
    let mut found = search.outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
    for worker in search.workers.into_iter().map(|worker| worker.into_inner().into_inner()) {
        limits.resources.add_visited(worker.found.configurations - worker.reported);
        found = found.join(worker.found);
    }
    found.into_partition(bytes)
}

struct Search<'a, S: System> {
    system: &'a S,
    limits: Limits<'a>,
    interner: Interner<'a>,
    visited: RootSet,
    claim: Claim<'a>,
    /// What the workers hold for themselves.
    private_bytes: AtomicUsize,
    /// The outcomes that workers have handed in, so that each is counted once against the limits.
    outcomes: Mutex<Exploration>,
    frontier: SegQueue<Batch<S::Config>>,
    /// The batches on the frontier or being worked on.
    batches: AtomicUsize,
    stopped: AtomicBool,
    workers: ThreadLocal<CachePadded<RefCell<Worker<'a>>>>,
}

/// What one thread keeps from batch to batch.
#[derive(Default)]
struct Worker<'a> {
    recent: Recent<'a>,
    tables: KnownTables,
    key: Key,
    found: Exploration,
    /// Its steps and ends since it last looked round, and its configurations at the last audit.
    work: u64,
    reported: u64,
    claimed: usize,
}

impl<'a, S: System> Search<'a, S> {
    /// Moves what was met so far to the shared set, and the work that is left to the frontier.
    fn take_over(&self, begun: Begun<'_, S::Config>) {
        let Worker { key, recent, tables, found, .. } = &mut *self.workers.get_or_default().borrow_mut();
        begun.outlines.unpack(begun.visited, |key| {
            self.visited.insert(self.interner.root(key, recent), tables);
        });
        *found = begun.found;
        let (mut poller, mut batch) = (Poller::new(self.limits), Vec::new());
        for config in begun.stack {
            if let Some(stop) = poller.before_long_work() {
                found.stop = stop;
                return;
            }
            key.pack(self.system, &config);
            batch.push((config, self.interner.root(key, recent)));
        }
        self.offer(batch);
    }

    fn shared_bytes(&self) -> usize {
        self.interner.bytes() + self.visited.bytes() + self.system.shared_bytes()
    }

    fn offer(&self, batch: Batch<S::Config>) {
        self.batches.fetch_add(1, Relaxed);
        self.frontier.push(batch);
    }

    fn pull_batch<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let Some(stack) = self.frontier.pop() else { return };
        let worker = &mut *self.workers.get_or_default().borrow_mut();
        let mut visit = Visit { search: self, worker, stack, expanding: [0, 0] };
        let mut poller = Poller::new(self.limits);
        while let Some((config, root)) = visit.stack.pop() {
            visit.expanding = root;
            let expired = poller.expand(self.system, &config, &mut visit);
            if expired.is_none() && visit.worker.work < work_between_audits::<S>() / 2 {
                continue;
            }
            visit.worker.work = 0;
            if let Some(stop) = expired.or_else(|| visit.audit()) {
                visit.worker.found.stop = stop;
                self.stopped.store(true, Relaxed);
            }
            if self.stopped.load(Relaxed) {
                break;
            }
            let older = &visit.stack[..visit.stack.len() / 2];
            let has_help = self.batches.load(Relaxed) < rayon::current_num_threads();
            if has_help && !older.is_empty() && self.limits.has_room_for(size_of_val(older)) {
                self.offer(visit.stack.drain(..older.len()).collect());
                scope.spawn(|scope| self.pull_batch(scope));
            }
        }
        // An idle worker must not keep tables alive that the set outgrows.
        worker.tables = KnownTables::default();
        self.batches.fetch_sub(1, Relaxed);
    }
}

/// One worker's pass over one batch.
struct Visit<'s, 'a, S: System> {
    search: &'s Search<'a, S>,
    worker: &'s mut Worker<'a>,
    stack: Batch<S::Config>,
    expanding: Root,
}

impl<S: System> Visit<'_, '_, S> {
    #[inline]
    fn step_to(&mut self, root: Root, config: &S::Config) {
        self.worker.found.transitions += 1;
        self.worker.work += 1;
        if self.search.visited.insert(root, &mut self.worker.tables) {
            self.worker.found.configurations += 1;
            self.stack.push((config.clone(), root));
        }
    }

    /// Now and then, reports progress and holds the search to the memory budget.
    fn audit(&mut self) -> Option<Stop> {
        let Self { search, worker, stack, .. } = self;
        if worker.found.has_many_outcomes()
            && let Ok(mut outcomes) = search.outcomes.try_lock()
        {
            outcomes.take_outcomes(&mut worker.found);
            if let Some(stop) = outcomes.make_room_for_outcomes(search.limits) {
                return Some(stop);
            }
        }
        // An audit visits every shard, and there are more shards when there are more workers.
        let interval = 2 * work_between_audits::<S>() * rayon::current_num_threads() as u64;
        if worker.found.configurations < worker.reported + interval {
            return None;
        }
        search.limits.resources.add_visited(worker.found.configurations - worker.reported);
        worker.reported = worker.found.configurations;

        let held = worker.recent.bytes()
            + worker.found.outcomes.bytes()
            + bytes_of::<S>(stack.capacity(), stack.last().map(|entry| &entry.0));
        let more = held.saturating_sub(worker.claimed);
        worker.claimed += more;
        let bytes = search.private_bytes.fetch_add(more, Relaxed) + more + search.shared_bytes();
        (!search.claim.raise_to(bytes) || search.interner.is_full()).then_some(Stop::Memory)
    }
}

impl<S: System> Successors<S::Config> for Visit<'_, '_, S> {
    fn step(&mut self, config: &S::Config) {
        let Worker { key, recent, .. } = self.worker;
        key.pack(self.search.system, config);
        let root = self.search.interner.root(key, recent);
        self.step_to(root, config);
    }

    fn step_to_variant(&mut self, config: &S::Config, variant: u32) {
        self.step_to([self.expanding[0], variant], config);
    }

    fn end(&mut self, outcome: &[u32], _: &S::Config) {
        self.worker.work += 1;
        self.worker.found.outcomes.insert(outcome);
    }
}
