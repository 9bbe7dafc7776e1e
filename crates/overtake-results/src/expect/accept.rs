//! `--accept`: makes a baseline say what a run found, and leaves the rest of it as it is.

use super::Baseline;
use crate::baseline_entry::{Update, for_baseline};
use crate::{Failure, Record, WholeFile, json_line};
use ahash::{AHashMap, AHashSet};
use flate2::write::GzEncoder;
use std::io::{self, Write};
use std::path::Path;

impl Update {
    /// The update for `record`, whose differences are those from the result of index `stored`.
    pub(super) fn new(baseline: &Baseline, stored: Option<usize>, record: &Record) -> Option<Update> {
        // A result that was set against one of another model must not wipe that out.
        let stored = stored.filter(|&index| {
            let stored = &baseline.records[index];
            stored.model.is_none() || record.model.is_none() || stored.is_in_model_of(record)
        });
        // A time-out or an error is nothing to hold later runs to.
        let kept = || record.is_fit_for_a_baseline().then(|| Box::new(for_baseline(record)));
        let Some(index) = stored else { return kept().map(Update::Insert) };
        // An old baseline does not say which tests hang, so it could never show that one has begun to.
        let says_more = baseline.records[index].hangs.is_none() && record.hangs.is_some();
        let replacement = (says_more || !record.differences.is_empty()).then(kept).flatten();
        Some(replacement.map_or(Update::Keep(index), |record| Update::Replace(index, record)))
    }
}

/// Writes the baseline to `path` with `updates` made, which are in the order of the run, and less what is `gone`.
pub(super) fn rewrite(
    path: &Path,
    baseline: &Baseline,
    updates: &[Update],
    gone: &[usize],
) -> Result<(), Failure> {
    let mut lines: Vec<&Record> = baseline.records.iter().collect();
    // The results to put in, by the number of stored results that come before them.
    let mut inserted = AHashMap::<usize, Vec<&Record>>::new();
    let mut position = 0;
    for update in updates {
        match update {
            Update::Keep(index) => position = index + 1,
            Update::Replace(index, record) => (lines[*index], position) = (record, index + 1),
            Update::Insert(record) => inserted.entry(position).or_default().push(record),
        }
    }
    let gone: AHashSet<usize> = gone.iter().copied().collect();
    let records = (0..=lines.len()).flat_map(|index| {
        let stored = lines.get(index).filter(|_| !gone.contains(&index));
        inserted.get(&index).into_iter().flatten().chain(stored).copied()
    });
    write_file(path, records)
        .map_err(|cause| Failure::in_file(path, format!("cannot write the baseline: {cause}")))
}

fn write_file<'a>(path: &Path, mut records: impl Iterator<Item = &'a Record>) -> io::Result<()> {
    let mut file = WholeFile::replacing(path)?;
    let mut write_lines = |to: &mut dyn Write| {
        records.try_for_each(|record| to.write_all(json_line(&for_baseline(record)).as_bytes()))
    };
    if path.extension().is_some_and(|extension| extension == "gz") {
        let mut gzip = GzEncoder::new(&mut file, flate2::Compression::default());
        write_lines(&mut gzip).and_then(|()| gzip.try_finish())?;
    } else {
        write_lines(&mut file)?;
    }
    file.finish()
}
