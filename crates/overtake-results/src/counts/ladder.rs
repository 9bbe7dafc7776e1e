//! The table of a lone test in one model: a row for each rung, with all its figures.

use super::survey::cut_short;
use super::text::{Figure, WIDTH, paragraph, shortened};
use super::{CountRecord, EXECUTIONS};
use crate::style::{FAINT, Palette, RED, STRONG, YELLOW, duration, grouped};
use crate::{RecordStatus, put};
use num_bigint::BigUint;

const HEADINGS: [&str; 6] = ["strategy", "configurations", "transitions", "finals", "time", "memory"];
const WIDTHS: [usize; 6] = [13, 21, 13, 8, 8, 9];
const NOTE_INDENT: usize = 4;

/// The lines above the rows, given any count of the test.
pub fn heading(record: &CountRecord, palette: Palette) -> String {
    let name = shortened(&record.name, WIDTH / 2);
    let model = shortened(record.model.as_deref().unwrap_or_default(), WIDTH / 4);
    let room = WIDTH - format!("{name} in {model}  ").chars().count();
    let (name, path) = (palette.paint(STRONG, name), palette.paint(FAINT, shortened(&record.path, room)));
    format!("{name} in {model}  {path}\n{}\n", palette.paint(FAINT, aligned(HEADINGS.map(String::from))))
}

/// The row of one rung, and its notes.
pub fn row(record: &CountRecord, palette: Palette) -> String {
    let Some(strategy) = &record.strategy else { return String::new() };
    if record.status == RecordStatus::Error {
        return format!("  {strategy:0$} {1}\n", WIDTHS[0], palette.paint(RED, "error"));
    }
    let figure = |value: &BigUint, column: usize| {
        Figure { value: value.clone(), is_lower_bound: !record.is_complete() }.within(WIDTHS[column])
    };
    let mut text = aligned([
        strategy.to_string(),
        figure(&record.configurations, 1),
        if strategy == EXECUTIONS { "-".into() } else { figure(&record.transitions, 2) },
        figure(&record.finals.into(), 3),
        duration(record.seconds),
        memory(record.bytes),
    ]) + "\n";

    let without = (!record.without.is_empty()).then(|| format!("without {}", record.without.join(", ")));
    let partitions = (record.partitions > 1).then(|| {
        format!(
            "in {} partitions, of which the largest has {}",
            grouped(record.partitions),
            grouped(record.largest)
        )
    });
    let notes = [
        (FAINT, without),
        (FAINT, partitions),
        (YELLOW, cut_short(record.status)),
        (FAINT, record.note.clone()),
    ];
    for (style, note) in notes.into_iter().filter_map(|(style, note)| Some((style, note?))) {
        put!(&mut text, "{}", palette.paint(style, paragraph(NOTE_INDENT, &note)));
    }
    text
}

fn memory(bytes: usize) -> String {
    let power = (bytes.max(1).ilog(1024) as usize).clamp(1, 3);
    let amount = bytes as f64 / 1024f64.powi(power as i32);
    format!("{amount:.0$} {1}", usize::from(amount < 100.0), ["B", "KiB", "MiB", "GiB"][power])
}

fn aligned(cells: [String; 6]) -> String {
    let numbers = cells.iter().zip(WIDTHS).skip(1).map(|(cell, width)| format!(" {cell:>width$}"));
    format!("  {:2$}{}", cells[0], numbers.collect::<String>(), WIDTHS[0])
}
