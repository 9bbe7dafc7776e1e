//! Measures the state spaces of a batch of tests, and prints them.

mod row;
mod table;

use crate::inputs::{Inputs, Loaded, NameFilter};
use crate::jobs::{Jobs, Sink};
use crate::model::{Choice, Models};
use crate::{Session, output};
use overtake_engines::{self as engines, Model, Rung, Settings};
use overtake_results::style::Palette;
use overtake_results::{Exit, Failure, Page, json_line};
use row::Row;

/// How to count a batch of tests.
pub struct CountPlan {
    /// Which of the tests are wanted.
    pub filter: NameFilter,
    /// The model.
    pub models: Models,
    /// The rungs to measure. With none, all that the model has.
    pub rungs: Vec<Rung>,
    /// The options of each search.
    pub settings: Settings,
    /// How to write the counts.
    pub format: CountFormat,
}

/// A way to write counts.
#[derive(Clone, Copy)]
pub enum CountFormat {
    /// A table for each test.
    Text,
    /// An object on each line.
    Json,
    /// A row for each test and rung.
    Csv,
}

impl CountPlan {
    /// Counts `inputs`, and prints each count once those before it are out.
    pub fn print(&self, mut inputs: Inputs, session: &Session) -> Result<Exit, Failure> {
        self.filter.apply(&mut inputs, session)?;
        let counter = Counter { plan: self, session, tests: inputs.len(), palette: Palette::for_stdout() };
        if let CountFormat::Csv = self.format {
            output::print(row::csv_header())?;
        }
        // Each rung is a job, so that its row appears when it is done. Those of a lone test take turns,
        // so that each is timed with all cores and all the memory.
        let rungs = counter.rungs().len();
        let jobs = Jobs {
            session,
            count: inputs.len() * rungs,
            noun: "counts",
            name: &|job| inputs.file_stem(job / rungs),
            in_turn: inputs.len() == 1,
        };
        let mut sink = Sink::default();
        jobs.run(&mut sink, |job, page| {
            match inputs.load(job / rungs) {
                Ok(loaded) => counter.count(&loaded, job % rungs, page),
                Err(unread) if job % rungs == 0 => {
                    counter.write(&Row::unread(&unread, self.models.names().next().flatten()), page);
                }
                Err(_) => {}
            }
            Ok(())
        })?;
        sink.flush()?;
        Ok(sink.tally.exit)
    }
}

struct Counter<'a> {
    plan: &'a CountPlan,
    session: &'a Session,
    tests: usize,
    palette: Palette,
}

impl Counter<'_> {
    fn rungs(&self) -> &[Rung] {
        if self.plan.rungs.is_empty() { &Rung::ALL } else { &self.plan.rungs }
    }

    /// A rung that was asked for by name is always tried, so that the user hears why it cannot be had.
    fn is_wanted(&self, rung: Rung, model: &Model) -> bool {
        !self.plan.rungs.is_empty() || model.traits().rungs.contains(&rung)
    }

    fn count(&self, loaded: &Loaded, position: usize, page: &mut Page) {
        let (rung, choice) = (self.rungs()[position], &self.plan.models.for_arch(loaded.test.arch)[0]);
        let Choice { model, name, .. } = choice;
        let row = Row::of(loaded, name, rung);
        if position == 0 && matches!(self.plan.format, CountFormat::Text) {
            table::heading(&row, self.palette, &mut page.text);
        }
        if !self.is_wanted(rung, model) {
            return;
        }
        let _span = tracing::info_span!("count", test = %loaded.test.name, rung = rung.name()).entered();
        let (count, time) = self.session.search(
            self.tests,
            |count: &engines::Count| count.status,
            |limits| engines::count(&loaded.test, model, rung, &self.plan.settings, limits),
        );
        let row = match count {
            Ok(count) => row.with_count(count, time),
            Err(error) => Row { error: Some(loaded.source.render(&error)), ..row },
        };
        self.write(&row, page);
    }

    fn write(&self, row: &Row, page: &mut Page) {
        page.tally.exit = page.tally.exit.max(row.status.exit());
        row.error.iter().for_each(|error| page.tell(error));
        match self.plan.format {
            CountFormat::Text => table::row(row, self.palette, &mut page.text),
            CountFormat::Json => page.text.push_str(&json_line(row)),
            CountFormat::Csv => page.text.push_str(&row.csv()),
        }
    }
}
