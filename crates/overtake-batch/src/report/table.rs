//! From files of results to a table, with a column for each run and a row for each test.

use super::spool::{Extent, Spool};
use ahash::{AHashMap, RandomState};
use overtake_litmus::Name;
use overtake_results::read::{ResultsFile, some};
use overtake_results::{Failure, Record};
use std::path::{Path, PathBuf};

pub struct Table {
    /// The name of each run.
    pub runs: Vec<String>,
    /// For each test, its result in each run.
    tests: Vec<Vec<Option<Stub>>>,
    spool: Spool,
}

/// What is needed to pair a result with those of other runs, and where the rest of it is.
#[derive(Clone)]
struct Stub {
    name: Name,
    /// Hashes of the result's path, and of its test's hash.
    path: Option<u64>,
    hash: Option<u64>,
    extent: Extent,
}

/// The results of one model in one file, or in all the shards of one `check`.
struct Column<'a> {
    file: &'a Path,
    origin: Origin,
    model: Option<Name>,
    stubs: Vec<Stub>,
}

#[derive(PartialEq)]
enum Origin {
    File(usize),
    Shards(Name),
}

impl Table {
    pub fn read(files: &[PathBuf]) -> Result<Table, Failure> {
        let mut spool = Spool::new();
        let columns = read_columns(files, &mut spool)?;
        let runs = columns.iter().map(|column| column.name(&columns)).collect();
        let (mut table, mut by_name) = (Table { runs, tests: Vec::new(), spool }, AHashMap::new());
        for (run, column) in columns.into_iter().enumerate() {
            table.add(run, column.stubs, &mut by_name);
        }
        Ok(table)
    }

    /// How many tests it has.
    pub fn tests(&self) -> usize {
        self.tests.len()
    }

    /// The result of a test in each run.
    pub fn records(&self, test: usize) -> Result<Vec<Option<Record>>, Failure> {
        let read = |stub: &Option<Stub>| stub.as_ref().map(|stub| self.spool.read(&stub.extent)).transpose();
        let mut records: Vec<Option<Record>> = self.tests[test].iter().map(read).collect::<Result<_, _>>()?;
        if let Some(decimal) = records.iter().flatten().find(|record| !record.is_hexadecimal).cloned() {
            for record in records.iter_mut().flatten().filter(|record| record.is_hexadecimal) {
                record.states = record.states_beside(&decimal).into_owned();
            }
        }
        Ok(records)
    }

    /// A result joins a test of its name. Where several share one, those of the same path pair up first.
    /// Otherwise two that have different hashes never do.
    fn add(&mut self, run: usize, stubs: Vec<Stub>, by_name: &mut AHashMap<Name, Vec<usize>>) {
        let mut unpaired = Vec::new();
        for stub in stubs {
            let is_partner = |other: &Stub| stub.path.is_some() && other.path == stub.path;
            let has_path =
                |test: &[Option<Stub>]| test[run].is_none() && test.iter().flatten().any(is_partner);
            let rows = by_name.get(&stub.name).map_or(&[][..], Vec::as_slice);
            match rows.iter().find(|&&row| has_path(&self.tests[row])) {
                Some(&row) => self.tests[row][run] = Some(stub),
                None => unpaired.push(stub),
            }
        }
        for stub in unpaired {
            let has_room = |test: &[Option<Stub>]| {
                test[run].is_none() && !test.iter().flatten().any(|other| other.is_of_other_test(&stub))
            };
            let rows = by_name.entry(stub.name.clone()).or_default();
            let row = rows.iter().copied().find(|&row| has_room(&self.tests[row])).unwrap_or_else(|| {
                rows.push(self.tests.len());
                self.tests.push(vec![None; self.runs.len()]);
                self.tests.len() - 1
            });
            self.tests[row][run] = Some(stub);
        }
    }
}

impl Stub {
    fn is_of_other_test(&self, other: &Stub) -> bool {
        self.hash.zip(other.hash).is_some_and(|(one, other)| one != other)
    }
}

fn read_columns<'a>(files: &'a [PathBuf], spool: &mut Spool) -> Result<Vec<Column<'a>>, Failure> {
    let (mut columns, hasher) = (Vec::<Column>::new(), RandomState::new());
    for (number, file) in files.iter().enumerate() {
        let mut found = Vec::new();
        ResultsFile::open(file)?.for_each(&mut |record| {
            let origin = match &record.shard {
                Some(shard) if shard.spread.is_none() => Origin::Shards(shard.run.clone()),
                _ => Origin::File(number),
            };
            let stub = Stub {
                extent: spool.add(&record)?,
                path: record.path.map(|path| hasher.hash_one(path)),
                hash: record.hash.map(|hash| hasher.hash_one(hash)),
                name: record.name,
            };
            found.push((origin, record.model, stub));
            Ok(())
        })?;
        // A file that could not be read may have got no model.
        let usual = found.iter().find_map(|(_, model, _)| model.clone());
        for (origin, model, stub) in some(file, found)? {
            let model = model.or_else(|| usual.clone());
            match columns.iter_mut().find(|column| column.origin == origin && column.model == model) {
                Some(column) => column.stubs.push(stub),
                None => columns.push(Column { file, origin, model, stubs: vec![stub] }),
            }
        }
    }
    Ok(columns)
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
