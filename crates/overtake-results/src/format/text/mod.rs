//! `--format text`: for people. One test shows its states, and a batch a line for each test.

mod detail;
pub mod program;
mod states;
mod summary;

use super::{Labels, Outline, Writer};
use crate::Exit;
use crate::expect::Expectations;
use crate::put;
use crate::style::{CYAN, FAINT, GREEN, Palette, Plain, RED, STRONG, YELLOW, grouped};
use crate::{Difference, Record, RecordStatus};
use crate::{Page, Tally};
use anstyle::Style;
pub use detail::sentences;
use overtake_litmus::Name;
use overtake_litmus::condition::Quantifier;
use overtake_litmus::log::{Observation, UNDEFINED};
pub use summary::comparisons;

/// How many differences of one result are listed.
const MOST_DIFFERENCES: usize = 50;

/// The width of the longest verdict of a complete search.
const VERDICT: usize = 24;

pub struct Text {
    palette: Palette,
    labels: Labels,
    /// The models, if several are side by side.
    models: Vec<Name>,
    is_one_test: bool,
}

impl Text {
    pub fn new(outline: &Outline) -> Self {
        Self {
            palette: outline.palette,
            labels: (outline.labels)(),
            models: outline.models.clone(),
            is_one_test: outline.tests == 1,
        }
    }

    fn line(&self, records: &[Record], is_split: bool, text: &mut String) {
        let (palette, first) = (self.palette, &records[0]);
        put!(text, "{:1$}", Plain(&first.name), self.labels.width);
        if records.len() == 1 {
            put!(text, "  {:7}", palette.paint(FAINT, Plain(first.model.as_deref().unwrap_or_default())));
        }
        for record in records {
            let ((words, style), states) = (verdict(record), record.states.len());
            put!(text, "  {:VERDICT$}", palette.paint(style, words));
            match states {
                0 if record.status == RecordStatus::Error || record.faults.is_some() => {
                    put!(text, "{:12}", "")
                }
                1 => text.push_str("    1 state "),
                _ => put!(text, " {states:4} states"),
            }
        }
        for record in records.iter().filter(|record| record.is_known_to_hang()) {
            let model = record.model.as_deref().filter(|_| records.len() > 1);
            let words = model.map_or("can hang".into(), |model| format!("can hang in {}", Plain(model)));
            put!(text, "  {}", palette.paint(RED, words));
        }
        if is_split {
            put!(text, "  {}", palette.paint(RED, "<- differ"));
        }
        if let Some(path) = self.labels.path(first) {
            put!(text, "  {}", palette.paint(FAINT, Plain(path)));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
        if let Some(cutoff) = records.iter().find_map(|record| record.cutoff.as_deref()) {
            put!(text, "    {}\n", palette.paint(FAINT, Plain(cutoff)));
        }
        text.push_str(&warnings(records, palette));
        if let Some(faulty) = records.iter().find(|record| record.has_fault()) {
            text.push_str(&program::faults(faulty, palette));
        }
    }
}

fn is_comparing(expectations: &Expectations) -> bool {
    expectations.has_expected() || expectations.has_observed()
}

impl Writer for Text {
    fn shows_differences(&self) -> bool {
        true
    }

    fn head(&self, _: &Tally, expectations: &Expectations) -> String {
        if self.models.is_empty() || self.is_one_test || is_comparing(expectations) {
            return String::new();
        }
        let columns = self.models.iter().map(|model| format!("  {:1$}", Plain(model), VERDICT + 12));
        let heading = format!("{:2$}{}", "test", columns.collect::<String>(), self.labels.width);
        format!("{}\n", self.palette.paint(STRONG, heading.trim_end()))
    }

    fn test(&self, records: &[Record], expectations: &Expectations, page: &mut Page) {
        let mut complete = records.iter().filter(|record| record.status == RecordStatus::Complete);
        let is_split =
            complete.next().is_some_and(|first| complete.any(|other| other.states != first.states));
        let is_split = is_split
            || records.iter().any(Record::has_fault)
                && records.iter().any(|record| record.status == RecordStatus::Complete);
        page.tally.split += usize::from(is_split);
        if self.is_one_test && records[0].faults.is_some() {
            records.iter().for_each(|record| program::write(record, self.palette, &mut page.text));
        } else if self.is_one_test {
            detail::write(records, self.palette, &mut page.text);
        } else if is_comparing(expectations) {
            // Whoever compares wants to see only what is not as expected.
            let is_notable = |record: &&Record| {
                let differs = !record.differences.is_empty() && !expectations.is_first_baseline();
                differs || !record.status.is_decided() || expectations.standing(record) != Exit::Success
            };
            for record in records.iter().filter(is_notable) {
                self.line(std::slice::from_ref(record), false, &mut page.text);
                page.text.push_str(&differences(record, self.palette));
            }
        } else {
            self.line(records, is_split, &mut page.text);
            records.iter().for_each(|record| page.text.push_str(&differences(record, self.palette)));
        }
    }

    fn gone(&self, record: &Record, _: &Expectations, page: &mut Page) {
        put!(&mut page.text, "{}\n{}", title(record), differences(record, self.palette));
    }

    fn foot(&self, tally: &Tally, expectations: &Expectations) -> String {
        let verdicts = match self.is_one_test {
            true => String::new(),
            false => summary::verdicts(tally, !self.models.is_empty(), self.palette),
        };
        let summary = verdicts + &comparisons(tally, expectations, self.palette);
        let has_lines = self.is_one_test
            || !is_comparing(expectations)
            || tally.exit != Exit::Success
            || tally.changed + tally.gone + tally.new > 0 && !expectations.is_first_baseline();
        if has_lines && !summary.is_empty() { format!("\n{summary}") } else { summary }
    }
}

/// Whether the condition can happen, in plain words and in herd7's, with a colour.
pub fn verdict(record: &Record) -> (&'static str, Style) {
    if record.faults.is_some() {
        return program::verdict(record);
    }
    let is_forall = record.quantifier() == Some(Quantifier::Forall);
    let has_verdict = record.observation.is_some();
    match record.status {
        RecordStatus::Complete | RecordStatus::Settled => match record.observation {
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
        RecordStatus::Bounded if has_verdict => ("can happen; bounded", YELLOW),
        RecordStatus::Bounded => ("undecided: bounded", YELLOW),
        RecordStatus::Memory if has_verdict => ("can happen; no memory", YELLOW),
        RecordStatus::Memory => ("undecided: out of memory", YELLOW),
        RecordStatus::Timeout if has_verdict => ("can happen; timeout", YELLOW),
        RecordStatus::Timeout => ("undecided: timeout", YELLOW),
        RecordStatus::Interrupted if has_verdict => ("can happen; interrupted", YELLOW),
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
    let mut text: String = record.differences.iter().take(MOST_DIFFERENCES).map(line).collect();
    if let Some(more @ 1..) = record.differences.len().checked_sub(MOST_DIFFERENCES) {
        put!(&mut text, "    and {} more\n", grouped(more));
    }
    text
}

/// An indented line for each warning and each flag of a test's results. Most warnings are the same in every model.
fn warnings(records: &[Record], palette: Palette) -> String {
    let mut text = String::new();
    for (index, record) in records.iter().enumerate() {
        let is_new =
            |warning: &&String| records[..index].iter().all(|earlier| !earlier.warnings.contains(warning));
        for warning in record.warnings.iter().filter(is_new) {
            let is_shared = records.iter().all(|other| other.warnings.contains(warning));
            let model = record.model.as_ref().filter(|_| !is_shared).map(|model| format!(" in {model}"));
            let line = format!("warning{}: {warning}", model.unwrap_or_default());
            put!(&mut text, "    {}\n", palette.paint(YELLOW, Plain(&line)));
        }
        for state in &record.load_buffering {
            put!(
                &mut text,
                "    {}\n",
                Plain(&format!("by load buffering, which ISO C allows, the code also has {state}"))
            );
        }
        for flag in &record.flags {
            let model = record.model.as_deref().unwrap_or("the model");
            let (style, line) = match flag.as_str() {
                UNDEFINED => (
                    RED,
                    format!(
                        "undefined behaviour in {model}, such as a data race: `overtake explain` shows it"
                    ),
                ),
                _ => (YELLOW, format!("{model} raises the flag `{flag}`")),
            };
            put!(&mut text, "    {}\n", palette.paint(style, Plain(&line)));
        }
    }
    text
}

/// What is said of a result in which some run hangs.
pub fn hang(record: &Record) -> String {
    let place = record.hang_line.map(|line| format!(" in the loop at line {line}"));
    format!("some run hangs: a thread waits for ever{}", place.unwrap_or_default())
}

/// An indented line if `record` hangs, and one for each of its warnings.
pub fn remarks(record: &Record, palette: Palette) -> String {
    let hang = record.is_known_to_hang().then(|| format!("    {}\n", palette.paint(RED, hang(record))));
    hang.unwrap_or_default() + &warnings(std::slice::from_ref(record), palette)
}
