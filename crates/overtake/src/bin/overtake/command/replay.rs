//! `overtake replay`

use crate::ending::Ending;
use overtake::{Checker, Test, Witness};
use overtake_batch::output;
use overtake_results::Exit;
use std::path::PathBuf;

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
}

impl Replay {
    pub fn run(self) -> Ending {
        let (test, witness) = (Test::read(&self.file)?, Witness::read(&self.witness)?);
        let replay = Checker::new().threads(1).replay(&test, &witness)?;
        output::print(replay.to_string())?;
        Ok(if replay.is_accepted() { Exit::Success } else { Exit::Differs })
    }
}
