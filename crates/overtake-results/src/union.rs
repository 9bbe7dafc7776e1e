//! The states of several results of one test, put together.

use super::{Record, States};
use overtake_litmus::Name;
use std::collections::BTreeMap;

/// Every state that some result has.
#[derive(Default)]
pub struct Union {
    /// The states, in the order that one search would give them.
    pub states: States,
    /// The indices of those in which the proposition holds.
    pub satisfying: Vec<usize>,
    /// For each, the indices of the results that have it.
    pub owners: Vec<Vec<usize>>,
}

/// Numbers sort by size, and before all else.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Number(i128),
    Text(&'a str),
}

impl Union {
    /// The union of the states of `records`, which observe the same places.
    pub fn of(records: &[Record]) -> Union {
        let mut union = Union::default();
        let Some(first) = records.iter().find(|record| !record.states.rows.is_empty()) else { return union };
        let places = &first.states.places;
        let mut sorted = BTreeMap::<Vec<Key>, (Vec<&str>, bool, Vec<usize>)>::new();
        for (owner, record) in records.iter().enumerate() {
            for (index, row) in record.states.on(places).enumerate() {
                let key =
                    row.iter().map(|value| value.parse().map_or(Key::Text(value), Key::Number)).collect();
                sorted
                    .entry(key)
                    .or_insert_with(|| (row, record.satisfying.binary_search(&index).is_ok(), Vec::new()))
                    .2
                    .push(owner);
            }
        }
        union.states.places = places.clone();
        for (index, (row, satisfies, owners)) in sorted.into_values().enumerate() {
            union.states.rows.push(row.into_iter().map(Name::new).collect());
            union.satisfying.extend(satisfies.then_some(index));
            union.owners.push(owners);
        }
        union
    }
}
