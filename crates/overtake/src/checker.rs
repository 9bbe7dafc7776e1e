//! Runs searches.

use crate::{Error, Model, Outcome, Test};
use overtake_batch::record::record_of;
use overtake_batch::{Allowance, Session};
use overtake_engines::Settings;
use overtake_explain::Searcher;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Checks tests, on worker threads of its own.
///
/// Make one and keep it: the workers start with the first check. Any thread may call it, and several may
/// at once. Their searches then share the workers and the memory budget.
#[derive(Debug, Default)]
pub struct Checker {
    allowance: Allowance,
    pub(crate) settings: Settings,
    first: bool,
    session: OnceLock<Result<Session, Error>>,
}

impl Checker {
    /// A checker with all cores, three quarters of the free memory, and no limit on time.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of worker threads. 0 means all cores.
    pub fn threads(self, threads: usize) -> Self {
        self.allowing(|allowance| allowance.threads = threads)
    }

    /// Sets the bytes that its searches may hold together.
    pub fn memory(self, bytes: usize) -> Self {
        self.allowing(|allowance| allowance.memory = Some(bytes))
    }

    /// Sets how long one search may take.
    pub fn timeout(self, timeout: Duration) -> Self {
        self.allowing(|allowance| allowance.timeout = Some(timeout))
    }

    /// Has every search stop, with [`Status::Interrupted`](crate::Status::Interrupted), while `flag` is set.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        self.allowing(|allowance| allowance.interrupt = flag)
    }

    /// Sets the bound on loops that cannot be decided exactly, in place of a test's `Unroll=` header.
    pub fn unroll(mut self, bound: u32) -> Self {
        self.settings.unroll = Some(bound);
        self
    }

    /// Has [`Checker::check`] and [`Checker::check_all`] end a search once its verdict is `Sometimes`.
    pub fn first(self, first: bool) -> Self {
        Self { first, ..self }
    }

    /// Finds the final states of `test` in `model`.
    ///
    /// It is an error if the model cannot run the test, or lets some run reach a type error, a bad access
    /// or a deadlock. A limit is no error: see [`Outcome::status`].
    pub fn check(&self, test: &Test, model: &Model) -> Result<Outcome, Error> {
        let settings = &self.settings_for_checks();
        let answer = self.search(model, |searcher| Searcher { settings, ..searcher }.check(&test.syntax))?;
        let mut answer = answer.map_err(|error| test.error(error))?;
        match answer.fault.take() {
            Some(fault) => Err(test.error(fault.error)),
            None => Ok(Outcome::new(&record_of(answer))),
        }
    }

    pub(crate) fn settings_for_checks(&self) -> Settings {
        Settings { first: self.first, ..self.settings.clone() }
    }

    /// Runs `work` on the workers. All its searches share one time limit.
    pub(crate) fn search<T: Send>(
        &self,
        model: &Model,
        work: impl FnOnce(Searcher<'_>) -> T + Send,
    ) -> Result<T, Error> {
        let (model, settings) = (&model.0.model, &self.settings);
        Ok(self.session()?.run(|limits| work(Searcher { model, settings, limits })))
    }

    pub(crate) fn session(&self) -> Result<&Session, Error> {
        let start = || Session::start(&self.allowance).map_err(Error);
        self.session.get_or_init(start).as_ref().map_err(Error::clone)
    }

    /// Workers that have started have the old allowance, so they are let go.
    fn allowing(mut self, change: impl FnOnce(&mut Allowance)) -> Self {
        change(&mut self.allowance);
        Self { session: OnceLock::new(), ..self }
    }
}
