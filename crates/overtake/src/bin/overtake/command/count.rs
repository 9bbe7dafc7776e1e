//! `overtake count`

use crate::compiler::CompilerOptions;
use crate::ending::Ending;
use crate::options::{CatFlags, InputOptions, SearchOptions, one_of};
use overtake_batch::count::{CountFormat, CountPlan};
use overtake_batch::inputs::Inputs;
use overtake_batch::model::Models;
use overtake_engines::{Reduction, Rung, Settings};

const EXAMPLES: &str = "\
In a table or a plot of several tests, each count stops after 1 s, or 10 s with
--strategy, unless --timeout says otherwise. JSON and CSV have no such limit.

Examples:
  overtake count SB.litmus -m relaxed          every rung of the paper's ladder
  overtake count suite --strategy executions   a size that no reduction changes
  overtake count suite -m sc,tso --strategy dag
  overtake count suite --strategy ordered --without commute
  overtake count suite --format svg > sizes.svg";

/// Measure the state spaces of tests
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Count {
    /// Built-in models, or .toml, .cat or .cfg files, side by side [default: the usual one for each test's language]
    #[arg(short, long, value_name = "MODEL[,MODEL]", value_delimiter = ',')]
    model: Vec<String>,

    #[command(flatten)]
    cat: CatFlags,

    /// The rungs to measure, or the executions that the model allows [default: all the rungs that it has]
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',', value_parser = one_of(&Rung::NAMED, Rung::name))]
    strategy: Vec<Rung>,

    /// Turn these reductions off. Text and plots also show the counts with them
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',', value_parser = one_of(&Reduction::ALL, Reduction::name))]
    without: Vec<Reduction>,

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

    #[command(flatten)]
    compiler: CompilerOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A table, with the cheap rungs first
    Text,
    /// An object on each line
    Json,
    /// A row for each test, model and rung
    Csv,
    /// A plot on a log scale
    Svg,
}

impl Count {
    pub fn run(mut self) -> Ending {
        let (words, options) = self.cat.resolve(&self.model, &mut self.search)?;
        let plan = CountPlan {
            filter: self.inputs.filter.into(),
            models: Models::load(&words, &options)?,
            compiler: self.compiler.compiler(&options.folders),
            rungs: self.strategy,
            settings: Settings { without: self.without, visits_all: self.visit, ..self.search.settings() },
            format: match self.format {
                Format::Text => CountFormat::Text,
                Format::Json => CountFormat::Json,
                Format::Csv => CountFormat::Csv,
                Format::Svg => CountFormat::Svg,
            },
        };
        let inputs = Inputs::gather(&self.inputs.paths);
        Ok(plan.print(inputs, &self.search.session()?)?)
    }
}
