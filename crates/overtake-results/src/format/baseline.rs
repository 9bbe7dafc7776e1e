//! `--format baseline`: our JSON with only what a result is, so that a line changes only if its result does.

use super::Writer;
use crate::baseline_entry::for_baseline;
use crate::expect::Expectations;
use crate::{Page, Record};

pub struct BaselineJson;

impl Writer for BaselineJson {
    fn test(&self, records: &[Record], _: &Expectations, page: &mut Page) {
        records.iter().for_each(|record| for_baseline(record).push_json_line(&mut page.text));
    }
}
