//! `overtake compare`

use crate::ending::Ending;
use overtake_batch::output;
use overtake_results::compare::Comparison;
use overtake_results::read::read_some;
use overtake_results::style::Palette;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake compare yesterday.json today.json
  overtake compare herd7.log.gz ours.json";

/// Show what differs between two stored results
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// Our JSON, or a log of herd7 or litmus7, plain or gzipped
    before: PathBuf,
    /// The same, for the other run
    after: PathBuf,
}

impl Compare {
    pub fn run(self) -> Ending {
        let (before, after) = (read_some(&self.before)?, read_some(&self.after)?);
        let comparison = Comparison::new(before, after, Palette::for_stdout());
        output::print(&comparison.text)?;
        Ok(comparison.exit)
    }
}
