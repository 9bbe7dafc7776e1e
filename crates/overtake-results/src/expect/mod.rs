//! Results set against what was expected: a baseline, a kinds file, or a log from hardware.

mod accept;
mod baseline;
mod index;
mod kinds;
mod observed;

use crate::baseline_entry::Update;
use crate::read::{ResultsFile, read_some, some};
use crate::{Difference, Exit, Failure, Gone, Record, RecordStatus, STDIN, Tally};
pub(crate) use baseline::Baseline;
use kinds::Kinds;
use observed::{Observed, Sighting};
use std::path::{Path, PathBuf};

/// What a run is to be held to.
#[derive(Default)]
pub struct Criteria {
    /// Our JSON, a log of herd7, or a kinds file.
    pub expect: Option<PathBuf>,
    /// Whether to rewrite that file with what the run finds, rather than fail where they differ.
    pub accept: bool,
    /// A log of litmus7.
    pub observed: Option<PathBuf>,
    /// Whether a warning or a hang fails the run.
    pub strict: bool,
}

/// The [`Criteria`] of a run, with their files read.
#[derive(Default)]
pub struct Expectations {
    baseline: Option<Baseline>,
    kinds: Option<Kinds>,
    observed: Option<Observed>,
    /// The baseline's file, if it is to be rewritten.
    accepting: Option<PathBuf>,
    pub(crate) is_strict: bool,
}

impl Criteria {
    /// Reads the files, for a run of the tests at `paths`.
    pub fn read(
        &self,
        paths: impl Iterator<Item = String>,
        several_models: bool,
    ) -> Result<Expectations, Failure> {
        let mut expectations = Expectations { is_strict: self.strict, ..Expectations::default() };
        let baseline = |records| Some(Baseline::new(records, paths, several_models));
        match &self.expect {
            Some(path) if self.accept => {
                expectations.baseline = baseline(read_to_rewrite(path)?);
                expectations.accepting = Some(path.clone());
            }
            Some(path) => {
                let file = ResultsFile::open(path)?;
                if let Some(source) = file.other_text() {
                    let entries = overtake_litmus::kinds::parse(&source.text);
                    let entries = entries.map_err(|error| source.failure(&error))?;
                    expectations.kinds = Some(Kinds::new(some(path, entries)?));
                } else {
                    expectations.baseline = baseline(some(path, file.records()?)?);
                }
            }
            None => {}
        }
        if let Some(path) = &self.observed {
            expectations.observed = Some(Observed::new(read_some(path)?));
        }
        Ok(expectations)
    }
}

/// The results of a baseline that is to be rewritten. It need not be there yet.
fn read_to_rewrite(path: &Path) -> Result<Vec<Record>, Failure> {
    let is_stream = path.as_os_str() == STDIN || path.exists() && !path.is_file();
    if is_stream {
        return Err(Failure::in_file(path, "--accept needs a file that it can rewrite"));
    }
    if !path.exists() {
        return Ok(Vec::new());
    }
    let file = ResultsFile::open(path)?;
    match file.is_json() || file.is_blank() {
        true => file.records(),
        false => Err(Failure::in_file(path, "--accept rewrites only our JSON: give it a new file")),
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

    /// Whether it needs every final state of each test, and not just the verdict.
    pub fn needs_states(&self) -> bool {
        self.baseline.is_some() || self.observed.is_some()
    }

    /// Whether the baseline is to be rewritten.
    pub(crate) fn is_accepting(&self) -> bool {
        self.accepting.is_some()
    }

    /// Whether `--accept` is starting a baseline, so that it is no news that every test is new.
    pub(crate) fn is_first_baseline(&self) -> bool {
        self.baseline.as_ref().is_some_and(|baseline| baseline.records.is_empty())
    }

    /// Fills in how `record` differs, and counts it.
    pub(crate) fn judge(&self, record: &mut Record, tally: &mut Tally) {
        record.gone = None;
        // A fault of the compiler that the baseline has is no news.
        let mut known: &[String] = &[];
        if let Some(baseline) = &self.baseline {
            let stored;
            (stored, record.differences) = baseline.compare(record);
            known = stored.map_or(&[], |index| &baseline.records[index].miscompiled);
            tally.expected += usize::from(stored.is_some());
            let is_as_stored = stored.is_some() && record.differences.is_empty();
            record.is_fault_expected = record.has_fault() && (is_as_stored || self.is_accepting());
            if self.is_accepting() {
                tally.updates.extend(Update::new(baseline, stored, record));
            }
        }
        if let Some(differences) = self.kinds.as_ref().and_then(|kinds| kinds.compare(record)) {
            tally.expected += 1;
            record.differences = differences;
        }
        match self.observed.as_ref().map_or(Sighting::Absent, |observed| observed.sighting(record)) {
            Sighting::Absent => {}
            Sighting::OnlyNamesakes => tally.only_namesakes += 1,
            Sighting::Forbidden(forbidden) => {
                tally.observed += 1;
                record.differences.extend(forbidden);
            }
        }
        let news = record.miscompiled.iter().filter(|state| !known.contains(state));
        record.differences.extend(news.cloned().map(Difference::Miscompiled));
        tally.count(record, self.standing(record));
    }

    /// Whether a judged result passes, fails, was cut short or is in error.
    pub(crate) fn standing(&self, record: &Record) -> Exit {
        let is_accepted = self.is_accepting() && record.is_fit_for_a_baseline();
        let differs = !record.differences.is_empty() && !is_accepted;
        let is_doubtful = record.is_known_to_hang() || !record.warnings.is_empty();
        match record.status {
            _ if differs || self.is_strict && is_doubtful => Exit::Differs,
            _ if record.is_fault_expected => Exit::Success,
            _ if record.has_fault() => Exit::Differs,
            // Stored results of `--first` may lack the very states that differ.
            RecordStatus::Settled if self.needs_states() => Exit::CutShort,
            status => status.exit(),
        }
    }

    /// The tests that were expected and that no judged result was about, if the run `covers` their names.
    pub(crate) fn gone(&self, covers: impl Fn(&str) -> bool) -> impl Iterator<Item = Gone> {
        let stored = self
            .baseline
            .iter()
            .flat_map(|baseline| baseline.tests_not_met().map(|index| &baseline.records[index]));
        let stored = stored.map(|record| (&record.name, record.path.clone(), record.model.clone()));
        let listed = self.kinds.iter().flat_map(Kinds::not_met).map(|name| (name, None, None));
        stored.chain(listed).filter(move |(name, ..)| covers(name)).map(|(name, path, model)| Gone {
            name: name.clone(),
            path,
            model,
        })
    }

    /// With `--accept`, rewrites the baseline for a run that has this `tally` and `covers` those names.
    pub(crate) fn accept(&self, tally: &Tally, covers: impl Fn(&str) -> bool) -> Result<(), Failure> {
        let (Some(path), Some(baseline)) = (&self.accepting, &self.baseline) else { return Ok(()) };
        let gone: Vec<usize> =
            baseline.tests_not_met().filter(|&index| covers(&baseline.records[index].name)).collect();
        accept::rewrite(path, baseline, &tally.updates, &gone)
    }
}
