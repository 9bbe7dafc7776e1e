//! The workers and the limits of one run.

use crate::heap::release_freed_memory;
use crate::memory::{Ulimit, default_budget, gauge};
use crossbeam_utils::sync::ShardedLock;
use overtake_engines::{Completion, STACK_BYTES};
use overtake_litmus::{Error, Position};
use overtake_results::Failure;
use overtake_search::{Limits, Resources};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// A search that took longer than this may have used enough memory to be worth giving back.
const LARGE_SEARCH: Duration = Duration::from_millis(20);

/// What the searches of a run may use.
#[derive(Clone, Debug, Default)]
pub struct Allowance {
    /// How many workers there are. 0 means all cores.
    pub threads: usize,
    /// The bytes that the searches may hold together. The default is most of what the machine allows.
    pub memory: Option<usize>,
    /// How long one search may take.
    pub timeout: Option<Duration>,
    /// Every search stops once this is set.
    pub interrupt: Arc<AtomicBool>,
}

/// What all the searches of a run share. A search must be called from inside `pool`.
#[derive(Debug)]
pub struct Session {
    /// The workers.
    pub pool: ThreadPool,
    /// The memory budget, and the flag that stops every search.
    pub resources: Resources,
    /// Held while a batch runs, since a batch takes every worker.
    pub(crate) running_batch: Mutex<()>,
    timeout: Option<Duration>,
    /// A search of a batch holds it for reading, or for writing if it is to run alone.
    searching: ShardedLock<()>,
}

impl Session {
    /// Starts the workers.
    pub fn start(allowance: &Allowance) -> Result<Session, Failure> {
        let jobs = match allowance.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        let ulimits = Ulimit::all();
        let jobs = ulimits.iter().map(Ulimit::most_workers).fold(jobs, usize::min);
        let budget = allowance.memory.unwrap_or_else(default_budget);
        let budget = ulimits.iter().map(|limit| limit.budget(jobs)).fold(budget, usize::min);
        tracing::info!(jobs, budget, "starting");
        let pool = ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| Failure::new(format!("cannot start {jobs} threads: {cause}")))?;
        let mut resources = Resources::new(budget);
        resources.gauge = Some(gauge(budget));
        resources.interrupt = allowance.interrupt.clone();
        let (running_batch, searching) = Default::default();
        Ok(Session { pool, resources, running_batch, timeout: allowance.timeout, searching })
    }

    /// Runs `work` on the workers, from any thread and outside a batch. Its searches share one time limit.
    pub fn run<T: Send>(&self, work: impl FnOnce(Limits<'_>) -> T + Send) -> T {
        self.pool.install(|| work(self.limits()))
    }

    /// The limits of a search that starts now.
    pub fn limits(&self) -> Limits<'_> {
        let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Limits { resources: &self.resources, deadline }
    }

    /// Runs one of the `searches` of a batch, on a worker. A bug that it meets is its own error.
    ///
    /// One that runs out of memory may have had other searches to share with, so it is run again alone.
    /// Its result then does not depend on the number of workers.
    pub fn search<T>(
        &self,
        searches: usize,
        status: fn(&T) -> Completion,
        search: impl Fn(Limits<'_>) -> Result<T, Error>,
    ) -> (Result<T, Error>, Duration) {
        let attempt = || {
            let began = Instant::now();
            let bug = |_| Err(Error::new(Position::default(), "the search met a bug in overtake"));
            let found = panic::catch_unwind(AssertUnwindSafe(|| search(self.limits()))).unwrap_or_else(bug);
            let time = began.elapsed();
            if time > LARGE_SEARCH {
                release_freed_memory();
            }
            (found, time)
        };
        let first = {
            let _among_others = self.searching.read();
            attempt()
        };
        let had_company = searches > 1 && self.pool.current_num_threads() > 1;
        if !had_company || !first.0.as_ref().is_ok_and(|found| status(found) == Completion::Memory) {
            return first;
        }
        let _alone = self.searching.write();
        if self.is_interrupted() {
            return first;
        }
        tracing::info!("out of memory: trying again alone");
        drop(first);
        attempt()
    }

    /// Stops every search, or lets searches run again. Returns what was set before.
    pub(crate) fn set_interrupted(&self, is_interrupted: bool) -> bool {
        self.resources.interrupt.swap(is_interrupted, Relaxed)
    }

    /// Whether the run has been told to stop.
    pub fn is_interrupted(&self) -> bool {
        self.resources.interrupt.load(Relaxed)
    }
}
