//! Measures the state spaces of a batch of tests, and prints them.

mod counter;
mod programs;
mod shown;
mod stored;

use crate::Session;
use crate::inputs::{Inputs, NameFilter};
use crate::model::Models;
use counter::Counter;
use overtake_engines::{Rung, Settings};
use overtake_results::counts::CsvColumns;
use overtake_results::{Exit, Failure, json_line};

/// How to count a batch of tests.
pub struct CountPlan {
    /// Which of the tests are wanted.
    pub filter: NameFilter,
    /// The models.
    pub models: Models,
    /// How whole programs are compiled.
    pub compiler: crate::programs::Compiler,
    /// The rungs to measure. With none, all that each model has.
    pub rungs: Vec<Rung>,
    /// The options of each search.
    pub settings: Settings,
    /// How to write the counts.
    pub format: CountFormat,
}

/// A way to write counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CountFormat {
    /// A table, and a summary.
    Text,
    /// An object on each line.
    Json,
    /// A row for each test, model and rung.
    Csv,
    /// A plot.
    Svg,
}

impl CountPlan {
    /// Counts `inputs`, and prints each count once those before it are out.
    pub fn print(&self, mut inputs: Inputs, session: &Session) -> Result<Exit, Failure> {
        self.filter.apply(&mut inputs, session)?;
        let Self { models, rungs, settings, .. } = self;
        let counter =
            Counter { models, named_rungs: rungs, settings, session, inputs: &inputs, default_limit: None };
        if (0..inputs.len()).all(|index| inputs.program(index).is_some()) {
            return programs::print(self, &counter);
        }
        match self.format {
            CountFormat::Text => shown::print_text(counter),
            CountFormat::Svg => shown::print_plot(counter),
            CountFormat::Json => stored::print(&counter, "", json_line),
            CountFormat::Csv => {
                let columns = CsvColumns::new(!settings.without.is_empty());
                stored::print(&counter, &columns.header(), |record| columns.line(record))
            }
        }
    }
}
