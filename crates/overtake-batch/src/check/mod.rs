//! Checks a batch of tests, and either prints the results as they come or returns them.

mod plan;
mod run;

use crate::inputs::Inputs;
use crate::jobs::{Jobs, Sink};
use crate::{Session, print};
use overtake_results::expect::{Expectations, ExpectedFiles};
use overtake_results::format::{Format, Labels, Outline, Presenter};
use overtake_results::style::Palette;
use overtake_results::{Exit, Failure, Page, Record};
pub use plan::{CheckPlan, strategy_name};
use run::CheckRun;
use std::sync::{Mutex, PoisonError};

impl CheckPlan {
    /// Reads what the results of `inputs` are to be set against.
    pub fn expectations(&self, files: &ExpectedFiles, inputs: &Inputs) -> Result<Expectations, Failure> {
        let paths = inputs.paths().map(|path| path.to_string_lossy().into_owned());
        files.read(paths, self.models.len() > 1)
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
        let run = CheckRun::new(self, &inputs, session)?;
        let outline = Outline {
            tests: inputs.len(),
            is_whole: self.shard.is_none(),
            models: self.models.side_by_side(),
            palette: Palette::for_stdout(),
            labels: &|| Labels::new(inputs.paths()),
        };
        let presenter = Presenter::new(format, &outline, expectations)?;
        let mut sink = print::start(&presenter)?;
        let exit = for_each_test(&run, session, &mut sink, |_, mut records, page| {
            presenter.test(&mut records, page);
        })?;
        let is_whole_suite = outline.is_whole && !inputs.is_one_file() && exit == Exit::Success;
        let covers = |name: &str| is_whole_suite && self.filter.admits(name);
        Ok(exit.max(print::finish(&presenter, sink, covers)?))
    }

    /// Checks `inputs`, and returns the results in their order. It prints nothing.
    pub fn collect(&self, mut inputs: Inputs, session: &Session) -> Result<Vec<Record>, Failure> {
        self.filter.apply(&mut inputs, session)?;
        let run = CheckRun::new(self, &inputs, session)?;
        let tests = Mutex::new(vec![Vec::new(); run.tests()]);
        let exit = for_each_test(&run, session, &mut Sink::silent(), |job, records, _| {
            tests.lock().unwrap_or_else(PoisonError::into_inner)[job] = records;
        })?;
        if exit != Exit::Success {
            return Err(Failure::new("the batch was interrupted before all its tests were run"));
        }
        Ok(tests.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().flatten().collect())
    }
}

/// Has the workers check the tests, and call `take` with the position and the results of each.
fn for_each_test(
    run: &CheckRun,
    session: &Session,
    sink: &mut Sink,
    take: impl Fn(usize, Vec<Record>, &mut Page) + Sync,
) -> Result<Exit, Failure> {
    let jobs = Jobs { session, count: run.tests(), noun: "tests", in_turn: false };
    jobs.run(sink, |job, page| run.check(job).map(|records| take(job, records, page)))
}
