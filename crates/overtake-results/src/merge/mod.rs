//! Makes one run of the stored results of shards.

mod join;

use crate::{Failure, Record, Source, read};
use overtake_litmus::limits;
use std::path::Path;

/// The results that one run with no shards would have given, from the `files` of all its shards.
pub fn merge(files: &[impl AsRef<Path>]) -> Result<Vec<Record>, Failure> {
    let mut records = Vec::new();
    for path in files {
        records.extend(read_part(path.as_ref())?);
    }
    join::join(records).map_err(Failure::new)
}

fn read_part(path: &Path) -> Result<Vec<Record>, Failure> {
    let source = Source::read_up_to(path, limits::LOG_BYTES)?;
    if !read::is_json(&source.text) && !source.text.trim().is_empty() {
        return Err(Failure::in_file(
            path,
            "only what `check --format json` wrote can be merged: join logs with `cat`",
        ));
    }
    let records = read::parse(&source)?;
    match records.iter().find(|record| !is_consistent(record)) {
        Some(record) => Err(Failure::in_file(
            path,
            format!("the verdict of `{}` does not follow from its states", record.name),
        )),
        None => Ok(records),
    }
}

/// Verdicts are made afresh from `satisfying`, so an edited file could otherwise turn into a wrong one.
fn is_consistent(record: &Record) -> bool {
    record.satisfying.is_sorted_by(|one, next| one < next)
        && record.satisfying.last().is_none_or(|&last| last < record.states.rows.len())
        && record.observation == record.implied_observation()
}
