//! `overtake check`

mod checker;

use crate::batch::Batch;
use crate::exit::{Exit, Failure};
use crate::expect::ExpectOptions;
use crate::format::{Format, Labels, Outline, Presenter};
use crate::inputs::{InputOptions, Inputs};
use crate::journal::Journal;
use crate::model::Models;
use crate::options::{SearchOptions, one_of};
use crate::session::Session;
use crate::shard::{self, Split};
use checker::Checker;
use overtake_engines::{Reduction, Settings, Share, Strategy};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake check SB.litmus                     its final states, and its verdict
  overtake check suite -m power,relaxed        two models side by side
  overtake check suite --name 'MP+*'           only some tests
  overtake check suite --format json > base.json
  overtake check suite --expect base.json      only what has changed";

const STRATEGIES: [Strategy; 3] = [Strategy::Ordered, Strategy::Partitioned, Strategy::Literal];

/// Find the final states of tests, and say whether their conditions can happen
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Built-in models or .toml files [default: power for PPC, tso for x86, relaxed for ML]
    #[arg(short, long, value_name = "MODEL[,MODEL]", value_delimiter = ',')]
    model: Vec<String>,

    /// How to write the results
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    inputs: InputOptions,

    /// The engine. All give the same final states
    #[arg(long, default_value = "ordered", value_parser = one_of(&STRATEGIES, strategy_name))]
    strategy: Strategy,

    /// Reductions to turn off, which changes no final state
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    #[arg(value_parser = one_of(&Reduction::ALL, Reduction::name))]
    without: Vec<Reduction>,

    #[command(flatten)]
    expect: ExpectOptions,

    #[command(flatten)]
    search: SearchOptions,

    /// Keep finished results in this journal, and skip those that it has
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    resume: Option<PathBuf>,

    /// Run only part I of N. `overtake merge` joins the parts
    #[arg(long, value_name = "I/N", value_parser = shard::parse, help_heading = "Long runs")]
    shard: Option<Share>,

    /// With --shard, split the search of each test, and not the list of tests
    #[arg(long, requires = "shard", conflicts_with_all = ["expect", "observed"], help_heading = "Long runs")]
    spread: bool,
}

fn strategy_name(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::Ordered => "ordered",
        Strategy::Partitioned => "partitioned",
        Strategy::Literal => "literal",
    }
}

impl Check {
    pub fn run(self) -> Result<Exit, Failure> {
        if self.spread && self.format != Format::Json {
            return Err(Failure::new("--spread needs --format json, for `overtake merge` to read"));
        }
        let models = Models::load(&self.model)?;
        let side_by_side = models.side_by_side();
        let mut inputs = Inputs::gather(&self.inputs.paths);
        let paths = inputs.paths().map(|path| path.to_string_lossy().into_owned());
        let expectations = self.expect.read(paths, !side_by_side.is_empty())?;
        let journal = self.resume.as_deref().map(Journal::open).transpose()?;
        let session = &Session::start(&self.search)?;
        self.inputs.filter.apply(&mut inputs, session)?;

        let settings = Settings {
            strategy: self.strategy,
            without: Reduction::ALL
                .into_iter()
                .filter(|reduction| self.without.contains(reduction))
                .collect(),
            share: self.shard.filter(|_| self.spread),
            ..self.search.settings()
        };
        let mut checker = Checker { session, inputs: &inputs, models, settings, journal, split: None };
        checker.split = self
            .shard
            .map(|share| Split::new(&inputs, share, self.spread, checker.models.len(), checker.run_digest()));

        let outline = Outline {
            tests: inputs.len(),
            is_whole: self.shard.is_none(),
            models: side_by_side,
            labels: &|| Labels::new(inputs.paths()),
        };
        let (presenter, mut sink) = Presenter::start(self.format, &outline, expectations)?;
        let batch = Batch { session, jobs: checker.tests(), noun: "tests", in_turn: false };
        let exit = batch.run(&mut sink, |job, page| {
            presenter.test(&mut checker.check(job)?, page);
            Ok(())
        })?;
        let is_whole_suite = outline.is_whole && !inputs.is_one_file() && exit == Exit::Success;
        Ok(exit.max(presenter.finish(sink, |name| is_whole_suite && self.inputs.filter.admits(name))?))
    }
}
