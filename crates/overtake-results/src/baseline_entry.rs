//! What a baseline keeps of a result, and how a run changes that.

use crate::Record;

/// What one result of a run means for the baseline.
pub(crate) enum Update {
    /// The stored result of this index stays.
    Keep(usize),
    /// This takes the place of the stored result of that index.
    Replace(usize, Box<Record>),
    /// This goes after the result that came before it in the run.
    Insert(Box<Record>),
}

/// `record` less all that may differ between two runs with the same result.
pub(crate) fn for_baseline(record: &Record) -> Record {
    let mut kept = record.clone();
    (kept.hash, kept.model_digest, kept.shard) = (None, None, None);
    // The folders of `-I` differ from one machine to the next.
    kept.include = Vec::new();
    (kept.seconds, kept.configurations) = (None, None);
    // Messages have line numbers, which a comment in the test would change.
    (kept.error, kept.warnings, kept.differences) = (None, Vec::new(), Vec::new());
    (kept.hang_line, kept.cutoff, kept.gone) = (None, None, None);
    for fault in kept.faults.iter_mut().flatten() {
        (fault.message, fault.places) = Default::default();
    }
    if !kept.status.is_repeatable() {
        // Which states were found before a limit struck is a matter of luck.
        (kept.states, kept.satisfying, kept.hangs, kept.flags) = Default::default();
        kept.observation = None;
    }
    kept
}
