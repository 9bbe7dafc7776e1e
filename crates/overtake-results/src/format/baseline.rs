//! `--format baseline`: our JSON with only what a result is, so that a line changes only if its result does.

use super::Writer;
use crate::expect::Expectations;
use crate::{Page, Record};

pub struct BaselineJson;

impl Writer for BaselineJson {
    fn test(&self, records: &[Record], _: &Expectations, page: &mut Page) {
        records.iter().for_each(|record| for_baseline(record).push_json_line(&mut page.text));
    }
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
    (kept.hang_line, kept.cutoff) = (None, None);
    if !kept.status.is_repeatable() {
        // Which states were found before a limit struck is a matter of luck.
        (kept.states, kept.satisfying, kept.hangs, kept.flags) = Default::default();
        kept.observation = None;
    }
    kept
}
