//! Finds, among stored results, the one that a new result should equal.
//!
//! The choice does not depend on the order in which results come, so workers make it side by side.

use super::index::Index;
use crate::difference::between;
use crate::{Difference, Record, RecordStatus};
use std::cmp::Reverse;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Stored results.
pub struct Baseline {
    pub records: Vec<Record>,
    by_name: Index,
    by_path: Index,
    /// Whether the run has the record's very path, so that no namesake may take its place.
    is_reserved: Vec<bool>,
    /// How many results each record was matched with.
    uses: Vec<AtomicUsize>,
    several_models: bool,
}

impl Baseline {
    /// A baseline for a run of the tests at `paths`. Unless the run has `several_models` for a test, a
    /// result may be set against that of another model.
    pub fn new(records: Vec<Record>, paths: impl Iterator<Item = String>, several_models: bool) -> Self {
        let mut baseline = Self {
            by_name: Index::new(records.iter().map(|record| record.name.as_str())),
            by_path: Index::new(records.iter().map(|record| record.path.as_deref())),
            is_reserved: Vec::new(),
            uses: records.iter().map(|_| AtomicUsize::new(0)).collect(),
            records,
            several_models,
        };
        let mut is_reserved = vec![false; baseline.records.len()];
        paths.for_each(|path| baseline.at_path(&path).for_each(|index| is_reserved[index] = true));
        baseline.is_reserved = is_reserved;
        baseline
    }

    /// The index of the stored result for the test of `record`, and how the two differ.
    pub fn compare(&self, record: &Record) -> (Option<usize>, Vec<Difference>) {
        let mut candidates: Vec<usize> = self.candidates(record).collect();
        let remoteness = |&index: &usize| {
            let stored = &self.records[index];
            (
                Reverse(common_tail(stored, record)),
                stored.is_of_other_test(record),
                !stored.is_in_model_of(record),
            )
        };
        let nearest = candidates.iter().map(remoteness).min();
        candidates.retain(|index| Some(remoteness(index)) == nearest);
        let compared = candidates.into_iter().map(|index| (index, between(&self.records[index], record)));
        match compared.min_by_key(|(_, differences)| differences.len()) {
            Some((index, differences)) => {
                self.uses[index].fetch_add(1, Relaxed);
                (Some(index), differences)
            }
            // A log has no block for a test that was cut short, so such a test may not be new.
            None if record.status != RecordStatus::Complete && !record.has_fault() => (None, Vec::new()),
            None => (None, vec![Difference::New]),
        }
    }

    fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = usize> {
        self.by_name.find(name, |index| self.records[index].name.as_str())
    }

    fn at_path<'a>(&'a self, path: &'a str) -> impl Iterator<Item = usize> {
        self.by_path.find(Some(path), |index| self.records[index].path.as_deref())
    }

    fn candidates<'a>(&'a self, record: &'a Record) -> impl Iterator<Item = usize> {
        let is_free = |&index: &usize| !self.is_reserved[index] || self.records[index].path == record.path;
        // A file that could not be read may not go by the name of its test.
        let is_unread =
            |&index: &usize| [self.records[index].status, record.status].contains(&RecordStatus::Error);
        let unread = record.path.iter().flat_map(|path| self.at_path(path)).filter(is_unread);
        self.named(&record.name).filter(is_free).chain(unread).filter(|&index| {
            let stored = &self.records[index];
            !self.several_models || stored.model.is_none() || stored.is_in_model_of(record)
        })
    }

    /// The indices of the stored results that no result was matched with.
    pub fn not_met(&self) -> impl Iterator<Item = usize> {
        let mut uses: Vec<usize> = self.uses.iter().map(|uses| uses.load(Relaxed)).collect();
        self.records.iter().enumerate().filter_map(move |(index, record)| {
            if uses[index] > 0 {
                return None;
            }
            // Of stored results that cannot be told apart, the first is always the one matched.
            let is_twin = |other: &Record| other.model == record.model && between(other, record).is_empty();
            let twin =
                self.named(&record.name).find(|&other| uses[other] > 1 && is_twin(&self.records[other]));
            twin.map(|twin| uses[twin] -= 1).is_none().then_some(index)
        })
    }

    /// As [`Baseline::not_met`], but for those of a test that was run in another model.
    pub fn tests_not_met(&self) -> impl Iterator<Item = usize> {
        self.not_met().filter(|&index| {
            let record = &self.records[index];
            !self.named(&record.name).any(|index| {
                let other = &self.records[index];
                other.path == record.path && other.model != record.model && self.uses[index].load(Relaxed) > 0
            })
        })
    }
}

/// How many parts the two paths have in common, from their ends.
pub(super) fn common_tail(one: &Record, other: &Record) -> usize {
    let (Some(one), Some(other)) = (&one.path, &other.path) else { return 0 };
    one.rsplit(['/', '\\']).zip(other.rsplit(['/', '\\'])).take_while(|(one, other)| one == other).count()
}
