//! Runs searches.

use crate::memory::default_budget;
use crate::{Error, Model, Outcome, Test};
use overtake_engines::{STACK_BYTES, Settings};
use overtake_search::{Limits, Resources};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// Checks tests, on worker threads of its own.
///
/// Make one and keep it: the workers start with the first check. Any thread may call it, and several may
/// at once. Their searches then share the workers and the memory budget.
#[derive(Debug, Default)]
pub struct Checker {
    threads: usize,
    memory: Option<usize>,
    timeout: Option<Duration>,
    settings: Settings,
    workers: OnceLock<Result<(ThreadPool, Resources), Error>>,
}

impl Checker {
    /// A checker with all cores, three quarters of the free memory, and no limit on time.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of worker threads. 0 means all cores.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, workers: OnceLock::new(), ..self }
    }

    /// Sets the bytes that its searches may hold together.
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), workers: OnceLock::new(), ..self }
    }

    /// Sets how long one search may take.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Sets the bound on loops that cannot be decided exactly, in place of a test's `Unroll=` header.
    pub fn unroll(mut self, bound: u32) -> Self {
        self.settings.unroll = Some(bound);
        self
    }

    /// Finds the final states of `test` in `model`.
    ///
    /// It is an error if the model cannot run the test, or lets some run reach a type error, a bad access
    /// or a deadlock. A limit is no error: see [`Outcome::status`].
    pub fn check(&self, test: &Test, model: &Model) -> Result<Outcome, Error> {
        let (pool, resources) = self.workers.get_or_init(|| self.start()).as_ref().map_err(Error::clone)?;
        let answer = pool.install(|| {
            let deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
            overtake_engines::check(&test.syntax, &model.0, &self.settings, Limits { resources, deadline })
        });
        let mut answer = answer.map_err(|error| test.error(error))?;
        match answer.fault.take() {
            Some(fault) => Err(test.error(fault)),
            None => Ok(Outcome::new(answer)),
        }
    }

    fn start(&self) -> Result<(ThreadPool, Resources), Error> {
        let pool = ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| Error::new(format!("cannot start the workers: {cause}")))?;
        Ok((pool, Resources::new(self.memory.unwrap_or_else(default_budget))))
    }
}
