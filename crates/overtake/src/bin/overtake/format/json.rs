//! `--format json`: an object on each line.

use super::Writer;
use crate::batch::Page;
use crate::results::Record;
use serde::Serialize;

pub struct Json;

impl Writer for Json {
    fn test(&self, records: &[Record], page: &mut Page) {
        records.iter().for_each(|record| page.text.push_str(&line(record)));
    }
}

/// `value` as a line of JSON.
pub fn line(value: &impl Serialize) -> String {
    let mut line = serde_json::to_string(value).expect("our types have only strings as keys");
    line.push('\n');
    line
}
