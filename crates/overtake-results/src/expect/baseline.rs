//! Finds, among stored results, the one that a new result should equal.
//!
//! The choice does not depend on the order in which results come, so workers make it side by side.

use super::index_by;
use crate::difference::between;
use crate::{Difference, Record, RecordStatus};
use ahash::AHashMap;
use overtake_litmus::Name;
use std::cmp::Reverse;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Stored results.
pub struct Baseline {
    records: Vec<Record>,
    by_name: AHashMap<Name, Vec<usize>>,
    by_path: AHashMap<Option<String>, Vec<usize>>,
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
        let mut by_path = index_by(&records, |record| record.path.clone());
        by_path.remove(&None);
        let mut is_reserved = vec![false; records.len()];
        for &index in paths.filter_map(|path| by_path.get(&Some(path))).flatten() {
            is_reserved[index] = true;
        }
        let by_name = index_by(&records, |record| record.name.clone());
        let uses = records.iter().map(|_| AtomicUsize::new(0)).collect();
        Self { records, by_name, by_path, is_reserved, uses, several_models }
    }

    /// The stored result for the test of `record`, and how the two differ.
    pub fn compare(&self, record: &Record) -> (Option<&Record>, Vec<Difference>) {
        let best = self
            .candidates(record)
            .map(|index| (index, between(&self.records[index], record)))
            .min_by_key(|(index, differences)| {
                let stored = &self.records[*index];
                (Reverse(common_tail(stored, record)), stored.model != record.model, differences.len())
            });
        match best {
            Some((index, differences)) => {
                self.uses[index].fetch_add(1, Relaxed);
                (Some(&self.records[index]), differences)
            }
            // A log has no block for a test that was cut short, so such a test may not be new.
            None if record.status != RecordStatus::Complete => (None, Vec::new()),
            None => (None, vec![Difference::New]),
        }
    }

    fn candidates(&self, record: &Record) -> impl Iterator<Item = usize> {
        let namesakes = self
            .by_name
            .get(&record.name)
            .into_iter()
            .flatten()
            .filter(|&&index| !self.is_reserved[index] || self.records[index].path == record.path);
        // A file that could not be read may not go by the name of its test.
        let unread = self
            .by_path
            .get(&record.path)
            .into_iter()
            .flatten()
            .filter(|&&index| [self.records[index].status, record.status].contains(&RecordStatus::Error));
        namesakes.chain(unread).copied().filter(|&index| {
            let model = &self.records[index].model;
            !self.several_models || model.is_none() || *model == record.model
        })
    }

    /// The stored results that no result was matched with.
    pub fn not_met(&self) -> impl Iterator<Item = &Record> {
        let mut uses: Vec<usize> = self.uses.iter().map(|uses| uses.load(Relaxed)).collect();
        self.records.iter().enumerate().filter_map(move |(index, record)| {
            if uses[index] > 0 {
                return None;
            }
            // Of stored results that cannot be told apart, the first is always the one matched.
            let is_twin = |other: &Record| other.model == record.model && between(other, record).is_empty();
            let namesakes = &self.by_name[&record.name];
            let twin = namesakes.iter().find(|&&other| uses[other] > 1 && is_twin(&self.records[other]));
            twin.map(|&twin| uses[twin] -= 1).is_none().then_some(record)
        })
    }

    /// As [`Baseline::not_met`], but for those of a test that was run in another model.
    pub fn tests_not_met(&self) -> impl Iterator<Item = &Record> {
        self.not_met().filter(|record| {
            !self.by_name[&record.name].iter().any(|&index| {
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
