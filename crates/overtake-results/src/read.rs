//! Reads stored results: our JSON, or a log of herd7 or litmus7.

use super::{Record, RecordStatus, States};
use crate::Failure;
use crate::Source;
use overtake_litmus::log::{self, Block, Observation};
use overtake_litmus::{Error, Position, limits};
use std::path::Path;

/// The results in a file, plain or gzipped, in its order. `-` is standard input.
pub fn read(path: &Path) -> Result<Vec<Record>, Failure> {
    parse(&Source::read_up_to(path, limits::LOG_BYTES)?)
}

/// As [`read`], for a comparison. An empty file is refused, since it would agree with anything.
pub fn read_some(path: &Path) -> Result<Vec<Record>, Failure> {
    some(path, read(path)?)
}

/// Refuses the file at `path` if it gave no `entries`.
pub fn some<T>(path: &Path, entries: Vec<T>) -> Result<Vec<T>, Failure> {
    if entries.is_empty() { Err(Failure::in_file(path, "this file holds no result")) } else { Ok(entries) }
}

/// The results in a file that has been read.
pub fn parse(source: &Source) -> Result<Vec<Record>, Failure> {
    records(&source.text).map_err(|error| source.failure(&error))
}

/// Whether `text` is JSON, even if damaged.
pub fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}

fn records(text: &str) -> Result<Vec<Record>, Error> {
    if !is_json(text) {
        return log::blocks(text).map(|block| block.map(from_block)).collect();
    }
    // `jq --slurp` and its like make one array of the lines.
    let records = match text.trim_start().starts_with('[') {
        true => serde_json::from_str(text),
        false => serde_json::Deserializer::from_str(text).into_iter().collect(),
    };
    records.map_err(|cause| json_error(&cause))
}

fn json_error(cause: &serde_json::Error) -> Error {
    let at = Position { line: cause.line() as u32, column: cause.column() as u32 };
    let whole = cause.to_string();
    let phrase = whole.rsplit_once(" at line ").map_or(&*whole, |(phrase, _)| phrase);
    match cause.is_eof() {
        true => Error::new(at, "the last result is cut short"),
        false => Error::new(at, format!("cannot read this as a result of `check`: {phrase}")),
    }
}

fn from_block(block: Block) -> Record {
    let is_proved = |&observation: &Observation| !block.looped || observation == Observation::Sometimes;
    Record {
        name: block.name,
        status: if block.looped { RecordStatus::Bounded } else { RecordStatus::Complete },
        observation: block.observation.filter(is_proved),
        seen: block.states.iter().filter_map(|state| state.count).collect(),
        // The reader of logs has seen to it that all states have the same places.
        states: States::from_pairs(block.states.into_iter().map(|state| state.values)).unwrap_or_default(),
        ..Record::default()
    }
}
