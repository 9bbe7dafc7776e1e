//! Verdicts set against a kinds file. Of a test that the file does not list, nothing is expected.

use super::index::Index;
use crate::{Difference, Record, RecordStatus};
use overtake_litmus::Name;
use overtake_litmus::kinds::{Entry, Kind};
use overtake_litmus::log::Observation;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub struct Kinds {
    entries: Vec<Entry>,
    by_name: Index,
    is_met: Vec<AtomicBool>,
}

impl Kinds {
    pub fn new(entries: Vec<Entry>) -> Self {
        let is_met = entries.iter().map(|_| AtomicBool::new(false)).collect();
        Self { by_name: Index::new(entries.iter().map(|entry| entry.name.as_str())), entries, is_met }
    }

    /// How `record` goes against its kind, or `None` if nothing is expected of it. Where lines share a
    /// name, it is enough that one fits.
    pub fn compare(&self, record: &Record) -> Option<Vec<Difference>> {
        let lines = self.by_name.find(record.name.as_str(), |line| self.entries[line].name.as_str());
        lines.clone().find(|&line| self.entries[line].kind != Kind::Unknown)?;
        let difference = |line: usize| against(self.entries[line].kind, record);
        let fits = lines.clone().any(|line| difference(line).is_none());
        for line in lines.clone().filter(|&line| !fits || difference(line).is_none()) {
            self.is_met[line].store(true, Relaxed);
        }
        Some(lines.take(usize::from(!fits)).filter_map(difference).collect())
    }

    /// The names on the lines that expect something, and that no result was about.
    pub fn not_met(&self) -> impl Iterator<Item = &Name> {
        let lines = self.entries.iter().zip(&self.is_met);
        lines
            .filter(|(entry, met)| entry.kind != Kind::Unknown && !met.load(Relaxed))
            .map(|(entry, _)| &entry.name)
    }
}

fn against(kind: Kind, record: &Record) -> Option<Difference> {
    let (holds, fails) = match record.observation {
        Some(observation) => (observation != Observation::Never, observation != Observation::Always),
        // A log does not say which states satisfy the proposition.
        None if record.path.is_none() => return None,
        None => (!record.satisfying.is_empty(), record.satisfying.len() < record.states.len()),
    };
    let (expected, found) = match kind {
        Kind::Allow if !holds && record.status == RecordStatus::Complete => ("Allow", "it cannot happen"),
        Kind::Forbid if holds => ("Forbid", "it can happen"),
        Kind::Require if fails => ("Require", "it does not always hold"),
        _ => return None,
    };
    Some(Difference::Kind { expected, found })
}
