//! The text of a test, from the file that its results name.

use super::table::Entries;
use crate::inputs::ArchiveCache;
use overtake_explain::report::{LeftOut, Row};
use overtake_litmus::Test;
use overtake_results::{Failure, Record, Source};
use std::path::Path;

/// Gives `row` the text of its latest file that still holds it, and marks the results that were of another text.
pub fn add(row: &mut Row, entries: &Entries, archives: &ArchiveCache) {
    let errors = entries.records.iter().flatten().map(|record| &record.error);
    let errors = errors.chain(entries.counts.iter().flatten().map(|count| &count.error));
    // Results can name any file, and the report must not give away one that is no test.
    let is_its_own = |(source, test): &(Source, Result<Test, Failure>)| match test {
        Ok(test) => test.name == entries.name,
        Err(failure) => {
            source.path.extension().is_some_and(|extension| extension == "litmus")
                || errors.clone().flatten().any(|error| *error == failure.to_string())
        }
    };
    let sources = entries.paths.iter().filter_map(|path| archives.read_file(Path::new(path)));
    let parsed = |source: Source| (source.clone(), source.test());
    let Some((source, test)) = sources.map(parsed).find(is_its_own) else {
        row.details.has_file = entries.paths.iter().any(|path| Path::new(path).exists());
        return;
    };
    let hash = test.as_ref().ok().map(|test| test.herd_hash(&source.text));
    let is_of_other_text = |record: &Record| match &hash {
        Some(hash) => record.hash.as_ref().map_or(was_unread(record), |own| own != hash),
        None => record.hash.is_some() || record.condition.is_some(),
    };
    for (cell, record) in row.results.iter_mut().flatten().zip(entries.records.iter().flatten()) {
        // A log has no path, and may well be of a namesake.
        if record.path.is_some() && is_of_other_text(record) {
            cell.left_out = Some(LeftOut::OtherTest);
        }
    }
    row.path = Some(source.path.to_string_lossy().into_owned());
    row.details.source = Some(source.text);
}

/// Whether it is of a file that gave no test, and so was never searched.
fn was_unread(record: &Record) -> bool {
    record.error.is_some() && record.seconds.is_none()
}
