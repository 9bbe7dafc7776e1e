//! `overtake replay`

use crate::exit::{Exit, Failure};
use crate::output;
use crate::source::Source;
use overtake_engines::STACK_BYTES;
use overtake_explain::text;
use overtake_explain::witness::{MOST_BYTES, Witness};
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
    pub fn run(self) -> Result<Exit, Failure> {
        let source = Source::read(&self.file)?;
        let test = source.test()?;
        let file = Source::read_up_to(&self.witness, MOST_BYTES)?;
        let witness = Witness::parse(&file.text).map_err(|error| file.failure(&error))?;
        let model = witness.model().map_err(|error| file.failure(&error))?;

        let worker = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(STACK_BYTES).build();
        let worker = worker.map_err(|cause| Failure::new(format!("cannot start a thread: {cause}")))?;
        let result =
            worker.install(|| witness.replay(&test, &model)).map_err(|error| source.failure(&error))?;
        output::print(text::replay(&witness, &result))?;
        Ok(if result.is_ok() { Exit::Success } else { Exit::Differs })
    }
}
