//! `overtake report`

mod row;
mod table;
mod witnesses;

use crate::exit::{Exit, Failure};
use crate::options::SearchOptions;
use crate::session::Session;
use crate::style::{Plain, counted, grouped};
use crate::{output, results};
use overtake_explain::report::Report;
use rayon::prelude::*;
use std::path::PathBuf;
use table::Table;

const EXAMPLES: &str = "\
Examples:
  overtake check suite -m power,relaxed --format json > results.json
  overtake report results.json -o report.html
  overtake report yesterday.json today.json herd7.log -o report.html";

/// Make one HTML file from stored results, to search and to step through
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct MakeReport {
    /// JSON from check, or logs of herd7 or litmus7
    #[arg(required = true)]
    results: Vec<PathBuf>,

    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The most witnesses to carry. Tests on which the runs differ get theirs first
    #[arg(long, value_name = "N", default_value_t = 500)]
    witnesses: usize,

    #[command(flatten)]
    search: SearchOptions,
}

impl MakeReport {
    pub fn run(self) -> Result<Exit, Failure> {
        let identity = |path: &PathBuf| path.canonicalize().ok();
        if identity(&self.output)
            .is_some_and(|output| self.results.iter().filter_map(identity).any(|input| input == output))
        {
            return Err(Failure::in_file(&self.output, "the report would overwrite these results"));
        }
        let files: Result<Vec<_>, Failure> =
            self.results.iter().map(|path| Ok((&**path, results::read_some(path)?))).collect();
        let Table { runs, tests } = Table::join(files?);

        let session = Session::start(&self.search)?;
        let (rows, tally) = session.pool.install(|| {
            let mut rows: Vec<_> = tests.par_iter().map(|records| (row::of(records), &records[..])).collect();
            rows.sort_by_key(|(row, _)| row.difference);
            let tally = witnesses::add(&mut rows, self.witnesses, &session, self.search.unroll);
            (rows.into_iter().map(|(row, _)| row).collect(), tally)
        });
        let report = Report { runs, tests: rows, reachable: tally.reachable };
        std::fs::write(&self.output, report.html())
            .map_err(|cause| Failure::in_file(&self.output, format!("cannot write the report: {cause}")))?;

        let unread = report.tests.iter().filter(|row| row.path.is_some() && row.source.is_none()).count();
        if unread > 0 {
            output::tell(&format!(
                "warning: found no source for {}: run this in the folder where check ran\n",
                counted(unread, "test")
            ));
        }
        output::tell(&format!(
            "Wrote {}: {} in {}. Witnesses: {} of {}.\n",
            Plain(&self.output.to_string_lossy()),
            counted(report.tests.len(), "test"),
            counted(report.runs.len(), "run"),
            grouped(tally.carried),
            grouped(tally.reachable),
        ));
        Ok(if tally.cut_short { Exit::CutShort } else { Exit::Success })
    }
}
