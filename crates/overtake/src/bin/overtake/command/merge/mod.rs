//! `overtake merge`

mod join;

use crate::batch::Page;
use crate::exit::{Exit, Failure};
use crate::expect::ExpectOptions;
use crate::format::{Format, Labels, Outline, Presenter};
use crate::inputs::NameFilter;
use crate::results::{self, Record};
use crate::source::Source;
use overtake_litmus::{Name, limits};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  overtake merge part-*.json > all.json
  overtake merge part-*.json --expect base.json --format text
  overtake merge all.json --format junit       the same results in another format";

/// Join the results of shards, and refuse if one is missing
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Merge {
    /// What `check --format json` wrote, plain or gzipped, or - for standard input
    #[arg(value_name = "RESULTS", required = true)]
    files: Vec<PathBuf>,

    /// How to write the results
    #[arg(long, value_enum, default_value_t = Format::Json)]
    format: Format,

    #[command(flatten)]
    filter: NameFilter,

    #[command(flatten)]
    expect: ExpectOptions,
}

impl Merge {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut records = Vec::new();
        for path in &self.files {
            records.extend(read(path)?);
        }
        let mut records = join::join(records).map_err(Failure::new)?;
        records.retain(|record| record.error.is_some() || self.filter.admits(&record.name));
        if records.is_empty() {
            return Err(Failure::new("there is no result to merge"));
        }
        let mut tests = by_test(records);
        let models = side_by_side(&tests);
        let paths = || tests.iter().filter_map(|test| test[0].path.clone());
        let expectations = self.expect.read(paths(), !models.is_empty())?;
        let outline =
            Outline { tests: tests.len(), is_whole: true, models, labels: &|| Labels::new(paths()) };
        let (presenter, mut sink) = Presenter::start(self.format, &outline, expectations)?;
        for test in &mut tests {
            let mut page = Page::default();
            presenter.test(test, &mut page);
            sink.take(page)?;
        }
        presenter.finish(sink, |name| self.filter.admits(name))
    }
}

fn read(path: &Path) -> Result<Vec<Record>, Failure> {
    let source = Source::read_up_to(path, limits::LOG_BYTES)?;
    if !results::is_json(&source.text) && !source.text.trim().is_empty() {
        return Err(Failure::in_file(
            path,
            "only what `check --format json` wrote can be merged: join logs with `cat`",
        ));
    }
    let records = results::parse(&source)?;
    match records.iter().find(|record| !is_consistent(record)) {
        Some(record) => Err(Failure::in_file(
            path,
            format!("the verdict of `{}` does not follow from its states", record.name),
        )),
        None => Ok(records),
    }
}

/// Verdicts are made afresh from `satisfying`, so an edited file could otherwise turn into a wrong one.
fn is_consistent(record: &Record) -> bool {
    record.satisfying.is_sorted_by(|one, next| one < next)
        && record.satisfying.last().is_none_or(|&last| last < record.states.rows.len())
        && record.observation == record.implied_observation()
}

/// Puts together the results that follow each other and are of one file in different models.
fn by_test(records: Vec<Record>) -> Vec<Vec<Record>> {
    let mut tests: Vec<Vec<Record>> = Vec::new();
    for record in records {
        match tests.last_mut() {
            Some(test)
                if test.iter().all(|other| other.path == record.path && other.model != record.model) =>
            {
                test.push(record);
            }
            _ => tests.push(vec![record]),
        }
    }
    tests
}

fn side_by_side(tests: &[Vec<Record>]) -> Vec<Name> {
    let widest = tests.iter().max_by_key(|test| test.len()).filter(|test| test.len() > 1);
    widest.into_iter().flatten().filter_map(|record| record.model.clone()).collect()
}
