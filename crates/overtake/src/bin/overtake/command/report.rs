//! `overtake report`

use crate::compiler::CompilerOptions;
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
  overtake report yesterday.json today.json herd7.log -o report.html
  overtake report programs.json --cc clang -DN=3 -o report.html   # with --cc, it has the run to each fault";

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

    /// A folder in which to look for the headers of a C program. May be repeated
    #[arg(short = 'I', long, value_name = "DIR")]
    include: Vec<PathBuf>,

    #[command(flatten)]
    compiler: CompilerOptions,

    #[command(flatten)]
    search: SearchOptions,
}

impl MakeReport {
    pub fn run(self) -> Ending {
        let Self { results, output, witnesses, include, compiler, search } = self;
        let compiler = Some(compiler.compiler(&include)).filter(|compiler| !compiler.command.is_empty());
        Ok(ReportPlan { results, output, witnesses, unroll: search.unroll, compiler }
            .write(|| search.session())?)
    }
}
