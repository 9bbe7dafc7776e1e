//! `--format text`: for people. One test shows its states, and a batch a line for each test.

mod detail;
mod summary;

use super::{Labels, Outline, Writer};
use crate::Exit;
use crate::expect::Expectations;
use crate::put;
use crate::style::{CYAN, FAINT, GREEN, Palette, Plain, RED, STRONG, YELLOW};
use crate::{Difference, Record, RecordStatus};
use crate::{Page, Tally};
use anstyle::Style;
use overtake_litmus::Name;
use overtake_litmus::condition::Quantifier;
use overtake_litmus::log::Observation;
pub use summary::Compared;

/// The width of the longest verdict of a complete search.
const VERDICT: usize = 24;

pub struct Text {
    palette: Palette,
    labels: Labels,
    /// The models, if several are side by side.
    models: Vec<Name>,
    is_one_test: bool,
    compared: Compared,
}

impl Text {
    pub fn new(outline: &Outline, expectations: &Expectations) -> Self {
        Self {
            palette: outline.palette,
            labels: (outline.labels)(),
            models: outline.models.clone(),
            is_one_test: outline.tests == 1,
            compared: Compared::of(expectations),
        }
    }

    fn line(&self, records: &[Record], is_split: bool, text: &mut String) {
        let (palette, first) = (self.palette, &records[0]);
        put!(text, "{:1$}", Plain(&first.name), self.labels.width);
        if records.len() == 1 {
            put!(text, "  {:7}", palette.paint(FAINT, Plain(first.model.as_deref().unwrap_or_default())));
        }
        for record in records {
            let ((words, style), states) = (verdict(record), record.states.rows.len());
            put!(text, "  {:VERDICT$}", palette.paint(style, words));
            match states {
                0 if record.status == RecordStatus::Error => put!(text, "{:12}", ""),
                1 => text.push_str("    1 state "),
                _ => put!(text, " {states:4} states"),
            }
        }
        if is_split {
            put!(text, "  {}", palette.paint(RED, "<- differ"));
        }
        if let Some(path) = self.labels.path(first) {
            put!(text, "  {}", palette.paint(FAINT, Plain(path)));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
}

impl Writer for Text {
    fn shows_differences(&self) -> bool {
        true
    }

    fn head(&self, _: &Tally) -> String {
        if self.models.is_empty() || self.is_one_test || self.compared.is_any() {
            return String::new();
        }
        let columns = self.models.iter().map(|model| format!("  {:1$}", Plain(model), VERDICT + 12));
        let heading = format!("{:2$}{}", "test", columns.collect::<String>(), self.labels.width);
        format!("{}\n", self.palette.paint(STRONG, heading.trim_end()))
    }

    fn test(&self, records: &[Record], page: &mut Page) {
        let mut complete = records.iter().filter(|record| record.status == RecordStatus::Complete);
        let is_split =
            complete.next().is_some_and(|first| complete.any(|other| other.states != first.states));
        page.tally.split += usize::from(is_split);
        if self.is_one_test {
            detail::write(records, self.palette, &mut page.text);
        } else if self.compared.is_any() {
            // Whoever compares wants to see only what is not as expected.
            for record in records
                .iter()
                .filter(|record| !record.differences.is_empty() || record.status != RecordStatus::Complete)
            {
                self.line(std::slice::from_ref(record), false, &mut page.text);
                page.text.push_str(&differences(record, self.palette));
            }
        } else {
            self.line(records, is_split, &mut page.text);
        }
    }

    fn gone(&self, record: &Record, page: &mut Page) {
        put!(&mut page.text, "{}\n{}", title(record), differences(record, self.palette));
    }

    fn foot(&self, tally: &Tally) -> String {
        let verdicts = match self.is_one_test {
            true => String::new(),
            false => summary::verdicts(tally, !self.models.is_empty(), self.palette),
        };
        let summary = verdicts + &self.compared.summary(tally, self.palette);
        let has_lines = self.is_one_test || !self.compared.is_any() || tally.exit != Exit::Success;
        if has_lines && !summary.is_empty() { format!("\n{summary}") } else { summary }
    }
}

/// Whether the condition can happen, in plain words and in herd7's, with a colour.
pub fn verdict(record: &Record) -> (&'static str, Style) {
    let is_forall = record.quantifier() == Some(Quantifier::Forall);
    let is_settled = record.observation.is_some();
    match record.status {
        RecordStatus::Complete => match record.observation {
            _ if record.condition.is_none() => ("no condition", FAINT),
            Some(Observation::Never) if is_forall => ("never holds (Never)", CYAN),
            Some(Observation::Never) => ("cannot happen (Never)", GREEN),
            Some(Observation::Always) if is_forall => ("always holds (Always)", GREEN),
            Some(Observation::Always) => ("always happens (Always)", CYAN),
            _ if is_forall => ("can fail (Sometimes)", CYAN),
            _ => ("can happen (Sometimes)", CYAN),
        },
        RecordStatus::Error => ("error", RED),
        RecordStatus::Share => ("one share only", YELLOW),
        RecordStatus::Bounded if is_settled => ("can happen; bounded", YELLOW),
        RecordStatus::Bounded => ("undecided: bounded", YELLOW),
        RecordStatus::Memory if is_settled => ("can happen; no memory", YELLOW),
        RecordStatus::Memory => ("undecided: out of memory", YELLOW),
        RecordStatus::Timeout if is_settled => ("can happen; timeout", YELLOW),
        RecordStatus::Timeout => ("undecided: timeout", YELLOW),
        RecordStatus::Interrupted if is_settled => ("can happen; interrupted", YELLOW),
        RecordStatus::Interrupted => ("undecided: interrupted", YELLOW),
    }
}

/// `SB (tests/SB.litmus) in power`, as far as these are known.
pub fn title(record: &Record) -> String {
    let path = record.path.as_ref().map(|path| format!(" ({path})")).unwrap_or_default();
    let model = record.model.as_ref().map(|model| format!(" in {model}")).unwrap_or_default();
    Plain(&format!("{}{path}{model}", record.name)).to_string()
}

/// An indented line for each of the differences of `record`.
pub fn differences(record: &Record, palette: Palette) -> String {
    let line = |difference: &Difference| {
        let style = if matches!(difference, Difference::New | Difference::Gained(_)) { YELLOW } else { RED };
        format!("    {}\n", palette.paint(style, Plain(&difference.to_string())))
    };
    record.differences.iter().map(line).collect()
}
