//! `--format json`: an object on each line.

use super::Writer;
use crate::Page;
use crate::{Record, json_line};

pub struct Json;

impl Writer for Json {
    fn test(&self, records: &[Record], page: &mut Page) {
        records.iter().for_each(|record| page.text.push_str(&json_line(record)));
    }
}
