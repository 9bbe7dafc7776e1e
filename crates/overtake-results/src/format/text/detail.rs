//! One test, with its final states.

use super::{differences, hang, states, verdict, warnings};
use crate::style::{FAINT, Palette, Plain, RED, STRONG, counted, grouped};
use crate::{Record, RecordStatus, put};

/// Writes a test's results, one for each model.
pub fn write(records: &[Record], palette: Palette, text: &mut String) {
    let first = &records[0];
    let path = Plain(first.path.as_deref().unwrap_or_default());
    put!(text, "{}  {}\n", palette.paint(STRONG, Plain(&first.name)), palette.paint(FAINT, path));
    if let Some(condition) = &first.condition {
        put!(text, "{}\n", Plain(condition));
    }
    states::write(records, palette, text);
    text.push('\n');
    for record in records {
        conclusion(record, palette, text);
        if let Some(cutoff) = &record.cutoff {
            put!(text, "    {}\n", Plain(cutoff));
        }
        if record.is_known_to_hang() {
            put!(text, "    {}. `overtake explain --hang` shows how.\n", palette.paint(RED, hang(record)));
        }
        text.push_str(&differences(record, palette));
    }
    text.push_str(&warnings(records, palette));
}

/// What [`write`] says of a result that is undecided or hangs, for a page to show.
pub fn sentences(record: &Record) -> Vec<String> {
    if record.faults.is_some() {
        return record.cutoff.iter().cloned().collect();
    }
    let is_undecided = !matches!(record.status, RecordStatus::Complete | RecordStatus::Error);
    let verdict = is_undecided.then(|| {
        let mut text = String::new();
        conclusion(record, Palette::default(), &mut text);
        text.trim_end().to_owned()
    });
    let hang = record.is_known_to_hang().then(|| hang(record));
    [verdict, record.cutoff.clone(), hang].into_iter().flatten().collect()
}

fn conclusion(record: &Record, palette: Palette, text: &mut String) {
    let (words, style) = verdict(record);
    if let Some(model) = &record.model {
        put!(text, "{}: ", palette.paint(STRONG, Plain(model)));
    }
    put!(text, "{}.", palette.paint(style, words));
    let found = if record.status == RecordStatus::Complete { "" } else { " found" };
    let states = counted(record.states.len(), "final state");
    match record.satisfying.len() {
        _ if record.is_a_verdict_alone() => return text.push('\n'),
        _ if record.status == RecordStatus::Error && record.states.is_empty() => {}
        _ if record.status == RecordStatus::Complete && record.states.is_empty() => {
            text.push_str(" There is no final state: no run ends, or none passes the filter.");
        }
        _ if record.condition.is_none() => put!(text, " {states}{found}."),
        0 => put!(text, " It holds in none of {states}{found}."),
        holds => put!(text, " It holds in {} of {states}{found}, marked *.", grouped(holds)),
    }
    text.push_str(match record.status {
        RecordStatus::Bounded => " A loop was cut at its bound: see --unroll.\n",
        RecordStatus::Settled => " With --first, no more were looked for.\n",
        RecordStatus::Memory => " See --memory.\n",
        _ => "\n",
    });
}
