//! The count of one test on one rung, as JSON and as CSV.

use crate::inputs::{Loaded, Unread};
use crate::record::status_of;
use overtake_engines::{Count, Rung};
use overtake_litmus::Name;
use overtake_results::style::Plain;
use overtake_results::{RecordStatus, Version};
use overtake_search::BigUint;
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::time::Duration;

/// Unless the status is complete, each count is a lower bound.
#[derive(Default, Serialize)]
pub struct Row {
    pub version: Version,
    pub name: Name,
    pub path: String,
    pub model: Option<Name>,
    pub strategy: Option<&'static str>,
    pub status: RecordStatus,
    #[serde(serialize_with = "integer")]
    pub configurations: BigUint,
    #[serde(serialize_with = "integer")]
    pub transitions: BigUint,
    pub finals: u64,
    pub partitions: u64,
    pub largest: u64,
    pub bytes: usize,
    pub seconds: f64,
    /// Of those that were stored, which for `tree` is far fewer than are counted.
    pub configurations_per_second: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

/// A JSON integer of any size.
fn integer<S: Serializer>(number: &BigUint, serializer: S) -> Result<S::Ok, S::Error> {
    RawValue::from_string(number.to_string()).map_err(S::Error::custom)?.serialize(serializer)
}

/// A column of CSV, by its heading.
type Column = (&'static str, fn(&Row) -> String);

const COLUMNS: [Column; 14] = [
    ("name", |row| cell(&row.name)),
    ("path", |row| cell(&row.path)),
    ("model", |row| cell(row.model.as_deref().unwrap_or_default())),
    ("strategy", |row| row.strategy.unwrap_or_default().into()),
    ("status", |row| row.status.name().into()),
    ("configurations", |row| row.configurations.to_string()),
    ("transitions", |row| row.transitions.to_string()),
    ("finals", |row| row.finals.to_string()),
    ("partitions", |row| row.partitions.to_string()),
    ("largest", |row| row.largest.to_string()),
    ("bytes", |row| row.bytes.to_string()),
    ("seconds", |row| row.seconds.to_string()),
    ("configurations_per_second", |row| row.configurations_per_second.to_string()),
    ("note", |row| cell(row.note.as_deref().unwrap_or_default())),
];

impl Row {
    /// A row with no count yet.
    pub fn of(loaded: &Loaded, model: &Name, rung: Rung) -> Row {
        Row {
            name: loaded.test.name.clone(),
            path: loaded.source.path.to_string_lossy().into_owned(),
            model: Some(model.clone()),
            strategy: Some(rung.name()),
            ..Row::default()
        }
    }

    /// The one row of a file that gave no test.
    pub fn unread(unread: &Unread, model: Option<Name>) -> Row {
        let (name, path) = (unread.name.clone(), unread.path.to_string_lossy().into_owned());
        Row { name, path, model, error: Some(unread.message.clone()), ..Row::default() }
    }

    pub fn with_count(self, count: Count, time: Duration) -> Row {
        Row {
            status: status_of(count.status),
            configurations: count.configurations,
            transitions: count.transitions,
            finals: count.finals,
            partitions: count.size.partitions,
            largest: count.size.largest,
            bytes: count.size.bytes,
            seconds: time.as_micros() as f64 / 1e6,
            configurations_per_second: (count.size.configurations as f64 / time.as_secs_f64().max(1e-6))
                as u64,
            note: count.note,
            ..self
        }
    }

    pub fn csv(&self) -> String {
        COLUMNS.map(|(_, value)| value(self)).join(",") + "\n"
    }
}

pub fn csv_header() -> String {
    COLUMNS.map(|(heading, _)| heading).join(",") + "\n"
}

/// A user's text as a cell, with no control character. A spreadsheet would take what starts with `=` and the like for a formula.
fn cell(text: &str) -> String {
    let text = Plain(text).to_string();
    let guard = if text.len() > 1 && text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    match text.contains([',', '"']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}
