//! Results set against what was expected: a baseline, a kinds file, or a log from hardware.

mod baseline;
mod kinds;
mod observed;

use crate::read::{self, some};
use crate::{Difference, Failure, Record, Source, Tally};
pub(crate) use baseline::Baseline;
use kinds::Kinds;
use observed::Observed;
use overtake_litmus::{limits, log};
use std::path::PathBuf;

/// The files to compare with.
#[derive(Default)]
pub struct ExpectedFiles {
    /// Our JSON, a log of herd7, or a kinds file.
    pub expect: Option<PathBuf>,
    /// A log of litmus7.
    pub observed: Option<PathBuf>,
}

/// All that a run's results are set against.
#[derive(Default)]
pub struct Expectations {
    baseline: Option<Baseline>,
    kinds: Option<Kinds>,
    observed: Option<Observed>,
}

impl ExpectedFiles {
    /// Reads the files, for a run of the tests at `paths`.
    pub fn read(
        &self,
        paths: impl Iterator<Item = String>,
        several_models: bool,
    ) -> Result<Expectations, Failure> {
        let mut expectations = Expectations::default();
        if let Some(path) = &self.expect {
            let source = Source::read_up_to(path, limits::LOG_BYTES)?;
            if read::is_json(&source.text) || log::is_log(&source.text) {
                let records = some(path, read::parse(&source)?)?;
                expectations.baseline = Some(Baseline::new(records, paths, several_models));
            } else {
                let entries =
                    overtake_litmus::kinds::parse(&source.text).map_err(|error| source.failure(&error))?;
                expectations.kinds = Some(Kinds::new(some(path, entries)?));
            }
        }
        if let Some(path) = &self.observed {
            expectations.observed = Some(Observed::new(read::read_some(path)?));
        }
        Ok(expectations)
    }
}

impl Expectations {
    /// Whether `--expect` was given.
    pub fn has_expected(&self) -> bool {
        self.baseline.is_some() || self.kinds.is_some()
    }

    /// Whether `--observed` was given.
    pub fn has_observed(&self) -> bool {
        self.observed.is_some()
    }

    /// Fills in how `record` differs.
    pub fn judge(&self, record: &mut Record, tally: &mut Tally) {
        if let Some(baseline) = &self.baseline {
            record.differences = baseline.compare(record).1;
        }
        if let Some(kinds) = &self.kinds {
            record.differences = kinds.compare(record).into_iter().collect();
        }
        if let Some(forbidden) = self.observed.as_ref().and_then(|observed| observed.forbidden_by(record)) {
            tally.observed += 1;
            record.differences.extend(forbidden);
        }
    }

    /// The tests that were expected, and that no judged result was about.
    pub fn gone(&self) -> Vec<Record> {
        let gone = |name, path, model| Record {
            name,
            path,
            model,
            differences: vec![Difference::Gone],
            ..Record::default()
        };
        let results = self.baseline.iter().flat_map(Baseline::tests_not_met);
        let results =
            results.map(|record| gone(record.name.clone(), record.path.clone(), record.model.clone()));
        let names = self.kinds.iter().flat_map(Kinds::not_met).map(|name| gone(name.clone(), None, None));
        results.chain(names).collect()
    }
}

/// The indices of the items that have each key.
fn index_by<T, K: std::hash::Hash + Eq>(
    items: &[T],
    key: impl Fn(&T) -> K,
) -> ahash::AHashMap<K, Vec<usize>> {
    let mut index = ahash::AHashMap::<K, Vec<usize>>::new();
    for (position, item) in items.iter().enumerate() {
        index.entry(key(item)).or_default().push(position);
    }
    index
}
