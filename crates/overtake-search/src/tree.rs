//! The size of the unshared tree of runs, got from the graph.
//!
//! The tree below a configuration has one node more than the trees below its successors. A search
//! that goes depth first works that out once for each configuration, and keeps no edge.
//!
//! Workers do not divide the graph. Each walks all of it in an order of its own, and passes over what
//! another has finished. In a wide graph they seldom work on the same configuration at once.

use crate::cache::{Cache, one_word};
use crate::interner::{Arenas, Interner, Pair, Recent, ShardedMap, bytes_of_map, sharded_map};
use crate::limits::Claim;
use crate::poller::Poller;
use crate::root_set::Root;
use crate::slice_set::HASHER;
use crate::{Exploration, Key, Limits, Natural, Stop, Successors, System, bytes_of};
use ahash::AHashSet;
use dashmap::Entry;
use num_bigint::BigUint;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};

const EXPANSIONS_BETWEEN_AUDITS: u64 = 1024;

/// Explores the graph, and counts the nodes that its tree would have. The last value is false if the
/// graph has a cycle. Then, or if the search was cut short, the count is a lower bound.
pub fn explore_tree<S: System>(
    system: &S,
    start: &S::Config,
    limits: Limits<'_>,
) -> (Exploration, BigUint, bool) {
    let arenas = Arenas::new();
    let search = Search {
        system,
        start,
        limits,
        interner: Interner::new(&arenas),
        sizes: Sizes { small: sharded_map(), large: sharded_map(), large_bytes: AtomicUsize::new(0) },
        claim: Claim::new(limits.resources),
        has_cycle: AtomicBool::new(false),
        is_over: AtomicBool::new(false),
        result: Mutex::default(),
    };
    rayon::scope(|scope| search.walk(0, scope));

    let bytes = search.claim.bytes().max(search.shared_bytes());
    let (found, nodes) = search.result.into_inner().unwrap_or_else(PoisonError::into_inner);
    // Where a walk cuts a cycle depends on its order, so that count would vary from run to run.
    let is_finite = !search.has_cycle.into_inner();
    let nodes = if is_finite { nodes } else { found.configurations.into() };
    (found.into_partition(bytes), nodes, is_finite)
}

/// The size of the tree below each configuration that is finished.
struct Sizes {
    /// In two words, since a `u128` would be padded. [`Sizes::LARGE`] stands for an entry of `large`.
    small: ShardedMap<Pair, [u64; 2]>,
    large: ShardedMap<Root, BigUint>,
    large_bytes: AtomicUsize,
}

impl Sizes {
    const LARGE: [u64; 2] = [0, 0];

    fn get(&self, root: Root) -> Option<Natural> {
        let words = *self.small.get(&Pair(root))?;
        match words {
            Self::LARGE => Some(Natural::Large(self.large.get(&root)?.clone())),
            [low, high] => Some(Natural::Small(u128::from(high) << 64 | u128::from(low))),
        }
    }

    /// Records a size, and tells whether no other worker had.
    fn insert(&self, root: Root, size: &Natural) -> bool {
        let Entry::Vacant(vacant) = self.small.entry(Pair(root)) else { return false };
        vacant.insert(match size {
            Natural::Small(small) => [*small as u64, (small >> 64) as u64],
            Natural::Large(large) => {
                self.large_bytes.fetch_add(large.bits() as usize / 8 + 2 * size_of::<usize>(), Relaxed);
                self.large.insert(root, large.clone());
                Self::LARGE
            }
        });
        true
    }
}

struct Search<'a, S: System> {
    system: &'a S,
    start: &'a S::Config,
    limits: Limits<'a>,
    interner: Interner<'a>,
    sizes: Sizes,
    claim: Claim<'a>,
    has_cycle: AtomicBool,
    /// Set by the first worker that finishes or meets a limit.
    is_over: AtomicBool,
    /// What the workers have found, and the most nodes that one of them has counted.
    result: Mutex<(Exploration, BigUint)>,
}

impl<S: System> Search<'_, S> {
    fn shared_bytes(&self) -> usize {
        let Sizes { small, large, large_bytes } = &self.sizes;
        let sizes = bytes_of_map(small) + bytes_of_map(large) + large_bytes.load(Relaxed);
        sizes + self.interner.bytes() + self.system.shared_bytes()
    }

    /// One worker's walk. Worker 0 calls in the others once the graph has proved large.
    fn walk<'s>(&'s self, worker: usize, scope: &rayon::Scope<'s>) {
        if self.is_over.load(Relaxed) {
            return;
        }
        let mut walk = Walk::new(self, worker);
        let (mut expansions, mut reported, mut poller) = (0, 0, Poller::new(self.limits));
        while let Some(expired) = walk.expand_next(&mut poller) {
            expansions += 1;
            if expired.is_none() && expansions % EXPANSIONS_BETWEEN_AUDITS != 0 {
                continue;
            }
            if worker == 0 && expansions == EXPANSIONS_BETWEEN_AUDITS {
                for helper in 1..rayon::current_num_threads() {
                    scope.spawn(move |scope| self.walk(helper, scope));
                }
            }
            self.limits.resources.add_visited(walk.found.configurations - reported);
            reported = walk.found.configurations;
            walk.found.stop = expired.or_else(|| walk.audit()).unwrap_or_default();
            if walk.found.stop != Stop::Complete || self.is_over.load(Relaxed) {
                break;
            }
        }
        self.is_over.store(true, Relaxed);
        self.limits.resources.add_visited(walk.found.configurations - reported);

        // The sizes on a path that was left unfinished are those of separate parts of the tree.
        let nodes = walk.path.into_iter().map(|frame| BigUint::from(frame.nodes)).sum();
        let (found, most) = &mut *self.result.lock().unwrap_or_else(PoisonError::into_inner);
        *found = std::mem::take(found).join(walk.found);
        *most = std::mem::take(most).max(nodes);
    }
}

/// A configuration whose successors are being counted.
struct Frame {
    root: Root,
    /// Its own node, and those below the successors that are done.
    nodes: Natural,
    transitions: u64,
    /// Where its other successors start in [`Walk::waiting`].
    first_waiting: usize,
}

struct Walk<'s, 'a, S: System> {
    search: &'s Search<'a, S>,
    worker: usize,
    key: Key,
    recent: Recent<'a>,
    /// Sizes that were needed lately, which can be had again with no lock.
    recent_sizes: Cache<u64, u128>,
    /// From the start down. The first frame is for no configuration, and has the start as its successor.
    path: Vec<Frame>,
    on_path: AHashSet<Pair>,
    waiting: Vec<(S::Config, Root)>,
    found: Exploration,
}

impl<'s, 'a, S: System> Walk<'s, 'a, S> {
    fn new(search: &'s Search<'a, S>, worker: usize) -> Self {
        let above_start = Frame { root: [0, 0], nodes: 0.into(), transitions: 0, first_waiting: 0 };
        let mut walk = Self {
            search,
            worker,
            key: Key::default(),
            recent: Recent::default(),
            recent_sizes: Cache::default(),
            path: vec![above_start],
            on_path: AHashSet::new(),
            waiting: Vec::new(),
            found: Exploration::default(),
        };
        walk.step(search.start);
        walk
    }

    fn frame(&mut self) -> &mut Frame {
        self.path.last_mut().expect("the first frame is never taken off")
    }

    /// Goes on to the next configuration whose size is not known, and expands it, if there is one. The result then
    /// has the limit that cut the expansion short, if any did.
    fn expand_next(&mut self, poller: &mut Poller<'_>) -> Option<Option<Stop>> {
        loop {
            while self.path.len() > 1 && self.frame().first_waiting == self.waiting.len() {
                self.finish_frame();
            }
            let (config, root) = self.waiting.pop()?;
            if let Some(size) = self.size(root) {
                self.frame().nodes += size;
            } else if !self.on_path.insert(Pair(root)) {
                self.search.has_cycle.store(true, Relaxed);
            } else {
                let first_waiting = self.waiting.len();
                self.path.push(Frame { root, nodes: 1.into(), transitions: 0, first_waiting });
                let expired = poller.expand(self.search.system, &config, self);
                self.choose_next(root, first_waiting);
                return Some(expired);
            }
        }
    }

    /// Puts a successor on top that other workers are not likely to take first.
    fn choose_next(&mut self, root: Root, first_waiting: usize) {
        let successors = &mut self.waiting[first_waiting..];
        if self.worker > 0 && successors.len() > 1 {
            let chosen = HASHER.hash_one((root, self.worker)) as usize % (successors.len() - 1);
            successors.swap(chosen, successors.len() - 1);
        }
    }

    #[inline]
    fn step_to(&mut self, root: Root, config: &S::Config) {
        self.frame().transitions += 1;
        match self.size(root) {
            Some(size) => self.frame().nodes += size,
            None => self.waiting.push((config.clone(), root)),
        }
    }

    fn finish_frame(&mut self) {
        let Some(Frame { root, nodes, transitions, .. }) = self.path.pop() else { return };
        self.on_path.remove(&Pair(root));
        if self.search.sizes.insert(root, &nodes) {
            self.found.configurations += 1;
            self.found.transitions += transitions;
        }
        self.remember(root, &nodes);
        self.frame().nodes += nodes;
    }

    fn size(&mut self, root: Root) -> Option<Natural> {
        let recent = self.recent_sizes.get(&one_word(root)).map(Natural::Small);
        recent.or_else(|| self.search.sizes.get(root).inspect(|size| self.remember(root, size)))
    }

    fn remember(&mut self, root: Root, size: &Natural) {
        if let Natural::Small(size) = *size {
            self.recent_sizes.put(one_word(root), size);
        }
    }

    /// Holds the search to the memory budget. The other workers are taken to hold what this one does.
    fn audit(&self) -> Option<Stop> {
        let Search { limits, interner, claim, .. } = self.search;
        let own = self.recent.bytes()
            + self.recent_sizes.bytes()
            + self.path.len() * 2 * size_of::<Frame>()
            + bytes_of::<S>(self.waiting.len(), self.waiting.last().map(|entry| &entry.0))
            + self.found.outcomes.bytes();
        let fits = claim.raise_to(self.search.shared_bytes() + own * (self.worker + 1));
        (!fits || interner.is_full() || !self.found.outcomes_fit(limits.resources.budget()))
            .then_some(Stop::Memory)
    }
}

impl<S: System> Successors<S::Config> for Walk<'_, '_, S> {
    fn step(&mut self, config: &S::Config) {
        self.key.pack(self.search.system, config);
        let root = self.search.interner.root(&self.key, &mut self.recent);
        self.step_to(root, config);
    }

    fn step_to_variant(&mut self, config: &S::Config, variant: u32) {
        let [shared, _] = self.frame().root;
        self.step_to([shared, variant], config);
    }

    fn end(&mut self, outcome: &[u32], _: &S::Config) {
        self.found.outcomes.insert(outcome);
    }
}
