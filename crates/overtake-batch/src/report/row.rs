//! One test's results side by side.

use ahash::AHashMap;
use overtake_explain::report::{Agreement, Cell, Row};
use overtake_litmus::{Test, limits, read_text};
use overtake_results::{Record, RecordStatus, observation_name};
use std::path::Path;

/// The row for a test's result in each run, with no witness yet.
pub fn of(records: &[Option<Record>]) -> Row {
    let present = || records.iter().flatten();
    let mut row = Row {
        name: present().map(|record| record.name.clone()).next().unwrap_or_default(),
        path: present().find_map(|record| record.path.clone()),
        condition: present().find_map(|record| record.condition.clone()),
        ..Row::default()
    };
    if let Some((path, text)) = present().find_map(|record| Some((record.path.clone(), source(record)?.0))) {
        (row.path, row.source) = (path, Some(text));
    }
    for place in present().flat_map(|record| &record.states.places) {
        if !row.places.contains(place) {
            row.places.push(place.clone());
        }
    }
    let mut numbers = AHashMap::new();
    let found: Vec<Vec<usize>> = records
        .iter()
        .map(|record| {
            record.as_ref().map_or_else(Vec::new, |record| add_states(&mut row, record, &mut numbers))
        })
        .collect();
    row.satisfying.sort_unstable();
    row.satisfying.dedup();
    row.results = records
        .iter()
        .zip(&found)
        .map(|(record, found)| Some(cell(record.as_ref()?, found, row.states.len())))
        .collect();
    row.difference = difference(records, &row);
    row
}

/// The text and the test in a result's file, if that is still a test of the same name.
pub fn source(record: &Record) -> Option<(String, Test)> {
    let path = record.path.as_deref().map(Path::new).filter(|path| path.is_file())?;
    let text = read_text(path, limits::TEST_BYTES).ok()?;
    let test = Test::parse_file(&text, path).ok().filter(|test| test.name == record.name)?;
    Some((text, test))
}

/// Adds to `row` the states of `record` that it lacks, and gives the number of each.
fn add_states(row: &mut Row, record: &Record, numbers: &mut AHashMap<String, usize>) -> Vec<usize> {
    let mut found = Vec::new();
    for values in record.states.on(&row.places) {
        found.push(*numbers.entry(values.join("\t")).or_insert_with_key(|state| {
            row.states.push(state.clone());
            row.states.len() - 1
        }));
    }
    row.satisfying.extend(record.satisfying.iter().filter_map(|&index| found.get(index)));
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
        witness: None,
    }
}

/// Runs differ when one has a state that another rules out. Hardware, or a search that was cut short,
/// rules out nothing. States of different places cannot be compared.
fn difference(records: &[Option<Record>], row: &Row) -> Agreement {
    let present = || records.iter().flatten().zip(row.results.iter().flatten());
    let is_comparable = present()
        .all(|(record, _)| record.states.rows.is_empty() || record.states.places.len() == row.places.len());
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
