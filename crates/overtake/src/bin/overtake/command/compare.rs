//! `overtake compare`

use crate::ending::Ending;
use overtake_batch::output;
use overtake_results::compare::Comparison;
use overtake_results::counts;
use overtake_results::read::{ResultsFile, some};
use overtake_results::style::Palette;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake compare yesterday.json today.json
  overtake compare herd7.log.gz ours.json
  overtake compare counts-yesterday.json counts-today.json";

/// Show what differs between two stored results, or two stored counts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// Our JSON, the CSV of `count`, or a log of herd7 or litmus7, plain or gzipped
    before: PathBuf,
    /// The same, for the other run
    after: PathBuf,
}

impl Compare {
    pub fn run(self) -> Ending {
        let (before, after) = (ResultsFile::open(&self.before)?, ResultsFile::open(&self.after)?);
        let palette = Palette::for_stdout();
        if counts::are_counts(&before) || counts::are_counts(&after) {
            let (text, exit) = counts::compare(&counts::read(before)?, &counts::read(after)?, palette);
            output::print(text)?;
            return Ok(exit);
        }
        let (before, after) = (some(&self.before, before.records()?)?, some(&self.after, after.records()?)?);
        let comparison = Comparison::new(before, after, palette);
        output::print(&comparison.text)?;
        Ok(comparison.exit)
    }
}
