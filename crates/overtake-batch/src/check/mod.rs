//! Checks a batch of tests, and either prints the results as they come or returns them.

mod digests;
mod plan;
mod program;
mod resume;
mod run;

use crate::inputs::Inputs;
use crate::jobs::{Jobs, Sink};
use crate::{Session, print};
use overtake_results::expect::{Criteria, Expectations};
use overtake_results::format::{Format, Labels, Outline, Presenter};
use overtake_results::style::Palette;
use overtake_results::{Exit, Failure, Page, Record};
pub use plan::{CheckPlan, strategy_name};
use run::CheckRun;
use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

/// The values of final states from which their text matters to the memory budget, and what each takes.
const MANY_VALUES: usize = 10_000;
const BYTES_PER_VALUE: usize = 16;

impl CheckPlan {
    /// Reads what the results of `inputs` are to be set against.
    pub fn expectations(&self, criteria: &Criteria, inputs: &Inputs) -> Result<Expectations, Failure> {
        let paths = inputs.paths().map(|path| path.to_string_lossy().into_owned());
        criteria.read(paths, self.models.len() > 1)
    }

    /// Checks `inputs`, and prints each result once those before it are out.
    pub fn print(
        &self,
        mut inputs: Inputs,
        session: &Session,
        format: Format,
        expectations: Expectations,
    ) -> Result<Exit, Failure> {
        self.filter.apply(&mut inputs, session)?;
        let outline = Outline {
            tests: inputs.len(),
            is_whole: self.shard.is_none_or(|shard| shard.of == 1),
            models: self.models.side_by_side(),
            palette: Palette::for_stdout(),
            labels: &|| Labels::new(inputs.paths()),
        };
        let presenter = Presenter::new(format, &outline, expectations)?;
        let run = CheckRun::new(self, &inputs, session, presenter.needs_hashes())?;
        let mut sink = print::start(&presenter)?;
        let last = OnceLock::new();
        let not_run =
            for_each_test(&run, session, &mut sink, |job, mut records, page| match job + 1 < run.tests() {
                true => presenter.test(&mut records, page),
                false => _ = last.set(records),
            })?;
        for job in not_run.iter().cloned().flatten().filter(|_| presenter.needs_tests_not_run()) {
            let mut page = Page::default();
            presenter.test(&mut run.not_run(job), &mut page);
            sink.take(page)?;
        }
        let is_whole_suite = self.shard.is_none() && !inputs.is_one_file() && not_run.is_empty();
        let covers = |name: &str| is_whole_suite && self.filter.admits(name);
        print::finish(&presenter, sink, last.into_inner(), covers)
    }

    /// Checks `inputs`, and returns the results in their order. It prints nothing.
    pub fn collect(&self, mut inputs: Inputs, session: &Session) -> Result<Vec<Record>, Failure> {
        self.filter.apply(&mut inputs, session)?;
        let run = CheckRun::new(self, &inputs, session, true)?;
        let tests = Mutex::new(vec![Vec::new(); run.tests()]);
        let not_run = for_each_test(&run, session, &mut Sink::silent(), |job, records, _| {
            tests.lock().unwrap_or_else(PoisonError::into_inner)[job] = records;
        })?;
        if !not_run.is_empty() {
            return Err(Failure::new("the batch was interrupted before all its tests were run"));
        }
        Ok(tests.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().flatten().collect())
    }
}

/// Has the workers check the tests, and call `take` with the position and the results of each.
/// Returns the positions of those that an interruption left undone.
fn for_each_test(
    run: &CheckRun,
    session: &Session,
    sink: &mut Sink,
    take: impl Fn(usize, Vec<Record>, &mut Page) + Sync,
) -> Result<Vec<Range<usize>>, Failure> {
    let jobs =
        Jobs { session, count: run.tests(), noun: "tests", name: &|job| run.name(job), in_turn: false };
    jobs.run(sink, |job, page| {
        let records = run.check(job)?;
        // Other searches must leave room for the text of very many states.
        let values: usize =
            records.iter().map(|record| record.states.len() * record.states.places.len()).sum();
        let _room = (values > MANY_VALUES).then(|| session.resources.reserve(values * BYTES_PER_VALUE));
        take(job, records, page);
        Ok(())
    })
}
