//! Counts as CSV.

use super::record::{CountRecord, parse_count};
use crate::style::Plain;
use overtake_litmus::{Error, Name, Position};
use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

/// What a spreadsheet would take for the start of a formula.
const FORMULA: [char; 4] = ['=', '+', '-', '@'];

/// A column, by its heading.
type Column = (&'static str, fn(&CountRecord) -> String);

const COLUMNS: [Column; 15] = [
    ("name", |record| cell(&record.name)),
    ("path", |record| cell(&record.path)),
    ("model", |record| cell(record.model.as_deref().unwrap_or_default())),
    ("strategy", |record| record.strategy.as_deref().unwrap_or_default().into()),
    ("status", |record| record.status.name().into()),
    ("configurations", |record| record.configurations.to_string()),
    ("transitions", |record| record.transitions.to_string()),
    ("finals", |record| record.finals.to_string()),
    ("partitions", |record| record.partitions.to_string()),
    ("largest", |record| record.largest.to_string()),
    ("bytes", |record| record.bytes.to_string()),
    ("seconds", |record| record.seconds.to_string()),
    ("configurations_per_second", |record| record.configurations_per_second.to_string()),
    ("note", |record| cell(record.note.as_deref().unwrap_or_default())),
    ("without", |record| record.without.join(" ")),
];

/// The columns of one file.
#[derive(Clone, Copy)]
pub struct CsvColumns(&'static [Column]);

impl CsvColumns {
    /// The last column is there only if some reduction `is_turned_off`, so that other runs keep their shape.
    pub fn new(is_turned_off: bool) -> Self {
        Self(&COLUMNS[..COLUMNS.len() - usize::from(!is_turned_off)])
    }

    /// The first line.
    pub fn header(self) -> String {
        self.0.iter().map(|&(heading, _)| heading).collect::<Vec<_>>().join(",") + "\n"
    }

    /// The line for a record.
    pub fn line(self, record: &CountRecord) -> String {
        self.0.iter().map(|(_, value)| value(record)).collect::<Vec<_>>().join(",") + "\n"
    }
}

/// A user's text as a cell, with no control character and no formula.
fn cell(text: &str) -> String {
    let text = Plain(text).to_string();
    let guard = if text.len() > 1 && text.starts_with(FORMULA) { "'" } else { "" };
    match text.contains([',', '"']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

/// Whether `text` starts as a file of counts does.
pub(super) fn has_header(text: &str) -> bool {
    separator(text).is_some()
}

/// What parts the headings of a file of counts. A spreadsheet may have saved it with other than commas.
fn separator(text: &str) -> Option<u8> {
    let first_line = text.lines().next()?.to_ascii_lowercase();
    b",;\t".iter().copied().find(|&separator| {
        let headings: Vec<&str> =
            first_line.split(char::from(separator)).map(|cell| cell.trim_matches([' ', '"'])).collect();
        ["name", "strategy", "configurations"].iter().all(|wanted| headings.contains(wanted))
    })
}

/// Reads back what a comparison needs.
pub(super) fn records(text: &str) -> Result<Vec<CountRecord>, Error> {
    let error = |at: Option<&csv::Position>, cause: &str| {
        let at = Position { line: at.map_or(0, |at| at.line() as u32), column: 1 };
        Error::new(at, format!("cannot read this as a count: {cause}"))
    };
    let malformed = |cause: csv::Error| error(cause.position(), "it has not as many cells as the first line");
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator(text).unwrap_or(b','))
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let headings = reader.headers().map_err(malformed)?.clone();
    let read = |cells: csv::Result<csv::StringRecord>| {
        let cells = cells.map_err(malformed)?;
        let cell = |wanted: &str| {
            headings
                .iter()
                .position(|heading| heading.eq_ignore_ascii_case(wanted))
                .map_or("", |at| &cells[at])
        };
        record(cell).map_err(|cause| error(cells.position(), &cause))
    };
    reader.records().map(read).collect()
}

fn record<'a>(cell: impl Fn(&str) -> &'a str) -> Result<CountRecord, String> {
    let text = |heading| {
        cell(heading).strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA)).unwrap_or(cell(heading))
    };
    let optional = |heading| Some(Name::from(text(heading))).filter(|name| !name.is_empty());
    let count = |heading| parse_count(cell(heading)).map_err(|cause| format!("{cause}, under `{heading}`"));
    let status = StrDeserializer::<value::Error>::new(cell("status"));
    Ok(CountRecord {
        name: text("name").into(),
        path: text("path").into(),
        model: optional("model"),
        strategy: optional("strategy"),
        without: cell("without").split_whitespace().map(Name::from).collect(),
        status: Deserialize::deserialize(status).map_err(|cause| cause.to_string())?,
        configurations: count("configurations")?,
        transitions: count("transitions")?,
        finals: count("finals")?.try_into().map_err(|_| "there are too many final states")?,
        ..CountRecord::default()
    })
}
