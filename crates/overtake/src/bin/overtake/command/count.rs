//! `overtake count`

use crate::ending::Ending;
use crate::options::{InputOptions, ModelOption, SearchOptions, one_of};
use overtake_batch::count::{CountFormat, CountPlan};
use overtake_batch::inputs::Inputs;
use overtake_batch::model::Models;
use overtake_engines::{Rung, Settings};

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

    /// Visit each configuration of `dag`, which gives the same count far more slowly
    #[arg(long)]
    visit: bool,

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
    pub fn run(self) -> Ending {
        let plan = CountPlan {
            filter: self.inputs.filter.into(),
            models: Models::load(self.model.model.as_slice(), &self.model.cat.options())?,
            rungs: self.strategy,
            settings: Settings { visits_all: self.visit, ..self.search.settings() },
            format: match self.format {
                Format::Text => CountFormat::Text,
                Format::Json => CountFormat::Json,
                Format::Csv => CountFormat::Csv,
            },
        };
        let inputs = Inputs::gather(&self.inputs.paths);
        Ok(plan.print(inputs, &self.search.session()?)?)
    }
}
