//! One test's results side by side.

use crate::inputs::ArchiveCache;
use ahash::AHashMap;
use overtake_explain::report::{Agreement, Cell, Row};
use overtake_results::{Record, RecordStatus, observation_name};
use std::path::Path;

/// The row for a test's result in each run, with no source or witness yet.
pub fn of(records: &[Option<Record>]) -> Row {
    let present = || records.iter().flatten();
    let mut row = Row {
        name: present().map(|record| record.name.clone()).next().unwrap_or_default(),
        path: present().find_map(|record| record.path.clone()),
        ..Row::default()
    };
    row.details.condition = present().find_map(|record| record.condition.clone());
    for place in present().flat_map(|record| &record.states.places) {
        if !row.details.places.contains(place) {
            row.details.places.push(place.clone());
        }
    }
    let mut numbers = AHashMap::new();
    let found: Vec<Vec<usize>> = records
        .iter()
        .map(|record| {
            record.as_ref().map_or_else(Vec::new, |record| add_states(&mut row, record, &mut numbers))
        })
        .collect();
    row.details.satisfying.sort_unstable();
    row.details.satisfying.dedup();
    row.results = records
        .iter()
        .zip(&found)
        .map(|(record, found)| Some(cell(record.as_ref()?, found, row.details.states.len())))
        .collect();
    row.difference = difference(records, &row);
    row
}

/// As [`of`], with the text of the first result's file that is still a test of the same name.
pub fn with_source(records: &[Option<Record>], archives: &ArchiveCache) -> Row {
    let mut row = of(records);
    let source_of = |record: &Record| {
        let source = archives.read_file(Path::new(record.path.as_ref()?))?;
        source.test().is_ok_and(|test| test.name == record.name).then_some(source)
    };
    if let Some(source) = records.iter().flatten().find_map(source_of) {
        row.path = Some(source.path.to_string_lossy().into_owned());
        row.details.source = Some(source.text);
    }
    row
}

/// Adds to `row` the states of `record` that it lacks, and gives the number of each.
fn add_states(row: &mut Row, record: &Record, numbers: &mut AHashMap<String, usize>) -> Vec<usize> {
    let mut found = Vec::new();
    for values in record.states.on(&row.details.places).iter() {
        found.push(*numbers.entry(values.collect::<Vec<_>>().join("\t")).or_insert_with_key(|state| {
            row.details.states.push(state.clone());
            row.details.states.len() - 1
        }));
    }
    row.details.satisfying.extend(record.satisfying.iter().filter_map(|&index| found.get(index)));
    found
}

fn cell(record: &Record, found: &[usize], states: usize) -> Cell {
    let mut has = vec!['0'; states];
    found.iter().for_each(|&state| has[state] = '1');
    Cell {
        observation: record.observation.map(observation_name),
        status: record.status.name(),
        has: has.into_iter().collect(),
        configurations: record.configurations,
        model: record.model_file.as_deref().map(Into::into).or_else(|| record.model.clone()),
        error: record.error.clone(),
        hangs: record.is_known_to_hang(),
        warnings: record.warnings.clone(),
        witness: None,
        why_not: None,
    }
}

/// Runs differ when one has a state that another rules out. Hardware, or a search that was cut short,
/// rules out nothing. States of different places cannot be compared.
fn difference(records: &[Option<Record>], row: &Row) -> Agreement {
    let present = || records.iter().flatten().zip(row.results.iter().flatten());
    let is_comparable = present().all(|(record, _)| {
        record.states.is_empty() || record.states.places.len() == row.details.places.len()
    });
    let mut lacking = present().filter(|(record, cell)| {
        record.status == RecordStatus::Complete && record.seen.is_empty() && cell.has.contains('0')
    });
    let has_other_verdict = |(record, _): (&Record, &Cell)| {
        record.observation.is_some()
            && present()
                .any(|(other, _)| other.observation.is_some() && other.observation != record.observation)
    };
    let is_complete = |record: &Option<Record>| {
        record.as_ref().is_some_and(|record| record.status == RecordStatus::Complete)
    };
    match (lacking.clone().any(has_other_verdict), lacking.next()) {
        (true, _) => Agreement::Verdict,
        (false, Some(_)) if is_comparable => Agreement::States,
        _ if is_comparable && records.iter().all(is_complete) => Agreement::Same,
        _ => Agreement::Unknown,
    }
}
