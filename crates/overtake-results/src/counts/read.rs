//! Reads stored counts, as JSON or as CSV.

use super::{CountRecord, csv};
use crate::Failure;
use crate::read::{ResultsFile, json_error, some};
use serde::de::IgnoredAny;
use serde_json::Deserializer;
use std::collections::BTreeMap;

/// Whether a file holds counts, and not the results of `check`. Its first entry decides.
pub fn are_counts(file: &ResultsFile) -> bool {
    let first = file.start().trim_start().trim_start_matches('[');
    let fields = Deserializer::from_str(first).into_iter::<BTreeMap<String, IgnoredAny>>().next();
    csv::has_header(file.start()) || matches!(fields, Some(Ok(fields)) if fields.contains_key("finals"))
}

/// The counts in a file. An empty one is refused, since it would agree with anything.
pub fn read(file: ResultsFile) -> Result<Vec<CountRecord>, Failure> {
    let source = file.into_source()?;
    let (text, error) = (source.text.as_str(), |cause| json_error(&cause, "a count"));
    let records = match text.trim_start().chars().next() {
        None => Ok(Vec::new()),
        Some('{') => Deserializer::from_str(text).into_iter().collect::<Result<_, _>>().map_err(error),
        // `jq --slurp` and its like make one array of the lines.
        Some('[') => serde_json::from_str(text).map_err(error),
        _ if csv::has_header(text) => csv::records(text),
        _ => return Err(Failure::in_file(&source.path, "this is not the JSON or CSV that `count` writes")),
    };
    some(&source.path, records.map_err(|error| source.failure(&error))?)
}
