//! `overtake merge`

use crate::ending::Ending;
use crate::options::{ExpectOptions, FilterOptions, format_parser};
use overtake_batch::print::print_stored;
use overtake_results::format::Format;
use overtake_results::merge::merge;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  overtake merge part-*.json > all.json
  overtake merge part-*.json --expect base.json --format text
  overtake merge all.json --format junit       the same results in another format";

/// Join the results of shards, and refuse if one is missing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Merge {
    /// What `check --format json` wrote, plain or gzipped, or - for standard input
    #[arg(value_name = "RESULTS", required = true)]
    files: Vec<PathBuf>,

    /// How to write the results
    #[arg(long, default_value = "json", value_parser = format_parser())]
    format: Format,

    #[command(flatten)]
    filter: FilterOptions,

    #[command(flatten)]
    expect: ExpectOptions,
}

impl Merge {
    pub fn run(self) -> Ending {
        Ok(print_stored(merge(&self.files)?, &self.filter.into(), self.format, &self.expect.into())?)
    }
}
