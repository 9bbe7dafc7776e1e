//! Makes the HTML report from stored results.

mod row;
mod table;
mod witnesses;

use crate::{Session, output};
use overtake_explain::report::Report;
use overtake_results::read::read_some;
use overtake_results::style::{Plain, counted, grouped};
use overtake_results::{Exit, Failure};
use rayon::prelude::*;
use std::path::PathBuf;
use table::Table;

/// What goes into a report, and where it goes.
pub struct ReportPlan {
    /// The files of results.
    pub results: Vec<PathBuf>,
    /// The file to write.
    pub output: PathBuf,
    /// The most witnesses to carry.
    pub witnesses: usize,
    /// The bound on loops, for results that name none.
    pub unroll: Option<u32>,
}

impl ReportPlan {
    /// Writes the report, and says so on standard error. `start` is called once the results have been read.
    pub fn write(&self, start: impl FnOnce() -> Result<Session, Failure>) -> Result<Exit, Failure> {
        let identity = |path: &PathBuf| path.canonicalize().ok();
        if identity(&self.output)
            .is_some_and(|output| self.results.iter().filter_map(identity).any(|input| input == output))
        {
            return Err(Failure::in_file(&self.output, "the report would overwrite these results"));
        }
        let files: Result<Vec<_>, Failure> =
            self.results.iter().map(|path| Ok((&**path, read_some(path)?))).collect();
        let Table { runs, tests } = Table::join(files?);

        let session = start()?;
        let (rows, tally) = session.pool.install(|| {
            let mut rows: Vec<_> = tests.par_iter().map(|records| (row::of(records), &records[..])).collect();
            rows.sort_by_key(|(row, _)| row.difference);
            let tally = witnesses::add(&mut rows, self.witnesses, &session, self.unroll);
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
