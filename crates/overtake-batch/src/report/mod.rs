//! Makes the HTML report from stored results and counts.

mod changes;
mod columns;
mod row;
mod runs;
mod source;
mod spool;
mod table;
mod witnesses;

use crate::inputs::ArchiveCache;
use crate::programs::Compiler;
use crate::{Session, output};
use overtake_explain::report::{Change, ROWS_IN_A_GROUP, ReportWriter, Row};
use overtake_results::style::{Plain, counted, grouped};
use overtake_results::{Exit, Failure, WholeFile};
use rayon::prelude::*;
use std::io;
use std::path::PathBuf;
use table::{Entries, Table};
use witnesses::Witnesses;

/// A witness or a cycle takes some 8 kB of the page. Up to this many results, each gets one.
const FEW_RESULTS: usize = 4000;
/// How many of each a larger report carries. Its page is slow enough to open as it is.
const WITNESSES_OF_MANY: usize = 500;

/// What goes into a report, and where it goes.
pub struct ReportPlan {
    /// The files of results and of counts.
    pub results: Vec<PathBuf>,
    /// The file to write.
    pub output: PathBuf,
    /// The most witnesses to carry, if the user has said.
    pub witnesses: Option<usize>,
    /// The bound on loops, for results that name none.
    pub unroll: Option<u32>,
    /// What compiles whole programs, if the runs to their faults are wanted.
    pub compiler: Option<Compiler>,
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
        let is_small = table.tests() * table.heading.runs.len() <= FEW_RESULTS;
        let most = self.witnesses.unwrap_or(if is_small { FEW_RESULTS } else { WITNESSES_OF_MANY });
        let mut witnesses = Witnesses::new(&session, most, self.unroll);
        let unread = session.pool.install(|| self.write_rows(&table, &session, &mut witnesses))?;
        if unread > 0 {
            output::tell(&format!(
                "warning: found no source for {}: run this in the folder where check ran\n",
                counted(unread, "test")
            ));
        }
        let (file, tests) = (self.output.to_string_lossy(), counted(table.tests(), "test"));
        output::tell(&match table.heading.runs.len() {
            0 => format!("Wrote {}: the sizes of {tests}.\n", Plain(&file)),
            runs => format!(
                "Wrote {}: {tests} in {}. Witnesses: {} of {}.\n",
                Plain(&file),
                counted(runs, "run"),
                grouped(witnesses.carried),
                grouped(witnesses.reachable),
            ),
        });
        Ok(if witnesses.cut_short { Exit::CutShort } else { Exit::Success })
    }

    /// Writes the file, with only some of its rows in memory at a time. Returns for how many tests no source was found.
    fn write_rows(
        &self,
        table: &Table,
        session: &Session,
        witnesses: &mut Witnesses,
    ) -> Result<usize, Failure> {
        let failure =
            |cause: io::Error| Failure::in_file(&self.output, format!("cannot write the report: {cause}"));
        // The tests that have changed come first, and then those on which the runs differ. So they get the first witnesses.
        let urgency = |test| {
            let row = row::of(&table.entries(test)?, table);
            Ok(((row.changes.is_empty(), row.changes.iter().min().copied(), row.difference), test))
        };
        let mut order =
            (0..table.tests()).into_par_iter().map(urgency).collect::<Result<Vec<_>, Failure>>()?;
        order.sort_unstable();

        let mut file = WholeFile::create(&self.output).map_err(failure)?;
        let mut writer = ReportWriter::start(&mut file, &table.heading).map_err(failure)?;
        let (mut unread, archives) = (0, ArchiveCache::default());
        let with_source = |entries: &Entries| {
            let mut row = row::of(entries, table);
            source::add(&mut row, entries, &archives);
            row
        };
        for group in order.chunks(ROWS_IN_A_GROUP) {
            let entries =
                group.par_iter().map(|&(_, test)| table.entries(test)).collect::<Result<Vec<_>, _>>()?;
            let mut rows: Vec<Row> = entries.par_iter().map(with_source).collect();
            let is_missed =
                |row: &&Row| row.path.is_some() && row.details.source.is_none() && !row.details.has_file;
            unread +=
                rows.iter().filter(is_missed).filter(|row| !row.changes.contains(&Change::Gone)).count();
            witnesses.add(&mut rows, &entries);
            if let Some(compiler) = &self.compiler {
                runs::add(&mut rows, &entries, compiler, session);
            }
            writer.add(rows).map_err(failure)?;
        }
        writer.finish(witnesses.reachable).and_then(|()| file.finish()).map_err(failure)?;
        Ok(unread)
    }
}
