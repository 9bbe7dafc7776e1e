//! States that hardware showed, set against those that a model allows.

use super::baseline::common_tail;
use super::index_by;
use crate::{Difference, Record, RecordStatus};
use ahash::{AHashMap, AHashSet};
use overtake_litmus::Name;
use std::collections::BTreeMap;

pub struct Observed {
    records: Vec<Record>,
    by_name: AHashMap<Name, Vec<usize>>,
}

impl Observed {
    pub fn new(records: Vec<Record>) -> Self {
        Self { by_name: index_by(&records, |record| record.name.clone()), records }
    }

    /// The states that were seen and that `record` lacks, or `None` if the log lacks the test. Only a
    /// complete search forbids anything. Blocks with one name, as from several machines, are added up.
    pub fn forbidden_by(&self, record: &Record) -> Option<Vec<Difference>> {
        let namesakes = self.by_name.get(&record.name)?.iter().map(|&index| &self.records[index]);
        let nearest = namesakes.clone().map(|seen| common_tail(seen, record)).max();
        let blocks = namesakes.filter(|seen| Some(common_tail(seen, record)) == nearest);
        let mut forbidden = BTreeMap::<String, Option<u64>>::new();
        for seen in blocks.filter(|_| record.status == RecordStatus::Complete) {
            // The log may list other places than the test now does.
            let mut common = seen.states.places.clone();
            common.retain(|place| record.states.column(place).is_some());
            let allowed: AHashSet<Vec<&str>> = record.states.on(&common).collect();
            for (index, _) in
                seen.states.on(&common).enumerate().filter(|(_, state)| !allowed.contains(state))
            {
                let times = forbidden.entry(seen.states.line(&seen.states.rows[index])).or_insert(Some(0));
                *times = times.zip(seen.seen.get(index)).map(|(sum, &more)| sum.saturating_add(more));
            }
        }
        Some(forbidden.into_iter().map(|(state, seen)| Difference::Forbidden { state, seen }).collect())
    }
}
