//! `overtake count`

mod row;
mod table;

use crate::batch::{Batch, Page, Sink};
use crate::exit::{Exit, Failure};
use crate::format::json_line;
use crate::inputs::{InputOptions, Inputs, Loaded};
use crate::model::{Choice, ModelOption, Models};
use crate::options::{SearchOptions, one_of};
use crate::output;
use crate::session::Session;
use crate::style::Palette;
use overtake_engines::{self as engines, Model, Rung, Settings};
use row::Row;

const EXAMPLES: &str = "\
Examples:
  overtake count SB.litmus -m relaxed          every rung of the paper's ladder
  overtake count suite --strategy ordered --format csv";

/// Measure the state spaces of tests
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Count {
    #[command(flatten)]
    model: ModelOption,

    /// The rungs to measure [default: all that the model has]
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',', value_parser = one_of(&Rung::ALL, Rung::name))]
    strategy: Vec<Rung>,

    /// How to write the counts
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    inputs: InputOptions,

    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A table for each test
    Text,
    /// An object on each line
    Json,
    /// A row for each test and rung
    Csv,
}

impl Count {
    pub fn run(self) -> Result<Exit, Failure> {
        let models = Models::load(self.model.model.as_slice())?;
        let mut inputs = Inputs::gather(&self.inputs.paths);
        let session = &Session::start(&self.search)?;
        self.inputs.filter.apply(&mut inputs, session)?;
        let palette = Palette::for_stdout();
        let counter = Counter {
            command: &self,
            session,
            tests: inputs.len(),
            models,
            settings: self.search.settings(),
            palette,
        };
        if let Format::Csv = self.format {
            output::print(row::csv_header())?;
        }
        // Each rung is a job, so that its row appears when it is done. Those of a lone test take turns,
        // so that each is timed with all cores and all the memory.
        let rungs = counter.rungs().len();
        let batch = Batch { session, jobs: inputs.len() * rungs, noun: "counts", in_turn: inputs.len() == 1 };
        let mut sink = Sink::default();
        let exit = batch.run(&mut sink, |job, page| {
            match inputs.load(job / rungs) {
                Ok(loaded) => counter.count(&loaded, job % rungs, page),
                Err(unread) if job % rungs == 0 => {
                    counter.write(&Row::unread(&unread, counter.models.names().next().flatten()), page);
                }
                Err(_) => {}
            }
            Ok(())
        })?;
        sink.flush()?;
        Ok(exit.max(sink.tally.exit))
    }
}

struct Counter<'a> {
    command: &'a Count,
    session: &'a Session,
    tests: usize,
    models: Models,
    settings: Settings,
    palette: Palette,
}

impl Counter<'_> {
    fn rungs(&self) -> &[Rung] {
        if self.command.strategy.is_empty() { &Rung::ALL } else { &self.command.strategy }
    }

    /// A rung that was asked for by name is always tried, so that the user hears why it cannot be had.
    fn is_wanted(&self, rung: Rung, model: &Model) -> bool {
        !self.command.strategy.is_empty() || model.traits().rungs.contains(&rung)
    }

    fn count(&self, loaded: &Loaded, position: usize, page: &mut Page) {
        let (rung, choice) = (self.rungs()[position], &self.models.for_arch(loaded.test.arch)[0]);
        let Choice { model, name, .. } = choice;
        let row = Row::of(loaded, name, rung);
        if position == 0 && matches!(self.command.format, Format::Text) {
            table::heading(&row, self.palette, &mut page.text);
        }
        if !self.is_wanted(rung, model) {
            return;
        }
        let _span = tracing::info_span!("count", test = %loaded.test.name, rung = rung.name()).entered();
        let (count, time) = self.session.search(
            self.tests,
            |count: &engines::Count| count.status,
            |limits| engines::count(&loaded.test, model, rung, &self.settings, limits),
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
        match self.command.format {
            Format::Text => table::row(row, self.palette, &mut page.text),
            Format::Json => page.text.push_str(&json_line(row)),
            Format::Csv => page.text.push_str(&row.csv()),
        }
    }
}
