//! One test, with its final states.

use super::{differences, verdict};
use crate::put;
use crate::style::{CYAN, FAINT, Palette, Plain, RED, STRONG, counted, grouped};
use crate::union::Union;
use crate::{Record, RecordStatus};

/// Writes a test's results, one for each model.
pub fn write(records: &[Record], palette: Palette, text: &mut String) {
    let first = &records[0];
    let path = Plain(first.path.as_deref().unwrap_or_default());
    put!(text, "{}  {}\n", palette.paint(STRONG, Plain(&first.name)), palette.paint(FAINT, path));
    if let Some(condition) = &first.condition {
        put!(text, "{}\n", Plain(condition));
    }
    states(records, palette, text);
    text.push('\n');
    for record in records {
        conclusion(record, palette, text);
        text.push_str(&differences(record, palette));
    }
}

/// A line for each state. With several models, a column for each says whether it has that state.
fn states(records: &[Record], palette: Palette, text: &mut String) {
    let union = Union::of(records);
    if union.states.rows.is_empty() || union.states.places.is_empty() {
        return;
    }
    let prefixes = union.states.prefixes();
    let width = |column: usize| union.states.rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<usize> =
        (0..prefixes.len()).map(|column| prefixes[column].len() + width(column) + 1).collect();
    let models: Vec<&str> =
        records.iter().map(|record| record.model.as_deref().unwrap_or_default()).collect();
    text.push('\n');
    if records.len() > 1 {
        let columns: String = models.iter().map(|model| format!("  {:3}", Plain(model))).collect();
        let indent = 2 + widths.iter().sum::<usize>();
        put!(text, "{:indent$}{}\n", "", palette.paint(STRONG, columns.trim_end()));
    }
    for (index, row) in union.states.rows.iter().enumerate() {
        let cells = prefixes.iter().zip(row).zip(&widths);
        let state: String = cells
            .map(|((prefix, value), &width)| format!("{:width$}", format!("{prefix}{value};")))
            .collect();
        match union.satisfying.binary_search(&index).is_ok() && records[0].condition.is_some() {
            true => put!(text, "{}", palette.paint(CYAN, format_args!("* {}", Plain(&state)))),
            false => put!(text, "  {}", Plain(&state)),
        }
        if records.len() > 1 {
            let answer = |(position, record): (usize, &Record)| match union.owners[index].contains(&position)
            {
                true => "yes",
                false if record.status == RecordStatus::Complete => "no",
                false => "?",
            };
            let answers: Vec<&str> = records.iter().enumerate().map(answer).collect();
            for (answer, model) in answers.iter().zip(&models) {
                put!(text, "  {answer:0$}", model.chars().count().max(3));
            }
            if answers.contains(&"no") {
                put!(text, "  {}", palette.paint(RED, "<- differ"));
            }
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
}

fn conclusion(record: &Record, palette: Palette, text: &mut String) {
    let (words, style) = verdict(record);
    if let Some(model) = &record.model {
        put!(text, "{}: ", palette.paint(STRONG, Plain(model)));
    }
    put!(text, "{}.", palette.paint(style, words));
    let found = if record.status == RecordStatus::Complete { "" } else { " found" };
    let states = counted(record.states.rows.len(), "final state");
    match record.satisfying.len() {
        _ if record.status == RecordStatus::Error && record.states.rows.is_empty() => {}
        _ if record.status == RecordStatus::Complete && record.states.rows.is_empty() => {
            text.push_str(" There is no final state: no run ends, or none passes the filter.");
        }
        _ if record.condition.is_none() => put!(text, " {states}{found}."),
        0 => put!(text, " It holds in none of {states}{found}."),
        holds => put!(text, " It holds in {} of {states}{found}, marked *.", grouped(holds)),
    }
    text.push_str(match record.status {
        RecordStatus::Bounded => " A loop was cut at its bound: see --unroll.\n",
        RecordStatus::Memory => " See --memory.\n",
        _ => "\n",
    });
}
