//! A large search, which idle workers join.
//!
//! Each worker goes depth first on a stack of its own. While some worker may be idle, a busy one
//! puts the older half of its stack on the frontier as a batch, and spawns a task to pull it.

use crate::limits::Claim;
use crate::store::{Access, Arenas, Root, Store};
use crate::{Exploration, Key, Limits, Stop, Successors, System, bytes_of};
use crossbeam::queue::SegQueue;
use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use thread_local::ThreadLocal;

const TRANSITIONS_BETWEEN_POLLS: u64 = 256;
const CONFIGURATIONS_BETWEEN_AUDITS: u64 = 1024;

type Batch<C> = Vec<(C, Root)>;

/// A search's findings, and its graph if that was asked for.
pub(crate) struct Graph {
    pub found: Exploration,
    pub start: Root,
    pub edges: Vec<(Root, Root)>,
}

pub(crate) fn explore<S: System>(system: &S, start: &S::Config, limits: Limits<'_>, edges: bool) -> Graph {
    tracing::debug!("the search is large, so it moves to the shared store");
    let arenas = Arenas::new();
    let search = Search {
        system,
        limits,
        keeps_edges: edges,
        store: Store::new(&arenas),
        claim: Claim::new(limits.resources),
        private_bytes: AtomicUsize::new(0),
        frontier: SegQueue::new(),
        batches: AtomicUsize::new(0),
        stopped: AtomicBool::new(false),
        workers: ThreadLocal::new(),
    };
    let start = {
        let worker = &mut *search.workers.get_or_default().borrow_mut();
        worker.key.pack(system, start);
        let root = search.store.insert(&worker.key, &mut worker.access).0;
        worker.found.configurations = 1;
        search.offer(vec![(start.clone(), root)]);
        root
    };
    rayon::scope(|scope| search.pull_batch(scope));

    let bytes = search.claim.bytes().max(search.store.bytes());
    let (mut found, mut edges) = (Exploration::default(), Vec::new());
    for mut worker in search.workers.into_iter().map(RefCell::into_inner) {
        limits.resources.add_visited(worker.found.configurations - worker.reported);
        found = found.join(worker.found);
        if edges.len() < worker.edges.len() {
            std::mem::swap(&mut edges, &mut worker.edges);
        }
        edges.append(&mut worker.edges);
    }
    Graph { found: found.into_partition(bytes), start, edges }
}

struct Search<'a, S: System> {
    system: &'a S,
    limits: Limits<'a>,
    keeps_edges: bool,
    store: Store<'a>,
    claim: Claim<'a>,
    /// What the workers hold outside the store.
    private_bytes: AtomicUsize,
    frontier: SegQueue<Batch<S::Config>>,
    /// The batches on the frontier or being worked on.
    batches: AtomicUsize,
    stopped: AtomicBool,
    workers: ThreadLocal<RefCell<Worker<'a>>>,
}

/// What one thread keeps from batch to batch.
#[derive(Default)]
struct Worker<'a> {
    access: Access<'a>,
    key: Key,
    found: Exploration,
    edges: Vec<(Root, Root)>,
    /// Its transitions at the last poll, and its configurations at the last audit.
    polled: u64,
    reported: u64,
    claimed: usize,
}

impl<'a, S: System> Search<'a, S> {
    fn offer(&self, batch: Batch<S::Config>) {
        self.batches.fetch_add(1, Relaxed);
        self.frontier.push(batch);
    }

    fn pull_batch<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let Some(stack) = self.frontier.pop() else { return };
        let worker = &mut *self.workers.get_or_default().borrow_mut();
        let mut visit = Visit { search: self, worker, stack, from: [0, 0] };
        while let Some((config, root)) = visit.stack.pop() {
            visit.from = root;
            self.system.expand(&config, &mut visit);
            if visit.worker.found.transitions < visit.worker.polled + TRANSITIONS_BETWEEN_POLLS {
                continue;
            }
            visit.worker.polled = visit.worker.found.transitions;
            if let Some(stop) = self.limits.expired().or_else(|| visit.audit()) {
                visit.worker.found.stop = stop;
                self.stopped.store(true, Relaxed);
            }
            if self.stopped.load(Relaxed) {
                break;
            }
            if visit.stack.len() > 1 && self.batches.load(Relaxed) < rayon::current_num_threads() {
                self.offer(visit.stack.drain(..visit.stack.len() / 2).collect());
                scope.spawn(|scope| self.pull_batch(scope));
            }
        }
        self.batches.fetch_sub(1, Relaxed);
    }
}

/// One worker's pass over one batch.
struct Visit<'s, 'a, S: System> {
    search: &'s Search<'a, S>,
    worker: &'s mut Worker<'a>,
    stack: Batch<S::Config>,
    from: Root,
}

impl<S: System> Visit<'_, '_, S> {
    /// Now and then, reports progress and holds the search to the memory budget.
    fn audit(&mut self) -> Option<Stop> {
        let Self { search, worker, stack, .. } = self;
        if !worker.found.outcomes_fit(search.limits.resources.budget()) {
            return Some(Stop::Memory);
        }
        // An audit visits every shard, and there are more shards when there are more workers.
        let interval = CONFIGURATIONS_BETWEEN_AUDITS * rayon::current_num_threads() as u64;
        if worker.found.configurations < worker.reported + interval {
            return None;
        }
        search.limits.resources.add_visited(worker.found.configurations - worker.reported);
        worker.reported = worker.found.configurations;

        // Counting paths later takes about as much again as the edges do.
        let held = worker.found.outcomes.bytes()
            + 2 * size_of_val(worker.edges.as_slice())
            + bytes_of::<S>(stack.len(), stack.last().map(|entry| &entry.0));
        let more = held.saturating_sub(worker.claimed);
        worker.claimed += more;
        let bytes = search.private_bytes.fetch_add(more, Relaxed) + more + search.store.bytes();
        (!search.claim.raise_to(bytes) || search.store.is_full()).then_some(Stop::Memory)
    }
}

impl<S: System> Successors<S::Config> for Visit<'_, '_, S> {
    fn step(&mut self, config: &S::Config) {
        let Self { search, worker, .. } = self;
        worker.key.pack(search.system, config);
        let (root, new) = search.store.insert(&worker.key, &mut worker.access);
        worker.found.transitions += 1;
        if search.keeps_edges {
            worker.edges.push((self.from, root));
        }
        if new {
            worker.found.configurations += 1;
            self.stack.push((config.clone(), root));
        }
    }

    fn end(&mut self, outcome: &[u32], _: &S::Config) {
        self.worker.found.outcomes.insert(outcome);
    }
}
