//! How a test's results differ, in words: from what was expected, from an earlier run, and from each other.

use super::table::{Entries, Table};
use overtake_explain::report::{Agreement, Change, Contrast, Row};
use overtake_results::style::grouped;
use overtake_results::{Difference, Record, RecordStatus, difference};

/// How many lines of one contrast are carried. The table of states shows the rest.
const MOST_LINES: usize = 50;

/// Whether a state that `record` lacks cannot happen. Hardware, or a search that was cut short, rules out nothing.
pub fn rules_out(record: &Record) -> bool {
    record.status == RecordStatus::Complete && record.seen.is_empty()
}

/// The flags that only one of two models raises. Nothing is known of those of a log.
pub fn between_flags(one: &Record, other: &Record) -> Vec<Difference> {
    match [one, other].iter().all(|record| rules_out(record) && record.model.is_some()) {
        true => difference::of_flags(one, other),
        false => Vec::new(),
    }
}

/// Fills in the words of a row, and whether it has changed.
pub fn describe(row: &mut Row, entries: &Entries, table: &Table) {
    let (runs, records) = (&table.heading.runs, &entries.records);
    let mut other_gists = Vec::new();
    for (run, name) in runs.iter().enumerate() {
        // What an earlier night expected is no news.
        let stored = if table.earlier.contains(&Some(run)) { Vec::new() } else { stored(entries, run) };
        let (against, lines, is_change) = if !stored.is_empty() {
            ("what was expected", stored, true)
        } else if let Some(earlier) = table.earlier[run] {
            (&*runs[earlier], since(records[earlier].as_ref(), records[run].as_ref()), true)
        } else {
            let beside =
                |other: usize| Some((other, between(records[other].as_ref()?, records[run].as_ref()?)));
            let others = (0..run).filter(|_| row.difference < Agreement::Unknown);
            let Some((other, lines)) = others.filter_map(beside).find(|(_, lines)| !lines.is_empty()) else {
                continue;
            };
            (&*runs[other], lines, false)
        };
        if lines.is_empty() {
            continue;
        }
        let (gist, heading) = (difference::gist(&lines), format!("{name} against {against}"));
        if is_change {
            row.gists.push(if runs.len() == 1 { gist } else { format!("{name}: {gist}") });
            row.changes.push(change_of(&lines));
        } else {
            other_gists.push(format!("{heading}: {gist}"));
        }
        row.details.contrasts.push(Contrast {
            changed_run: is_change.then_some(run),
            heading,
            lines: shortened(lines),
        });
    }
    if row.changes.is_empty() {
        row.gists = other_gists;
    }
    row.details.contrasts.sort_by_key(|contrast| contrast.changed_run.is_none());
}

/// What `check` or `merge` found, with `--expect` or `--observed`.
fn stored(entries: &Entries, run: usize) -> Vec<String> {
    match &entries.records[run] {
        Some(record) => record.stored_differences.to_vec(),
        None => entries.gone_from.contains(&run).then(|| Difference::Gone.to_string()).into_iter().collect(),
    }
}

fn since(before: Option<&Record>, after: Option<&Record>) -> Vec<String> {
    match (before, after) {
        (Some(before), Some(after)) => between(before, after),
        (Some(_), None) => vec![Difference::Gone.to_string()],
        (None, Some(_)) => vec![Difference::New.to_string()],
        (None, None) => Vec::new(),
    }
}

/// The differences that `--expect` would find, as far as they are sure.
pub fn between(before: &Record, after: &Record) -> Vec<String> {
    let mut differences = difference::between(before, after);
    differences.retain(|difference| match difference {
        Difference::Gained(_) => rules_out(before),
        Difference::Lost(_) => rules_out(after),
        Difference::Observation { .. } => before.seen.is_empty() && after.seen.is_empty(),
        Difference::Status { .. } => false,
        _ => true,
    });
    if !before.is_in_model_of(after) {
        differences.extend(between_flags(before, after));
    }
    if differences
        .iter()
        .all(|difference| matches!(difference, Difference::OtherTest | Difference::OtherModel))
    {
        return Vec::new();
    }
    differences.iter().map(Difference::to_string).collect()
}

fn change_of(lines: &[String]) -> Change {
    let has = |difference: Difference| lines.contains(&difference.to_string());
    if has(Difference::New) {
        Change::New
    } else if has(Difference::Gone) {
        Change::Gone
    } else if lines.iter().all(|line| line.starts_with(difference::FORBIDDEN)) {
        Change::Contradicted
    } else {
        Change::Changed
    }
}

fn shortened(mut lines: Vec<String>) -> Vec<String> {
    if let Some(more @ 1..) = lines.len().checked_sub(MOST_LINES) {
        lines.truncate(MOST_LINES);
        lines.push(format!("and {} more", grouped(more)));
    }
    lines
}
