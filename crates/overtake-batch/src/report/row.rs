//! One test's results side by side.

use super::changes::{self, between_flags, rules_out};
use super::table::{Entries, Table};
use ahash::AHashMap;
use overtake_explain::report::{Agreement, Cell, Details, Row, Size};
use overtake_results::counts::CountRecord;
use overtake_results::format::sentences;
use overtake_results::{Record, RecordStatus, observation_name};

/// The row for a test of `table`, with no source or witness yet.
pub fn of(entries: &Entries, table: &Table) -> Row {
    let records = &entries.records;
    let present = || records.iter().flatten();
    let mut row = Row {
        name: entries.name.clone(),
        path: entries.paths.first().cloned(),
        sizes: entries.counts.iter().map(|count| count.as_ref().map(size)).collect(),
        ..Row::default()
    };
    row.details.condition = present().rev().find_map(|record| record.condition.clone());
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
        .map(|(record, found)| Some(cell(record.as_ref()?, found, &row.details)))
        .collect();
    row.difference = difference(records, &row);
    changes::describe(&mut row, entries, table);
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

fn cell(record: &Record, found: &[usize], details: &Details) -> Cell {
    let mut has = vec!['0'; details.states.len()];
    found.iter().for_each(|&state| has[state] = '1');
    Cell {
        observation: record.observation.map(observation_name),
        status: record.status.name(),
        has: has.into_iter().collect(),
        is_partial: !rules_out(record) || !has_all_places(record, details),
        configurations: record.configurations,
        faults: record.faults.as_ref().map(|faults| {
            faults.iter().map(|fault| (fault.kind.to_string(), fault.render(Default::default()))).collect()
        }),
        model: record.model_file.as_deref().map(Into::into).or_else(|| record.model.clone()),
        options: options(record),
        error: record.error.clone(),
        hangs: record.is_known_to_hang(),
        sentences: sentences(record),
        flags: record.flags.clone(),
        warnings: record.warnings.clone(),
        ..Cell::default()
    }
}

/// What `explain` must be given, besides the model, to come to the same verdict.
fn options(record: &Record) -> Vec<String> {
    let folders = record.include.iter().map(|folder| ("-I", folder.clone()));
    let variants = record.variants.iter().map(|variant| ("--variant", variant.clone()));
    let files = [("--bell", &record.bell), ("--macros", &record.macros)];
    let files = files.into_iter().filter_map(|(option, file)| Some((option, file.clone()?)));
    let options = folders
        .chain(variants)
        .chain(files)
        .chain(record.unroll.map(|bound| ("--unroll", bound.to_string())));
    let words = |(option, value): (&str, String)| match value.starts_with('-') {
        true => vec![format!("{option}={value}")],
        false => vec![option.into(), value],
    };
    options.flat_map(words).collect()
}

fn size(count: &CountRecord) -> Size {
    Size { count: count.configurations.to_string(), status: count.status.name(), error: count.error.clone() }
}

/// States of different places cannot be compared.
fn has_all_places(record: &Record, details: &Details) -> bool {
    record.states.is_empty() || record.states.places.len() == details.places.len()
}

/// Runs differ when one has a state, a hang or a flag that another rules out.
fn difference(records: &[Option<Record>], row: &Row) -> Agreement {
    let present = || records.iter().flatten();
    let pairs = || present().flat_map(|one| present().map(move |other| (one, other)));
    let is_comparable = present().all(|record| has_all_places(record, &row.details));
    let mut lacking = present()
        .zip(row.results.iter().flatten())
        .filter(|(record, cell)| rules_out(record) && cell.has.contains('0'));
    let has_other_verdict = |(record, _): (&Record, &Cell)| {
        record.observation.is_some()
            && present().any(|other| other.observation.is_some() && other.observation != record.observation)
    };
    let is_complete = |record: &Option<Record>| {
        record.as_ref().is_some_and(|record| record.status == RecordStatus::Complete)
    };
    match (lacking.clone().any(has_other_verdict), lacking.next()) {
        (true, _) => Agreement::Verdict,
        _ if pairs().any(|(one, other)| one.has_fault() && rules_out(other)) => Agreement::Verdict,
        (false, Some(_)) if is_comparable => Agreement::States,
        _ if pairs().any(|(one, other)| one.is_known_to_hang() && other.hangs == Some(false)) => {
            Agreement::Hangs
        }
        _ if pairs().any(|(one, other)| !between_flags(one, other).is_empty()) => Agreement::Flags,
        _ if is_comparable && records.iter().all(is_complete) => Agreement::Same,
        _ => Agreement::Unknown,
    }
}
