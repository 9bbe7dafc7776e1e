//! `overtake replay`

use crate::ending::Ending;
use crate::options::{SearchOptions, parse_seconds, parse_size};
use overtake::{Status, Test, Witness};
use overtake_batch::output;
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
    /// The test
    file: PathBuf,

    /// What explain --format json wrote, or - for standard input
    witness: PathBuf,

    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// The memory that the run may take, such as 200M or 4G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    memory: Option<usize>,
}

impl Replay {
    pub fn run(self) -> Ending {
        let (test, witness) = (Test::read(&self.file)?, Witness::read(&self.witness)?);
        let limits =
            SearchOptions { jobs: Some(1), timeout: self.timeout, memory: self.memory, unroll: None };
        let replay = limits.checker()?.replay(&test, &witness)?;
        output::print(replay.to_string())?;
        Ok(match replay.status() {
            Status::Complete if replay.is_accepted() => Exit::Success,
            Status::Complete => Exit::Differs,
            _ => Exit::CutShort,
        })
    }
}
