//! The workers and the limits of one run.

use crate::exit::Failure;
use crate::memory;
use crate::options::SearchOptions;
use crossbeam_utils::sync::ShardedLock;
use overtake_engines::{Completion, STACK_BYTES};
use overtake_litmus::{Error, Position};
use overtake_search::{Limits, Resources};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// What all the searches of a run share. A search must be called from inside `pool`.
pub struct Session {
    /// The workers.
    pub pool: ThreadPool,
    /// The memory budget, and the flag that stops every search.
    pub resources: Resources,
    timeout: Option<Duration>,
    floor: ShardedLock<()>,
}

impl Session {
    /// Starts the workers. From now on, Ctrl-C and SIGTERM stop the searches and not the process, so
    /// read standard input first.
    pub fn start(options: &SearchOptions) -> Result<Session, Failure> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let jobs = options.jobs.map_or_else(cores, usize::from);
        let budget = options.memory.unwrap_or_else(memory::default_budget);
        tracing::info!(jobs, budget, "starting");
        let pool = ThreadPoolBuilder::new().num_threads(jobs).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| Failure::new(format!("cannot start {jobs} threads: {cause}")))?;
        let resources = Resources::new(budget);
        #[cfg(unix)]
        catch_signals(&resources).map_err(|cause| Failure::new(format!("cannot catch signals: {cause}")))?;
        Ok(Session { pool, resources, timeout: options.timeout, floor: ShardedLock::new(()) })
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
            (
                panic::catch_unwind(AssertUnwindSafe(|| search(self.limits()))).unwrap_or_else(bug),
                began.elapsed(),
            )
        };
        let first = {
            let _among_others = self.floor.read();
            attempt()
        };
        let had_company = searches > 1 && self.pool.current_num_threads() > 1;
        if !had_company || !first.0.as_ref().is_ok_and(|found| status(found) == Completion::Memory) {
            return first;
        }
        let _alone = self.floor.write();
        if self.is_interrupted() {
            return first;
        }
        tracing::info!("out of memory: trying again alone");
        drop(first);
        attempt()
    }

    /// Stops every search.
    pub fn interrupt(&self) {
        self.resources.interrupt.store(true, Relaxed);
    }

    /// Whether the run has been told to stop.
    pub fn is_interrupted(&self) -> bool {
        self.resources.interrupt.load(Relaxed)
    }
}

/// The first signal stops the searches. A later one ends the process, unless it comes so soon that it
/// is the same request: `timeout` signals its child, and then its whole group.
#[cfg(unix)]
fn catch_signals(resources: &Resources) -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let interrupt = resources.interrupt.clone();
    let watch = move || {
        let mut first = None;
        for signal in signals.forever() {
            interrupt.store(true, Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(1) {
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}
