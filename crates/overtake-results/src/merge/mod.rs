//! Makes one run of the stored results of shards.

mod join;

use crate::read::ResultsFile;
use crate::{Failure, Record};
use std::path::Path;

/// The results that one run with no shards would have given, from the `files` of all its shards.
pub fn merge(files: &[impl AsRef<Path>]) -> Result<Vec<Record>, Failure> {
    let mut records = Vec::new();
    for path in files {
        let part = read_part(path.as_ref())?;
        if records.is_empty() { records = part } else { records.extend(part) }
    }
    join::join(records).map_err(Failure::new)
}

fn read_part(path: &Path) -> Result<Vec<Record>, Failure> {
    let file = ResultsFile::open(path)?;
    if !file.is_json() && !file.is_blank() {
        return Err(Failure::in_file(
            path,
            "only what `check --format json` wrote can be merged: join logs with `cat`",
        ));
    }
    let records = file.records()?;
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
        && record.satisfying.last().is_none_or(|&last| last < record.states.len())
        && record.observation == record.implied_observation()
}
