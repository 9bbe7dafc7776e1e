//! `--format junit`: a case for each test and model. One that differs from what was expected is a
//! failure. One that was cut short or could not be run is an error, so that no limit looks like success.

use super::{Labels, Outline, Writer, text};
use crate::put;
use crate::style::Palette;
use crate::{Page, Tally};
use crate::{Record, RecordStatus};
use overtake_litmus::escape::Xml;

pub struct Junit {
    labels: Labels,
}

impl Junit {
    pub fn new(outline: &Outline) -> Self {
        Self { labels: (outline.labels)() }
    }

    fn case(&self, record: &Record, text: &mut String) {
        let class = Xml(record.model.as_deref().unwrap_or("overtake"));
        put!(text, "    <testcase classname=\"{class}\" name=\"{}", Xml(&record.name));
        if let Some(path) = self.labels.path(record) {
            put!(text, " ({})", Xml(path));
        }
        put!(text, "\" time=\"{:.3}\">", record.seconds);
        let verdict = text::verdict(record).0;
        if let Some(first) = record.differences.first() {
            let all = text::differences(record, Palette::default());
            put!(
                text,
                "<failure type=\"differs\" message=\"{}\">{}</failure>",
                Xml(&first.to_string()),
                Xml(&all)
            );
        } else if record.status != RecordStatus::Complete {
            let (kind, detail) = (record.status.name(), record.error.as_deref().unwrap_or(verdict));
            let message = Xml(detail.lines().next().unwrap_or_default());
            put!(text, "<error type=\"{kind}\" message=\"{message}\">{}</error>", Xml(detail));
        } else {
            put!(text, "<system-out>{verdict}</system-out>");
        }
        text.push_str("</testcase>\n");
    }
}

impl Writer for Junit {
    fn starts_with_totals(&self) -> bool {
        true
    }

    fn head(&self, tally: &Tally) -> String {
        let results: usize = tally.models.iter().map(|(_, model)| model.total()).sum();
        let totals = format!(
            "name=\"overtake\" tests=\"{}\" failures=\"{}\" errors=\"{}\" time=\"{:.3}\"",
            results + tally.gone,
            tally.differing + tally.gone,
            tally.undecided,
            tally.seconds
        );
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  <testsuite {totals} skipped=\"0\">\n"
        )
    }

    fn test(&self, records: &[Record], page: &mut Page) {
        records.iter().for_each(|record| self.case(record, &mut page.text));
    }

    fn gone(&self, record: &Record, page: &mut Page) {
        self.case(record, &mut page.text);
    }

    fn foot(&self, _: &Tally) -> String {
        "  </testsuite>\n</testsuites>\n".into()
    }
}
