//! From columns to a table, with a row for each test.

use super::columns::{self, Stub};
use super::spool::{Entry, Spool};
use ahash::AHashMap;
use overtake_explain::report::{Heading, Series};
use overtake_litmus::Name;
use overtake_results::counts::{CountRecord, EXECUTIONS};
use overtake_results::{Failure, Record};
use std::path::PathBuf;

pub struct Table {
    pub heading: Heading,
    /// For each run, the last before it that it repeats.
    pub earlier: Vec<Option<usize>>,
    /// For each test, its entry in each run and then in each series of counts.
    tests: Vec<Vec<Option<Stub>>>,
    spool: Spool,
}

/// All that the files say of one test.
#[derive(Default)]
pub struct Entries {
    pub name: Name,
    /// Its files, from the last column to the first.
    pub paths: Vec<String>,
    /// For each run.
    pub records: Vec<Option<Record>>,
    /// The runs that expected it, and lack it.
    pub gone_from: Vec<usize>,
    /// For each series.
    pub counts: Vec<Option<CountRecord>>,
}

impl Table {
    pub fn read(files: &[PathBuf]) -> Result<Table, Failure> {
        let mut spool = Spool::new();
        let columns = columns::read(files, &mut spool)?;
        let (runs, series) = columns.split_at(columns.partition_point(|column| column.strategy.is_none()));
        let earlier: Vec<_> = (0..runs.len())
            .map(|run| runs[..run].iter().rposition(|other| runs[run].repeats(other)))
            .collect();
        let series = series.iter().map(|column| Series {
            name: column.name(&columns),
            is_of_executions: column
                .strategy
                .as_ref()
                .is_some_and(|strategy| strategy.starts_with(EXECUTIONS)),
        });
        let heading = Heading {
            runs: runs.iter().map(|column| column.name(&columns)).collect(),
            series: series.collect(),
            has_baseline: runs.iter().any(|run| run.has_expected) || earlier.iter().any(Option::is_some),
        };
        let (mut table, mut by_name) =
            (Table { heading, earlier, tests: Vec::new(), spool }, AHashMap::new());
        for (index, column) in columns.into_iter().enumerate() {
            table.add(index, column.stubs, &mut by_name);
        }
        Ok(table)
    }

    /// How many tests it has.
    pub fn tests(&self) -> usize {
        self.tests.len()
    }

    pub fn entries(&self, test: usize) -> Result<Entries, Failure> {
        let runs = self.heading.runs.len();
        let (records, counts) = (vec![None; runs], vec![None; self.heading.series.len()]);
        let mut entries = Entries { records, counts, ..Entries::default() };
        for (column, stub) in self.tests[test].iter().enumerate().rev() {
            let Some(stub) = stub else { continue };
            entries.name = stub.name.clone();
            let path = match self.spool.read(&stub.extent)? {
                Entry::Result(record) => entries.records[column].insert(*record).path.clone(),
                Entry::Count(count) => Some(entries.counts[column - runs].insert(*count).path.clone()),
                Entry::Gone(gone) => {
                    entries.gone_from.push(column);
                    gone.path
                }
            };
            entries.paths.extend(path.filter(|path| !path.is_empty()));
        }
        entries.paths.dedup();
        if let Some(decimal) = entries.records.iter().flatten().find(|record| !record.is_hexadecimal).cloned()
        {
            for record in entries.records.iter_mut().flatten().filter(|record| record.is_hexadecimal) {
                (record.states, record.is_hexadecimal) = (record.states_beside(&decimal).into_owned(), false);
            }
        }
        Ok(entries)
    }

    /// An entry joins a test of its name. Where several share one, those of the same path pair up first.
    /// Otherwise two that have different hashes never do.
    fn add(&mut self, column: usize, stubs: Vec<Stub>, by_name: &mut AHashMap<Name, Vec<usize>>) {
        let mut unpaired = Vec::new();
        for stub in stubs {
            let is_partner = |other: &Stub| stub.path.is_some() && other.path == stub.path;
            let has_path =
                |test: &[Option<Stub>]| test[column].is_none() && test.iter().flatten().any(is_partner);
            let rows = by_name.get(&stub.name).map_or(&[][..], Vec::as_slice);
            match rows.iter().find(|&&row| has_path(&self.tests[row])) {
                Some(&row) => self.tests[row][column] = Some(stub),
                None => unpaired.push(stub),
            }
        }
        for stub in unpaired {
            let is_of_other_test =
                |other: &Stub| other.hash.zip(stub.hash).is_some_and(|(one, other)| one != other);
            let has_room = |test: &[Option<Stub>]| {
                test[column].is_none() && !test.iter().flatten().any(is_of_other_test)
            };
            let rows = by_name.entry(stub.name.clone()).or_default();
            let row = rows.iter().copied().find(|&row| has_room(&self.tests[row])).unwrap_or_else(|| {
                rows.push(self.tests.len());
                self.tests.push(vec![None; self.heading.runs.len() + self.heading.series.len()]);
                self.tests.len() - 1
            });
            self.tests[row][column] = Some(stub);
        }
    }
}
