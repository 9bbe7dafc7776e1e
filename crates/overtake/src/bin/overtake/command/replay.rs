//! `overtake replay`

use crate::compiler::CompilerOptions;
use crate::ending::Ending;
use crate::options::{SearchOptions, parse_seconds, parse_size};
use overtake::{Status, Test, Witness};
use overtake_batch::output;
use overtake_batch::programs::is_program;
use overtake_results::Exit;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  overtake explain MP.litmus --format json > MP.json
  overtake replay MP.litmus MP.json";

/// Check a witness against a test and the rules of its model, with no search
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Replay {
    /// The test or C program
    file: PathBuf,

    /// What explain --format json wrote, or - for standard input
    witness: PathBuf,

    /// A folder in which to look for the headers of a C program. May be repeated
    #[arg(short = 'I', long, value_name = "DIR")]
    include: Vec<PathBuf>,

    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// The memory that the run may take, such as 200M or 4G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    memory: Option<usize>,

    #[command(flatten)]
    compiler: CompilerOptions,
}

impl Replay {
    pub fn run(self) -> Ending {
        let limits =
            SearchOptions { jobs: Some(1), timeout: self.timeout, memory: self.memory, unroll: None };
        if is_program(&self.file) {
            return super::program::replay(
                &self.file,
                &self.compiler.compiler(&self.include),
                &self.witness,
                &limits,
            );
        }
        let (test, witness) = (Test::read(&self.file)?, Witness::read(&self.witness)?);
        let replay = limits.checker()?.replay(&test, &witness)?;
        output::print(replay.to_string())?;
        Ok(match replay.status() {
            Status::Complete if replay.is_accepted() => Exit::Success,
            Status::Complete => Exit::Differs,
            _ => Exit::CutShort,
        })
    }
}
