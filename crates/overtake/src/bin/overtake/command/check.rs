//! `overtake check`

use crate::compiler::CompilerOptions;
use crate::ending::Ending;
use crate::options::{CatFlags, ExpectOptions, InputOptions, SearchOptions, format_parser, one_of};
use overtake_batch::check::{CheckPlan, strategy_name};
use overtake_batch::inputs::Inputs;
use overtake_batch::model::Models;
use overtake_engines::{Reduction, Settings, Share, Strategy};
use overtake_results::Failure;
use overtake_results::format::Format;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake check SB.litmus                            its final states, and its verdict
  overtake check lock.c -DN=3                         the first fault of a C program, or that it has none
  overtake check suite -m power,relaxed               two models side by side
  overtake check suite --name 'MP+*'                  only some tests
  overtake check suite --expect base.json --accept    start or refresh a baseline
  overtake check suite --expect base.json             only what has changed";

const STRATEGIES: [Strategy; 3] = [Strategy::Ordered, Strategy::Partitioned, Strategy::Literal];

/// Find the final states of tests, and say whether their conditions can happen
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Built-in models, or .toml, .cat or .cfg files [default: that of the test's architecture, rc11 for C, or relaxed for ML]
    #[arg(short, long, value_name = "MODEL[,MODEL]", value_delimiter = ',')]
    model: Vec<String>,

    #[command(flatten)]
    cat: CatFlags,

    /// How to write the results
    #[arg(long, default_value = "text", value_parser = format_parser())]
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

    /// End a search once its verdict is Sometimes, with the states found so far
    #[arg(long, conflicts_with_all = ["observed", "accept"])]
    first: bool,
    /// Find only the verdict and the flags, and list no states
    #[arg(long, conflicts_with_all = ["first", "observed", "accept", "spread"])]
    verdict: bool,

    #[command(flatten)]
    expect: ExpectOptions,

    #[command(flatten)]
    search: SearchOptions,

    /// Keep finished results in this journal, and skip those that it has
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    resume: Option<PathBuf>,

    /// Run only part I of N. `overtake merge` joins the parts
    #[arg(long, value_name = "I/N", value_parser = parse_shard, help_heading = "Long runs")]
    #[arg(conflicts_with = "accept")]
    shard: Option<Share>,

    /// With --shard, split the search of each test, and not the list of tests
    #[arg(long, requires = "shard", conflicts_with_all = ["expect", "observed"], help_heading = "Long runs")]
    spread: bool,

    #[command(flatten)]
    compiler: CompilerOptions,
}

impl Check {
    pub fn run(mut self) -> Ending {
        let (words, options) = self.cat.resolve(&self.model, &mut self.search)?;
        if self.spread && self.format.name != "json" {
            return Err(Failure::new("--spread needs --format json, for `overtake merge` to read").into());
        }
        let plan = CheckPlan {
            filter: self.inputs.filter.into(),
            models: Models::load(&words, &options)?,
            compiler: self.compiler.compiler(&options.folders),
            settings: Settings {
                strategy: self.strategy,
                without: self.without,
                first: self.first,
                verdict: self.verdict,
                ..self.search.settings()
            },
            journal: self.resume,
            shard: self.shard,
            spread: self.spread,
            compilation: None,
        };
        let inputs = Inputs::gather(&self.inputs.paths);
        let expectations = plan.expectations(&self.expect.into(), &inputs)?;
        if (self.first || self.verdict) && (expectations.needs_states() || self.format.name == "baseline") {
            let flag = if self.first { "--first" } else { "--verdict" };
            return Err(Failure::new(format!(
                "a baseline has every final state, so {flag} goes only with a kinds file"
            ))
            .into());
        }
        Ok(plan.print(inputs, &self.search.session()?, self.format, expectations)?)
    }
}

/// Reads `I/N`, where shards count from 1.
fn parse_shard(text: &str) -> Result<Share, &'static str> {
    let numbers = text.split_once('/').and_then(|(index, of)| index.parse().ok().zip(of.parse().ok()));
    match numbers.ok_or("expected I/N, such as 2/8")? {
        (index, of) if (1..=of).contains(&index) => Ok(Share { index: index - 1, of }),
        _ => Err("shards count from 1 to N"),
    }
}
