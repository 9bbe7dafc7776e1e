//! `overtake fence`

use crate::ending::Ending;
use crate::options::{ModelOption, SearchOptions};
use overtake::{Goal, Status, Test};
use overtake_batch::output;
use overtake_results::Exit;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake fence MP.litmus
  overtake fence MP.litmus --sc --format litmus > MP+fences.litmus";

/// Find the cheapest barriers that make a test's condition unreachable
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Fence {
    /// The test, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    model: ModelOption,

    /// Leave only the final states of sc, whatever the condition
    #[arg(long)]
    sc: bool,

    /// Remove every run that hangs, whatever the condition
    #[arg(long, conflicts_with = "sc")]
    hang: bool,

    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The barriers, and where they go
    Text,
    /// The test with the barriers in it
    Litmus,
}

impl Fence {
    pub fn run(mut self) -> Ending {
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
            (Format::Litmus, Some(fenced)) => {
                output::print(fenced)?;
                if !is_proved || advice.hangs() {
                    output::tell(&format!("{}\n", words.lines().next().unwrap_or_default()));
                }
            }
            (Format::Litmus, None) => {
                output::tell(&words);
                return Ok(Exit::Differs);
            }
        }
        Ok(if is_proved { Exit::Success } else { Exit::CutShort })
    }
}
