//! Makes the HTML report from stored results.

mod row;
mod spool;
mod table;
mod witnesses;

use crate::inputs::ArchiveCache;
use crate::{Session, output};
use overtake_explain::report::{ROWS_IN_A_GROUP, ReportWriter, Row};
use overtake_results::style::{Plain, counted, grouped};
use overtake_results::{Exit, Failure};
use rayon::prelude::*;
use std::fs::File;
use std::io::{self, BufWriter};
use std::path::PathBuf;
use table::Table;
use witnesses::Coverage;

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
        let table = Table::read(&self.results)?;
        let session = start()?;
        let (coverage, unread) = session.pool.install(|| self.write_rows(&table, &session))?;
        if unread > 0 {
            output::tell(&format!(
                "warning: found no source for {}: run this in the folder where check ran\n",
                counted(unread, "test")
            ));
        }
        output::tell(&format!(
            "Wrote {}: {} in {}. Witnesses: {} of {}.\n",
            Plain(&self.output.to_string_lossy()),
            counted(table.tests(), "test"),
            counted(table.runs.len(), "run"),
            grouped(coverage.carried),
            grouped(coverage.reachable),
        ));
        Ok(if coverage.cut_short { Exit::CutShort } else { Exit::Success })
    }

    /// Writes the file, with only some of its rows in memory at a time. Returns which witnesses it carries,
    /// and for how many tests no source was found.
    fn write_rows(&self, table: &Table, session: &Session) -> Result<(Coverage, usize), Failure> {
        let failure =
            |cause: io::Error| Failure::in_file(&self.output, format!("cannot write the report: {cause}"));
        // The tests on which the runs differ come first, and so get the first witnesses.
        let agreement = |test| Ok((row::of(&table.records(test)?).difference, test));
        let mut order =
            (0..table.tests()).into_par_iter().map(agreement).collect::<Result<Vec<_>, Failure>>()?;
        order.sort_unstable();

        let file = BufWriter::new(File::create(&self.output).map_err(failure)?);
        let mut writer = ReportWriter::start(file, &table.runs).map_err(failure)?;
        let (mut coverage, mut unread, archives) = (Coverage::default(), 0, ArchiveCache::default());
        for group in order.chunks(ROWS_IN_A_GROUP) {
            let records =
                group.par_iter().map(|&(_, test)| table.records(test)).collect::<Result<Vec<_>, _>>()?;
            let mut rows: Vec<Row> =
                records.par_iter().map(|records| row::with_source(records, &archives)).collect();
            unread += rows.iter().filter(|row| row.path.is_some() && row.details.source.is_none()).count();
            coverage.add_witnesses(&mut rows, &records, self.witnesses, session, self.unroll);
            writer.add(rows).map_err(failure)?;
        }
        writer.finish(coverage.reachable).map_err(failure)?;
        Ok((coverage, unread))
    }
}
