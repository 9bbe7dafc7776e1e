//! From files to columns: one for each run of `check`, and one for each way in which `count` has counted.

use super::spool::{Entry, Extent, Spool};
use ahash::{AHashSet, RandomState};
use overtake_litmus::Name;
use overtake_results::Failure;
use overtake_results::counts::{self, CountRecord};
use overtake_results::read::{ResultsFile, some};
use std::path::{Path, PathBuf};

/// The entries of one model in one file, or in all the shards of one `check`. Models that have no test in common, as
/// in a suite of several architectures, share a column.
pub struct Column<'a> {
    file: &'a Path,
    origin: Origin,
    /// For counts, the strategy and what was turned off.
    pub strategy: Option<String>,
    /// A log names none.
    models: Vec<Name>,
    pub stubs: Vec<Stub>,
    /// Whether the run was made with `--expect`.
    pub has_expected: bool,
}

#[derive(PartialEq)]
enum Origin {
    File(usize),
    Shards(Name),
}

/// What is needed to pair an entry with those of other columns, and where the rest of it is.
#[derive(Clone)]
pub struct Stub {
    pub name: Name,
    /// Hashes of the entry's path, and of its test's hash.
    pub path: Option<u64>,
    pub hash: Option<u64>,
    pub extent: Extent,
}

/// The columns of `files`, with those of counts last. Their entries go to `spool`.
pub fn read<'a>(files: &'a [PathBuf], spool: &mut Spool) -> Result<Vec<Column<'a>>, Failure> {
    let mut reader = Reader { spool, hasher: RandomState::new(), columns: Vec::new(), gone: Vec::new() };
    for (number, path) in files.iter().enumerate() {
        let file = ResultsFile::open(path)?;
        match counts::are_counts(&file) {
            true => reader.add_counts(path, number, counts::read(file)?)?,
            false => reader.add_results(path, number, file)?,
        }
    }
    let mut columns = join_disjoint(reader.columns);
    let mut listed = AHashSet::new();
    for (file, model, stub) in reader.gone {
        let own =
            || (0..columns.len()).filter(|&index| columns[index].file == file && columns[index].has_expected);
        let in_its_model =
            own().find(|&index| model.as_ref().is_some_and(|model| columns[index].models.contains(model)));
        // A baseline may have a test in more models than the run has.
        let index = in_its_model
            .or(own().next())
            .filter(|&index| listed.insert((index, stub.name.clone(), stub.path)));
        index.into_iter().for_each(|index| columns[index].stubs.push(stub.clone()));
    }
    columns.sort_by_key(|column| column.strategy.is_some());
    Ok(columns)
}

struct Reader<'a, 's> {
    spool: &'s mut Spool,
    hasher: RandomState,
    columns: Vec<Column<'a>>,
    /// The tests that some file says are gone, each with that file and its model.
    gone: Vec<(&'a Path, Option<Name>, Stub)>,
}

impl<'a> Reader<'a, '_> {
    fn add_results(&mut self, path: &'a Path, number: usize, file: ResultsFile) -> Result<(), Failure> {
        let (mut found, mut has_expected) = (Vec::new(), false);
        file.for_each(&mut |mut record| {
            has_expected |= record.gone.is_some();
            for gone in record.gone.take().unwrap_or_default() {
                let (model, stub) = (gone.model.clone(), self.stub(Entry::Gone(gone))?);
                self.gone.push((path, model, stub));
            }
            let origin = match &record.shard {
                Some(shard) if shard.spread.is_none() => Origin::Shards(shard.run.clone()),
                _ => Origin::File(number),
            };
            found.push((origin, record.model.clone(), self.stub(Entry::Result(record.into()))?));
            Ok(())
        })?;
        // A file that could not be read may have got no model.
        let usual = found.iter().find_map(|(_, model, _)| model.clone());
        for (origin, model, stub) in some(path, found)? {
            let column = self.column(path, origin, None, model.or_else(|| usual.clone()));
            column.stubs.push(stub);
            column.has_expected |= has_expected;
        }
        Ok(())
    }

    fn add_counts(&mut self, path: &'a Path, number: usize, counts: Vec<CountRecord>) -> Result<(), Failure> {
        let way = |count: &CountRecord| {
            let strategy = count.strategy.as_ref()?;
            let without = if count.without.is_empty() { "" } else { " without " };
            Some((format!("{strategy}{without}{}", count.without.join(", ")), count.model.clone()))
        };
        // A file that could not be read has no strategy.
        let usual = counts.iter().find_map(way).unwrap_or(("count".into(), None));
        for count in counts {
            let (strategy, model) = way(&count).unwrap_or_else(|| usual.clone());
            let stub = self.stub(Entry::Count(count.into()))?;
            self.column(path, Origin::File(number), Some(strategy), model).stubs.push(stub);
        }
        Ok(())
    }

    fn stub(&mut self, entry: Entry) -> Result<Stub, Failure> {
        let (name, path, hash) = match &entry {
            Entry::Result(record) => (&record.name, record.path.as_deref(), record.hash.as_deref()),
            Entry::Gone(gone) => (&gone.name, gone.path.as_deref(), None),
            Entry::Count(count) => (&count.name, Some(&*count.path), None),
        };
        let [path, hash] = [path, hash].map(|text| text.map(|text| self.hasher.hash_one(text)));
        Ok(Stub { name: name.clone(), path, hash, extent: self.spool.add(entry)? })
    }

    fn column(
        &mut self,
        file: &'a Path,
        origin: Origin,
        strategy: Option<String>,
        model: Option<Name>,
    ) -> &mut Column<'a> {
        let is_it = |column: &Column| {
            column.origin == origin && column.strategy == strategy && column.models == model.as_slice()
        };
        let index = self.columns.iter().position(is_it).unwrap_or_else(|| {
            let models = model.into_iter().collect();
            self.columns.push(Column {
                file,
                origin,
                strategy,
                models,
                stubs: Vec::new(),
                has_expected: false,
            });
            self.columns.len() - 1
        });
        &mut self.columns[index]
    }
}

fn join_disjoint(columns: Vec<Column<'_>>) -> Vec<Column<'_>> {
    let mut joined: Vec<Column> = Vec::new();
    for column in columns {
        let can_join = |other: &&mut Column| {
            other.origin == column.origin
                && other.strategy == column.strategy
                && !other.shares_a_file_with(&column)
        };
        match joined.iter_mut().find(can_join) {
            Some(other) => {
                other.models.extend(column.models);
                other.stubs.extend(column.stubs);
                // That is the order in which they were read.
                other.stubs.sort_by_key(|stub| stub.extent.start);
            }
            None => joined.push(column),
        }
    }
    joined
}

impl Column<'_> {
    fn shares_a_file_with(&self, other: &Column) -> bool {
        let paths: AHashSet<_> = self.stubs.iter().map(|stub| stub.path).collect();
        other.stubs.iter().any(|stub| paths.contains(&stub.path))
    }

    /// Whether it is another run of some of the same tests in the same model, such as the next night's.
    pub fn repeats(&self, other: &Column) -> bool {
        let shares_a_name = || {
            let names: AHashSet<_> = self.stubs.iter().map(|stub| &stub.name).collect();
            other.stubs.iter().any(|stub| names.contains(&stub.name))
        };
        self.models.iter().any(|model| other.models.contains(model)) && shares_a_name()
    }

    /// What it is of, and as much of its file's path as tells it from the others.
    pub fn name(&self, all: &[Column<'_>]) -> String {
        let rivals = || all.iter().filter(|other| other.subject() == self.subject());
        let is_unique = rivals().filter(|other| other.file.file_name() == self.file.file_name()).count() == 1;
        let file =
            self.file.file_name().filter(|_| is_unique).unwrap_or(self.file.as_os_str()).to_string_lossy();
        match self.subject() {
            Some(subject) if rivals().count() == 1 => subject,
            Some(subject) => format!("{subject} ({file})"),
            None => file.into_owned(),
        }
    }

    fn subject(&self) -> Option<String> {
        let models = if self.models.len() > 1 { "mixed models" } else { self.models.first()? };
        Some(self.strategy.as_ref().map_or(models.into(), |strategy| format!("{strategy} in {models}")))
    }
}
