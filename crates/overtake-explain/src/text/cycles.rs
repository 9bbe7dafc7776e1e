//! The executions that would reach a forbidden outcome, each with the cycle that rules it out.

use super::layout::{columns, wrapped};
use crate::letters::Letters;
use overtake_engines::{Event, EventKind, Execution, Link, OperationId, Refutation, Refutations, Relation};

/// The rest are only in JSON.
pub(crate) const MOST_SHOWN: usize = 3;

/// What is said where no execution at all would reach the outcome.
pub(crate) const NO_WAY: &str =
    "No model is needed to rule it out: whichever writes the reads take, the threads do not end that way.";

/// The first way in full, and the next by their cycles. Each paragraph ends with an empty line.
pub(super) fn text(Refutations { found, is_all }: &Refutations) -> String {
    let Some((first, others)) = found.split_first() else {
        return if *is_all { format!("{NO_WAY}\n\n") } else { String::new() };
    };
    let letters = Letters::of_events(&first.execution);
    let start = if others.is_empty() && *is_all { "It would need" } else { "One way to it is" };
    let mut text = format!("{start} this execution:\n{}\n", threads(&first.execution, &letters));
    text += &format!("That {}", breach(first));
    if !first.cycle.is_empty() {
        text += &format!("\n{}", columns("  ", &edges(first, &letters)));
    }
    text += &format!("\nThe check is on {}:\n  {}\n\n", first.check.place, first.check.text);
    for other in others.iter().take(MOST_SHOWN - 1) {
        text += &format!("Another way {}\n", breach(other));
    }
    if found.len() > MOST_SHOWN {
        text += "There are more ways. `--format json` lists those that were found.\n\n";
    }
    text
}

/// The check and the cycle, as the end of a sentence.
fn breach(way: &Refutation) -> String {
    let chain = chain(&way.cycle, &way.execution);
    format!("{}\n{}", breaks(way), if chain.is_empty() { String::new() } else { wrapped("  ", chain) })
}

/// The words that name the check, and lead on to the cycle if there is one.
pub(crate) fn breaks(Refutation { check, cycle, .. }: &Refutation) -> String {
    let Some((first, last)) = cycle.first().zip(cycle.last()) else {
        return format!("breaks the check `{}`.", check.name);
    };
    let noun = if first.from == last.to { "cycle" } else { "path" };
    format!("breaks the check `{}`, with this {noun}:", check.name)
}

/// A cycle in the field's words, in pieces between which a line may break: `W x=1`, `-rf-> R x=1` and so on.
pub(crate) fn chain(cycle: &[Link], execution: &Execution) -> Vec<String> {
    // In a lock every thread does the same, and the words alone would not say whose access is meant.
    let has_double = |operation: OperationId| {
        let mut others = execution.events.iter().filter(|event| event.operation.thread != operation.thread);
        others.any(|event| event.text == execution.text(operation))
    };
    let names_threads = cycle.iter().any(|link| has_double(link.from) || has_double(link.to));
    let event = |operation: OperationId| {
        let thread = if names_threads { format!("P{}:", operation.thread) } else { String::new() };
        match execution.event(operation) {
            Some(update) if update.kind == EventKind::Update => format!("{thread}({})", update.text),
            _ => format!("{thread}{}", execution.text(operation)),
        }
    };
    let start = cycle.first().map(|link| event(link.from));
    let arrows = cycle.iter().map(|link| format!("-{}-> {}", link.relation, event(link.to)));
    start.into_iter().chain(arrows).collect()
}

/// A line for each thread, with the write that each read takes.
fn threads(execution: &Execution, letters: &Letters) -> String {
    let entry = |event: &Event| {
        let mut edges = execution.edges.iter();
        let taken = edges.find(|edge| edge.relation == Relation::Rf && edge.to == event.operation);
        let source = taken.map(|edge| format!(" from {}", letters.get(edge.from))).unwrap_or_default();
        format!("[{}{source}]", letters.label(event.operation, execution))
    };
    let thread = |events: &[Event]| {
        wrapped(&format!("  P{}  ", events[0].operation.thread), events.iter().map(entry).collect())
    };
    execution.events.chunk_by(|one, next| one.operation.thread == next.operation.thread).map(thread).collect()
}

/// A heading, and then a row for each edge, with where its ends are and what the model calls it.
pub(crate) fn edges(Refutation { execution, cycle, .. }: &Refutation, letters: &Letters) -> Vec<Vec<String>> {
    let place = |operation| {
        let line = execution.event(operation).map_or(0, |event| event.line);
        format!("P{}, line {line}", operation.thread)
    };
    let row = |link: &Link| {
        let edge = format!("{} -{}-> {}", letters.get(link.from), link.relation, letters.get(link.to));
        vec![edge, place(link.from), place(link.to), link.names.join(" > ")]
    };
    let last_heading = if cycle.iter().all(|link| link.names.is_empty()) { "" } else { "in the model" };
    let heading = ["edge", "from", "to", last_heading].map(String::from).to_vec();
    std::iter::once(heading).chain(cycle.iter().map(row)).collect()
}
