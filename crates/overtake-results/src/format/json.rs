//! `--format json`: an object on each line.

use super::Writer;
use crate::Page;
use crate::Record;
use crate::expect::Expectations;

pub struct Json;

impl Writer for Json {
    fn shows_hashes(&self) -> bool {
        true
    }

    fn test(&self, records: &[Record], _: &Expectations, page: &mut Page) {
        records.iter().for_each(|record| record.push_json_line(&mut page.text));
    }
}
