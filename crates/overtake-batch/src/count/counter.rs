//! Counts one test on one rung.

use crate::Session;
use crate::inputs::{Inputs, Loaded, Unread};
use crate::jobs::{Jobs, Sink};
use crate::model::{Choice, Models};
use crate::record::status_of;
use overtake_engines::Engine;
use overtake_engines::{Count, Reduction, Rung, Settings};
use overtake_litmus::Name;
use overtake_results::counts::CountRecord;
use overtake_results::{Exit, Failure, Page};
use overtake_search::Limits;
use std::time::{Duration, Instant};

pub(super) struct Counter<'a> {
    pub models: &'a Models,
    /// The rungs that were asked for by name, if any.
    pub named_rungs: &'a [Rung],
    pub settings: &'a Settings,
    pub session: &'a Session,
    pub inputs: &'a Inputs,
    /// How long a count may take, if the session has no limit.
    pub default_limit: Option<Duration>,
}

/// One way to count a test.
#[derive(Clone, Copy)]
pub(super) struct Way<'a> {
    pub choice: &'a Choice,
    pub rung: Rung,
    /// The reductions to turn off.
    pub without: &'a [Reduction],
}

impl Way<'_> {
    pub fn names_without(&self) -> Vec<Name> {
        self.without.iter().map(|reduction| reduction.name().into()).collect()
    }
}

impl<'a> Counter<'a> {
    pub fn rungs(&self) -> &'a [Rung] {
        if self.named_rungs.is_empty() { &Rung::ALL } else { self.named_rungs }
    }

    /// The way that was asked for on `rung` in a model, if any. A rung that was asked for by name is always
    /// tried, so that the user hears why it cannot be had.
    pub fn way(&self, choice: &'a Choice, rung: Rung) -> Option<Way<'a>> {
        let has = |rung: Rung| choice.model.traits().measures.contains(&rung.name());
        // The rungs that run the paper's own rules have no reductions to turn off.
        let is_reduced = matches!(rung, Rung::Ordered | Rung::Executions) || !has(Rung::Dag);
        let without = if is_reduced { &self.settings.without[..] } else { &[] };
        (!self.named_rungs.is_empty() || has(rung)).then_some(Way { choice, rung, without })
    }

    /// Runs `jobs_of_a_test` jobs for each test, and gives `job` the test's index and the job's own number.
    /// Those of a lone test take turns, so that each is timed with all cores and all the memory.
    pub fn run(
        &self,
        jobs_of_a_test: usize,
        job: impl Fn(usize, usize, &mut Page) + Sync,
    ) -> Result<Exit, Failure> {
        let (session, tests) = (self.session, self.inputs.len());
        let noun = if jobs_of_a_test == 1 { "tests" } else { "counts" };
        let name = &|job| self.inputs.file_stem(job / jobs_of_a_test);
        let jobs = Jobs { session, count: tests * jobs_of_a_test, noun, name, in_turn: tests == 1 };
        let mut sink = Sink::default();
        jobs.run(&mut sink, |index, page| {
            job(index / jobs_of_a_test, index % jobs_of_a_test, page);
            Ok(())
        })?;
        sink.flush()?;
        Ok(sink.tally.exit)
    }

    /// Counts a test. Its exit code and any error go to `page`.
    pub fn count(&self, loaded: &Loaded, way: Way, page: &mut Page) -> CountRecord {
        let Way { choice, rung, without } = way;
        let _span = tracing::info_span!("count", test = %loaded.test.name, rung = rung.name()).entered();
        let settings = &Settings { without: without.into(), ..self.settings.clone() };
        let search = |limits: Limits| {
            let deadline = limits.deadline.or_else(|| Some(Instant::now() + self.default_limit?));
            choice.model.count(&loaded.test, rung.name(), settings, Limits { deadline, ..limits })
        };
        let (count, time) = self.session.search(self.inputs.len(), |count: &Count| count.status, search);
        let record = CountRecord {
            name: loaded.test.name.clone(),
            path: loaded.source.path.to_string_lossy().into_owned(),
            model: Some(choice.name.clone()),
            strategy: Some(rung.name().into()),
            without: way.names_without(),
            ..match count {
                Ok(count) => figures(count, time),
                Err(error) => {
                    CountRecord { error: Some(loaded.source.render(&error)), ..CountRecord::default() }
                }
            }
        };
        reported(record, page)
    }

    /// The one record of a file that gave no test. Its exit code and its error go to `page`.
    pub fn unread(&self, unread: Unread, page: &mut Page) -> CountRecord {
        let (name, path) = (unread.name, unread.path.to_string_lossy().into_owned());
        let model = self.models.names().next().flatten();
        reported(
            CountRecord { name, path, model, error: Some(unread.message), ..CountRecord::default() },
            page,
        )
    }
}

pub(super) fn figures(count: Count, time: Duration) -> CountRecord {
    CountRecord {
        status: status_of(count.status),
        configurations: count.configurations,
        transitions: count.transitions,
        finals: count.finals,
        partitions: count.size.partitions,
        largest: count.size.largest,
        bytes: count.size.bytes,
        seconds: time.as_micros() as f64 / 1e6,
        configurations_per_second: (count.size.configurations as f64 / time.as_secs_f64().max(1e-6)) as u64,
        note: count.note,
        ..CountRecord::default()
    }
}

pub(super) fn reported(record: CountRecord, page: &mut Page) -> CountRecord {
    page.tally.exit = page.tally.exit.max(record.status.exit());
    record.error.iter().for_each(|error| page.tell(error));
    record
}
