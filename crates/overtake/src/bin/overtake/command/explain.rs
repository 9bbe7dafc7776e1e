//! `overtake explain`

use crate::compiler::CompilerOptions;
use crate::ending::Ending;
use crate::options::{ModelOption, SearchOptions};
use overtake::{Goal, Status, Test};
use overtake_batch::output;
use overtake_batch::programs::is_program;
use overtake_results::{Exit, Failure};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake explain MP.litmus
  overtake explain MP.litmus -m relaxed --outcome '1:r1=0 /\\ 1:r3=1'
  overtake explain wakeup.litmus --hang
  overtake explain MP.litmus --format svg > MP.svg";

/// Show a run that reaches a test's condition, or say what forbids it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Explain {
    /// The test or C program, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    model: ModelOption,

    /// What to reach in place of the condition: a proposition, or a final state as check prints it
    #[arg(long, value_name = "CONDITION")]
    outcome: Option<String>,

    /// Show a run in which a thread spins for ever, and name the loop
    #[arg(long, conflicts_with = "outcome")]
    hang: bool,
    /// Show a run that raises this flag of the model, such as data-race or undefined, and the events that do
    #[arg(long, value_name = "NAME", conflicts_with_all = ["outcome", "hang"])]
    flag: Option<String>,

    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    search: SearchOptions,

    #[command(flatten)]
    compiler: CompilerOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// The run, step by step
    Text,
    /// The witness that replay reads
    Json,
    /// The picture, for Graphviz
    Dot,
    /// The picture
    Svg,
}

impl Explain {
    pub fn run(mut self) -> Ending {
        if is_program(&self.file) {
            if self.outcome.is_some() || self.hang || self.flag.is_some() {
                return Err(Failure::new(
                    "a C program is explained by its first fault: leave out --outcome, --hang and --flag",
                )
                .into());
            }
            let compiler = self.compiler.compiler(&self.model.cat.include);
            return super::program::explain(
                &self.file,
                &compiler,
                self.model.model.as_deref(),
                self.format,
                &self.search,
            );
        }
        let test = Test::read(&self.file)?;
        let model = self.model.load(&test, &mut self.search)?;
        let goal = self.outcome.as_deref().map_or(Goal::Condition, Goal::Outcome);
        let checker = self.search.checker()?;
        let explanation = if self.hang {
            checker.explain_hang(&test, &model)?
        } else if let Some(flag) = &self.flag {
            checker.explain_flag(&test, &model, flag)?
        } else {
            checker.explain(&test, &model, goal)?
        };
        output::print(match self.format {
            Format::Text => explanation.to_string(),
            Format::Json => explanation.to_json(),
            Format::Dot => explanation.to_dot(),
            Format::Svg => explanation.to_svg(),
        })?;
        if self.format != Format::Text && explanation.can_happen() != Some(true) {
            output::tell(&explanation.to_string());
        }
        Ok(if explanation.status() == Status::Complete { Exit::Success } else { Exit::CutShort })
    }
}
