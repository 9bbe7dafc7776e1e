//! `--format junit`: a case for each test and model. One that differs from what was expected is a
//! failure. One that was cut short, could not be run or never began is an error, so that none looks like success.

use super::{Labels, Outline, Writer, text};
use crate::expect::Expectations;
use crate::style::Palette;
use crate::tally::is_undecided;
use crate::{Exit, Page, Record, Tally, put};
use overtake_litmus::escape::Xml;

pub struct Junit {
    labels: Labels,
}

impl Junit {
    pub fn new(outline: &Outline) -> Self {
        Self { labels: (outline.labels)() }
    }

    fn case(&self, record: &Record, standing: Exit, text: &mut String) {
        let class = Xml(record.model.as_deref().unwrap_or("overtake"));
        put!(text, "    <testcase classname=\"{class}\" name=\"{}", Xml(&record.name));
        if let Some(path) = self.labels.path(record) {
            put!(text, " ({})", Xml(path));
        }
        put!(text, "\" time=\"{:.3}\">", record.seconds.unwrap_or(0.0));
        let verdict = text::verdict(record).0;
        let remarks = text::remarks(record, Palette::default());
        if standing == Exit::Differs {
            let fault = record.faults.iter().flatten().next().map(|fault| Xml(&fault.kind).to_string());
            let kind =
                fault.as_deref().unwrap_or(if record.differences.is_empty() { "strict" } else { "differs" });
            let all = text::program::faults(record, Palette::default())
                + &text::differences(record, Palette::default())
                + &remarks;
            problem("failure", kind, all.trim_start(), text);
        } else if is_undecided(record, standing) {
            problem(
                "error",
                record.status.name(),
                record.error.as_deref().or(record.cutoff.as_deref()).unwrap_or(verdict),
                text,
            );
        } else {
            put!(text, "<system-out>{verdict}</system-out>");
        }
        if !remarks.is_empty() {
            put!(text, "<system-err>{}</system-err>", Xml(&remarks));
        }
        text.push_str("</testcase>\n");
    }
}

impl Writer for Junit {
    fn starts_with_totals(&self) -> bool {
        true
    }

    fn head(&self, tally: &Tally, _: &Expectations) -> String {
        let results: usize = tally.models.iter().map(|(_, model)| model.total()).sum();
        let totals = format!(
            "name=\"overtake\" tests=\"{}\" failures=\"{}\" errors=\"{}\" time=\"{:.3}\"",
            results + tally.gone + tally.run_errors,
            tally.failing,
            tally.undecided + tally.run_errors,
            tally.seconds
        );
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  <testsuite {totals} skipped=\"0\">\n"
        )
    }

    fn shows_tests_not_run(&self) -> bool {
        true
    }

    fn test(&self, records: &[Record], expectations: &Expectations, page: &mut Page) {
        records.iter().for_each(|record| self.case(record, expectations.standing(record), &mut page.text));
    }

    fn gone(&self, record: &Record, expectations: &Expectations, page: &mut Page) {
        match expectations.is_accepting() {
            true => put!(
                &mut page.text,
                "    <testcase classname=\"overtake\" name=\"{}\"/>\n",
                Xml(&record.name)
            ),
            false => self.case(record, Exit::Differs, &mut page.text),
        }
    }

    fn run_error(&self, message: &str, page: &mut Page) {
        page.text.push_str("    <testcase classname=\"overtake\" name=\"the run as a whole\">");
        problem("error", "error", message, &mut page.text);
        page.text.push_str("</testcase>\n");
    }

    fn foot(&self, _: &Tally, _: &Expectations) -> String {
        "  </testsuite>\n</testsuites>\n".into()
    }
}

/// Writes a `failure` or an `error`, whose message is the first line of `detail`.
fn problem(element: &str, kind: &str, detail: &str, text: &mut String) {
    let message = Xml(detail.lines().next().unwrap_or_default());
    put!(text, "<{element} type=\"{kind}\" message=\"{message}\">{}</{element}>", Xml(detail));
}
