//! From files of results to a table, with a column for each run and a row for each test.

use ahash::AHashMap;
use overtake_litmus::Name;
use overtake_results::Record;
use std::path::Path;

pub struct Table {
    /// The name of each run.
    pub runs: Vec<String>,
    /// For each test, its result in each run.
    pub tests: Vec<Vec<Option<Record>>>,
}

/// The results of one model in one file, or in all the shards of one `check`.
struct Column<'a> {
    file: &'a Path,
    origin: Origin,
    model: Option<Name>,
    records: Vec<Record>,
}

#[derive(PartialEq)]
enum Origin {
    File(usize),
    Shards(Name),
}

impl Table {
    pub fn join(files: Vec<(&Path, Vec<Record>)>) -> Table {
        let runs = runs(files);
        let mut table = Table { runs: runs.iter().map(|run| run.name(&runs)).collect(), tests: Vec::new() };
        let mut by_name = AHashMap::new();
        for (column, run) in runs.into_iter().enumerate() {
            table.add(column, run.records, &mut by_name);
        }
        table
    }

    /// A result joins a test of its name. Where several share one, those of the same path pair up first.
    fn add(&mut self, column: usize, records: Vec<Record>, by_name: &mut AHashMap<Name, Vec<usize>>) {
        let mut unpaired = Vec::new();
        for record in records {
            let has_path =
                |test: &[Option<Record>]| test.iter().flatten().any(|other| other.path == record.path);
            let rows = by_name.get(&record.name).map_or(&[][..], Vec::as_slice);
            match rows.iter().find(|&&row| self.tests[row][column].is_none() && has_path(&self.tests[row])) {
                Some(&row) => self.tests[row][column] = Some(record),
                None => unpaired.push(record),
            }
        }
        for record in unpaired {
            let rows = by_name.entry(record.name.clone()).or_default();
            let row =
                rows.iter().copied().find(|&row| self.tests[row][column].is_none()).unwrap_or_else(|| {
                    rows.push(self.tests.len());
                    self.tests.push(vec![None; self.runs.len()]);
                    self.tests.len() - 1
                });
            self.tests[row][column] = Some(record);
        }
    }
}

fn runs(files: Vec<(&Path, Vec<Record>)>) -> Vec<Column<'_>> {
    let mut runs: Vec<Column<'_>> = Vec::new();
    for (number, (file, records)) in files.into_iter().enumerate() {
        // A file that could not be read may have got no model.
        let usual = records.iter().find_map(|record| record.model.clone());
        for record in records {
            let origin = match &record.shard {
                Some(shard) if shard.spread.is_none() => Origin::Shards(shard.run.clone()),
                _ => Origin::File(number),
            };
            let model = record.model.clone().or_else(|| usual.clone());
            match runs.iter_mut().find(|run| run.origin == origin && run.model == model) {
                Some(run) => run.records.push(record),
                None => runs.push(Column { file, origin, model, records: vec![record] }),
            }
        }
    }
    runs
}

impl Column<'_> {
    /// Its model, and as much of its file's path as tells it from the others.
    fn name(&self, all: &[Column<'_>]) -> String {
        let rivals = || all.iter().filter(|run| run.model == self.model);
        let is_unique = rivals().filter(|run| run.file.file_name() == self.file.file_name()).count() == 1;
        let file =
            self.file.file_name().filter(|_| is_unique).unwrap_or(self.file.as_os_str()).to_string_lossy();
        match &self.model {
            Some(model) if rivals().count() == 1 => model.to_string(),
            Some(model) => format!("{model} ({file})"),
            None => file.into_owned(),
        }
    }
}
