//! Counts for people: a table for each test.

use super::row::Row;
use indicatif::HumanBytes;
use overtake_results::RecordStatus;
use overtake_results::put;
use overtake_results::style::{FAINT, Palette, Plain, RED, STRONG, YELLOW, duration, grouped};

const HEADINGS: [&str; 9] = [
    "strategy",
    "configurations",
    "transitions",
    "finals",
    "partitions",
    "largest",
    "time",
    "memory",
    "per second",
];
const WIDTHS: [usize; 9] = [13, 20, 20, 6, 10, 11, 8, 10, 10];

pub fn heading(row: &Row, palette: Palette, text: &mut String) {
    let (name, model) = (Plain(&row.name), Plain(row.model.as_deref().unwrap_or_default()));
    put!(text, "{} in {model}  {}\n", palette.paint(STRONG, name), palette.paint(FAINT, Plain(&row.path)));
    put!(text, "{}\n", palette.paint(FAINT, aligned(HEADINGS.map(String::from))));
}

pub fn row(row: &Row, palette: Palette, text: &mut String) {
    let Some(strategy) = row.strategy else { return };
    if row.status == RecordStatus::Error {
        return put!(text, "  {strategy:0$} {1}\n", WIDTHS[0], palette.paint(RED, "error"));
    }
    let at_least = if row.status == RecordStatus::Complete { "" } else { ">=" };
    text.push_str(&aligned([
        strategy.into(),
        format!("{at_least}{}", count(&row.configurations)),
        format!("{at_least}{}", count(&row.transitions)),
        format!("{at_least}{}", grouped(row.finals)),
        grouped(row.partitions),
        grouped(row.largest),
        duration(row.seconds),
        HumanBytes(row.bytes as u64).to_string(),
        grouped(row.configurations_per_second),
    ]));
    text.push('\n');
    if row.status != RecordStatus::Complete {
        let warning = format!("cut short ({}): these are lower bounds", row.status.name());
        put!(text, "    {}\n", palette.paint(YELLOW, warning));
    }
    row.note.iter().for_each(|note| put!(text, "    {}\n", palette.paint(FAINT, Plain(note))));
}

/// A count in full, or its first digits if it would not fit its column.
fn count(number: &impl ToString) -> String {
    let digits = number.to_string();
    match digits.len() {
        ..=15 => grouped(digits),
        length => format!("{}.{}e{}", &digits[..1], &digits[1..6], length - 1),
    }
}

fn aligned(cells: [String; 9]) -> String {
    let numbers = cells.iter().zip(WIDTHS).skip(1).map(|(cell, width)| format!(" {cell:>width$}"));
    format!("  {:2$}{}", cells[0], numbers.collect::<String>(), WIDTHS[0])
}
