//! `overtake report`

use crate::ending::Ending;
use crate::options::SearchOptions;
use overtake_batch::report::ReportPlan;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake check suite -m power,relaxed --format json > results.json
  overtake report results.json -o report.html
  overtake check suite --expect base.json --format json > tonight.json
  overtake count suite --strategy executions --format json > sizes.json
  overtake report tonight.json sizes.json -o report.html
  overtake report yesterday.json today.json herd7.log -o report.html";

/// Make one HTML file from stored results, to search and to step through
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct MakeReport {
    /// JSON from check, JSON or CSV from count, or logs of herd7 or litmus7
    #[arg(required = true)]
    results: Vec<PathBuf>,

    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The most witnesses to carry, and the most cycles. Tests that changed or differ get theirs first
    /// [default: all for up to 4,000 results, and else 500]
    #[arg(long, value_name = "N")]
    witnesses: Option<usize>,

    #[command(flatten)]
    search: SearchOptions,
}

impl MakeReport {
    pub fn run(self) -> Ending {
        let Self { results, output, witnesses, search } = self;
        Ok(ReportPlan { results, output, witnesses, unroll: search.unroll }.write(|| search.session())?)
    }
}
