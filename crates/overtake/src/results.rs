//! The results of a batch, fresh or stored.

use crate::{Error, Fault, Outcome};
use overtake_results::format::{Format, StoredRun};
use overtake_results::style::Palette;
use overtake_results::{Exit, Record, RecordStatus, compare, merge, read};
use std::fmt;
use std::path::Path;

/// The results of a batch: an [`Entry`] for each test and model, in order.
#[derive(Clone, Debug)]
pub struct Results(pub(crate) Vec<Record>);

impl Results {
    /// Reads our JSON, or a log of herd7 or litmus7, plain or gzipped. A file with no result is an error.
    pub fn read(path: impl AsRef<Path>) -> Result<Results, Error> {
        read::read_some(path.as_ref()).map(Results).map_err(Error)
    }

    /// Reads the JSON of all the [shards](crate::Batch::shard) of a run, and gives what one run would have.
    /// It is an error if a shard is missing, cut short, given twice or from another run.
    pub fn merge(files: &[impl AsRef<Path>]) -> Result<Results, Error> {
        merge::merge(files).map(Results).map_err(Error)
    }

    /// Its entries.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        self.0.iter().map(Entry)
    }

    /// The results as `overtake check --format` writes them: `text`, `herd`, `json`, `baseline` or `junit`.
    pub fn to_format(&self, format: &str) -> Result<String, Error> {
        let format = Format::named(format).map_err(Error)?;
        StoredRun::new(self.0.clone()).to_text(format).map_err(Error)
    }

    /// What has changed since `baseline`, as `overtake compare` finds it.
    pub fn compare(&self, baseline: &Results) -> Comparison {
        Comparison(compare::Comparison::new(baseline.0.clone(), self.0.clone(), Palette::default()))
    }
}

/// The result of one test in one model.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a>(&'a Record);

impl<'a> Entry<'a> {
    /// The test's name.
    pub fn name(&self) -> &'a str {
        &self.0.name
    }

    /// The test's file. A log does not say.
    pub fn path(&self) -> Option<&'a Path> {
        self.0.path.as_deref().map(Path::new)
    }

    /// The model's name. A log does not say.
    pub fn model(&self) -> Option<&'a str> {
        self.0.model.as_deref()
    }

    /// For a whole program, the first fault that was found.
    pub fn fault(&self) -> Option<Fault> {
        self.0.faults.iter().flatten().next().cloned().map(Fault)
    }

    /// What the search found, or the message that says why the test could not be read or run.
    pub fn outcome(&self) -> Result<Outcome, &'a str> {
        match self.0.status {
            RecordStatus::Error => Err(self.0.error.as_deref().unwrap_or("the test could not be run")),
            _ => Ok(Outcome::new(self.0)),
        }
    }
}

/// Results set against a baseline. It displays each difference, and a summary.
#[derive(Clone, Debug)]
pub struct Comparison(compare::Comparison);

impl Comparison {
    /// Whether every test was decided, and nothing differs.
    pub fn is_same(&self) -> bool {
        self.0.exit == Exit::Success
    }

    /// The test's name, for each result that has changed, is new or is gone.
    pub fn differing(&self) -> impl Iterator<Item = &str> {
        self.0.differing.iter().map(|name| name.as_str())
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}
