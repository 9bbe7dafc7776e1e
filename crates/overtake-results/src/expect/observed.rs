//! States that hardware showed, set against those that a model allows.

use super::baseline::common_tail;
use super::index::Index;
use crate::{Difference, Record, RecordStatus, Values, state_line};
use ahash::AHashSet;
use std::collections::BTreeMap;

pub struct Observed {
    records: Vec<Record>,
    by_name: Index,
}

/// What a log from hardware has on one test.
pub enum Sighting {
    /// No block has its name.
    Absent,
    /// The blocks of its name are of other tests: their hashes differ, or they have no place in common with it.
    OnlyNamesakes,
    /// The states that were seen, and that the model forbids.
    Forbidden(Vec<Difference>),
}

impl Observed {
    pub fn new(records: Vec<Record>) -> Self {
        Self { by_name: Index::new(records.iter().map(|record| record.name.as_str())), records }
    }

    /// Only a complete search forbids anything. Blocks of one test, as from several machines, are added up.
    pub fn sighting(&self, record: &Record) -> Sighting {
        let named = self.by_name.find(record.name.as_str(), |index| self.records[index].name.as_str());
        let mut named = named.map(|index| &self.records[index]);
        let blocks = named.clone().filter(|seen| !seen.is_of_other_test(record) && can_compare(seen, record));
        let Some(nearest) = blocks.clone().map(|seen| common_tail(seen, record)).max() else {
            return if named.next().is_some() { Sighting::OnlyNamesakes } else { Sighting::Absent };
        };
        let mut forbidden = BTreeMap::new();
        if record.status == RecordStatus::Complete {
            for seen in blocks.filter(|seen| common_tail(seen, record) == nearest) {
                add_forbidden(seen, record, &mut forbidden);
            }
        }
        Sighting::Forbidden(
            forbidden.into_iter().map(|(state, seen)| Difference::Forbidden { state, seen }).collect(),
        )
    }
}

/// States with no place in common would agree whatever they held.
fn can_compare(seen: &Record, record: &Record) -> bool {
    let (theirs, ours) = (&seen.states, &record.states);
    theirs.places.is_empty()
        || ours.is_empty()
        || theirs.places.iter().any(|place| ours.column(place).is_some())
}

/// Adds each state of `seen` that `record` lacks, with how often it was seen.
fn add_forbidden(seen: &Record, record: &Record, forbidden: &mut BTreeMap<String, Option<u64>>) {
    let states = seen.states_beside(record);
    // The log may list other places than the test now does.
    let mut common = states.places.clone();
    common.retain(|place| record.states.column(place).is_some());
    let (ours, theirs) = (record.states.on(&common), states.on(&common));
    let allowed: AHashSet<Values> = ours.iter().collect();
    for (index, (whole, compared)) in states.iter().zip(theirs.iter()).enumerate() {
        if !allowed.contains(&compared) {
            let times = forbidden.entry(state_line(&states.places, whole)).or_insert(Some(0));
            *times = times.zip(seen.seen.get(index)).map(|(sum, &more)| sum.saturating_add(more));
        }
    }
}
