//! `overtake fence`

use crate::compiler::CompilerOptions;
use crate::ending::Ending;
use crate::options::{ModelOption, SearchOptions};
use overtake::{Goal, Status, Test};
use overtake_batch::output;
use overtake_batch::programs::is_program;
use overtake_batch::programs::orders::Aim;
use overtake_results::{Exit, Failure};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake fence MP.litmus
  overtake fence MP.litmus --sc --format litmus > MP+fences.litmus
  overtake fence lock.c
  overtake fence lock.c --weaken --format diff | patch -p0";

/// Find the cheapest barriers that make a test's condition unreachable, or the right orders for a C program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Fence {
    /// The test or the program, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    model: ModelOption,

    /// Leave only the final states of sc, whatever the condition
    #[arg(long)]
    sc: bool,

    /// Remove every run that hangs, whatever the condition
    #[arg(long, conflicts_with = "sc")]
    hang: bool,
    /// For a correct C program, find orders that are still correct, and of which none can be weakened
    #[arg(long, conflicts_with_all = ["sc", "hang"])]
    weaken: bool,
    #[command(flatten)]
    compiler: CompilerOptions,

    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// The barriers, and where they go
    Text,
    /// The test with the barriers in it
    Litmus,
    /// For a C program: the orders
    Json,
    /// For a C program: a patch
    Diff,
}

impl Fence {
    pub fn run(mut self) -> Ending {
        if is_program(&self.file) {
            if self.sc || matches!(self.format, Format::Litmus) {
                return Err(Failure::new(
                    "--sc and --format litmus are for a litmus test, and this is a C program",
                )
                .into());
            }
            let (compiler, aim) = (
                self.compiler.compiler(&self.model.cat.include),
                if self.weaken { Aim::Weaken } else { Aim::Mend },
            );
            return super::program::fence(
                &self.file,
                &compiler,
                self.model.model.as_deref(),
                aim,
                self.format,
                &self.search,
            );
        } else if self.weaken || matches!(self.format, Format::Json | Format::Diff) {
            return Err(Failure::new(
                "--weaken and the formats json and diff are for a C program, and this is a litmus test",
            )
            .into());
        }
        let test = Test::read(&self.file)?;
        let model = self.model.load(&test, &mut self.search)?;
        let checker = self.search.checker()?;
        let advice = if self.sc {
            checker.fence_to_sc(&test, &model)?
        } else if self.hang {
            checker.fence_hang(&test, &model)?
        } else {
            checker.fence(&test, &model, Goal::Condition)?
        };

        let (words, is_proved) = (advice.to_string(), advice.status() == Status::Complete);
        match (self.format, advice.fenced_test()) {
            (_, None) if !is_proved => output::tell(&words),
            (Format::Text, _) => output::print(words)?,
            (_, Some(fenced)) => {
                output::print(fenced)?;
                if !is_proved || advice.hangs() {
                    output::tell(&format!("{}\n", words.lines().next().unwrap_or_default()));
                }
            }
            (_, None) => {
                output::tell(&words);
                return Ok(Exit::Differs);
            }
        }
        Ok(if is_proved { Exit::Success } else { Exit::CutShort })
    }
}
