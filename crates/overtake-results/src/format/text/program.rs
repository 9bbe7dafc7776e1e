//! The result of a whole program, which has faults in place of final states.

use crate::style::{GREEN, Palette, Plain, RED, STRONG, YELLOW, counted};
use crate::{Record, RecordStatus, put};
use anstyle::Style;

/// Whether it has a fault, in plain words, with a colour.
pub fn verdict(record: &Record) -> (&'static str, Style) {
    match record.status {
        _ if record.is_fault_expected => ("has a known fault", YELLOW),
        _ if record.has_fault() => ("has a fault", RED),
        RecordStatus::Complete | RecordStatus::Settled => ("no fault", GREEN),
        RecordStatus::Error => ("error", RED),
        RecordStatus::Share => ("one share only", YELLOW),
        RecordStatus::Bounded => ("undecided: bounded", YELLOW),
        RecordStatus::Memory => ("undecided: out of memory", YELLOW),
        RecordStatus::Timeout => ("undecided: timeout", YELLOW),
        RecordStatus::Interrupted => ("undecided: interrupted", YELLOW),
    }
}

/// Its faults, as a compiler would tell them.
pub fn faults(record: &Record, palette: Palette) -> String {
    record.faults.iter().flatten().map(|fault| fault.render(palette)).collect()
}

/// Writes all that there is to say of one result.
pub fn write(record: &Record, palette: Palette, text: &mut String) {
    text.push_str(&faults(record, palette));
    let (words, style) = verdict(record);
    let model = record.model.as_ref().map(|model| format!(" in {model}")).unwrap_or_default();
    put!(
        text,
        "{}: {}.",
        palette.paint(STRONG, Plain(&format!("{}{model}", record.name))),
        palette.paint(style, words)
    );
    match (record.status, record.configurations) {
        _ if record.has_fault() => text.push_str(" `overtake explain` shows a run."),
        (RecordStatus::Complete, Some(size)) => {
            put!(text, " Every run was searched, in {}.", counted(size as usize, "configuration"));
        }
        (RecordStatus::Bounded, _) => {
            text.push_str(" No fault was found, but some runs were cut short. For a loop, see --unroll.")
        }
        (RecordStatus::Memory, _) => text.push_str(" See --memory."),
        _ => {}
    }
    text.push('\n');
    record.cutoff.iter().for_each(|cutoff| put!(text, "    {}\n", Plain(cutoff)));
    text.push_str(&super::warnings(std::slice::from_ref(record), palette));
    text.push_str(&super::differences(record, palette));
}
