//! Verdicts set against a kinds file. Of a test that the file does not list, nothing is expected.

use super::index_by;
use crate::{Difference, Record, RecordStatus};
use ahash::AHashMap;
use overtake_litmus::Name;
use overtake_litmus::kinds::{Entry, Kind};
use overtake_litmus::log::Observation;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub struct Kinds {
    entries: Vec<Entry>,
    by_name: AHashMap<Name, Vec<usize>>,
    is_met: Vec<AtomicBool>,
}

impl Kinds {
    pub fn new(entries: Vec<Entry>) -> Self {
        let is_met = entries.iter().map(|_| AtomicBool::new(false)).collect();
        Self { by_name: index_by(&entries, |entry| entry.name.clone()), entries, is_met }
    }

    /// How `record` goes against its kind. Where lines share a name, it is enough that one fits.
    pub fn compare(&self, record: &Record) -> Option<Difference> {
        let lines = self.by_name.get(&record.name)?;
        let difference = |&line: &usize| against(self.entries[line].kind, record);
        let fits = lines.iter().any(|line| difference(line).is_none());
        for line in lines.iter().filter(|line| !fits || difference(line).is_none()) {
            self.is_met[*line].store(true, Relaxed);
        }
        lines.first().filter(|_| !fits).and_then(difference)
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
        None => (!record.satisfying.is_empty(), record.satisfying.len() < record.states.rows.len()),
    };
    let (expected, found) = match kind {
        Kind::Allow if !holds && record.status == RecordStatus::Complete => ("Allow", "it cannot happen"),
        Kind::Forbid if holds => ("Forbid", "it can happen"),
        Kind::Require if fails => ("Require", "it does not always hold"),
        _ => return None,
    };
    Some(Difference::Kind { expected, found })
}
