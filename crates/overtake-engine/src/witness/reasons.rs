//! The sentences that say what a run needs.

use super::run::{Rule, Step, name};
use crate::execution::{Edge, Execution, ExecutionBuilder, Relation};

/// The reason for an execution that has no cycle.
pub const INTERLEAVING: &str = "It needs no reordering: some interleaving of the threads ends this way.";
const MOST_NAMED: usize = 4;

/// In the paper's models: the accesses that overtake others, and those that read another thread's write early.
pub fn of_steps(steps: &[Step], execution: &ExecutionBuilder) -> Vec<String> {
    if execution.cycle().is_none() {
        return vec![INTERLEAVING.into()];
    }
    let text = |operation| execution.text(operation).unwrap_or_default();
    let (mut overtakings, mut early) = (Vec::new(), Vec::new());
    for step in steps.iter().filter(|step| step.rule != Rule::R3 && execution.is_access(step.operation)) {
        let who = name(step.operation, text(step.operation));
        let overtaken =
            step.overtakes.iter().filter(|&&other| execution.is_access(other) && Some(other) != step.from);
        let overtaken: Vec<String> = overtaken.map(|&other| format!("`{}`", text(other))).collect();
        if !overtaken.is_empty() {
            overtakings.push(format!("{who} to overtake {}", list(overtaken, "and")));
        }
        if let Some(write) = step.from {
            let ahead = step.store.iter().map(|pending| pending.operation).filter(|&other| {
                other.thread == write.thread && other.index < write.index && execution.is_access(other)
            });
            let ahead = ahead.min().map(|other| format!(" (behind `{}`)", text(other))).unwrap_or_default();
            early.push(format!("{who} to take {}{ahead}", name(write, text(write))));
        }
    }
    let mut reasons = Vec::new();
    if !overtakings.is_empty() {
        reasons.push(format!("It needs {}.", list(overtakings, "and")));
    }
    if !early.is_empty() {
        let also = if reasons.is_empty() { "" } else { " also" };
        reasons.push(format!(
            "It{also} needs {} early, while that write is still in the temporary store.",
            list(early, "and")
        ));
    }
    reasons
}

/// A cycle that no interleaving has, by the pairs in it that are `unordered`.
pub fn of_cycle(execution: &Execution, unordered: &[Edge]) -> Vec<String> {
    let Some(cycle) = execution.cycle() else { return vec![INTERLEAVING.into()] };
    let text = |operation| execution.text(operation);
    let loose: Vec<String> = unordered
        .iter()
        .map(|edge| format!("{} to take effect before `{}`", name(edge.to, text(edge.to)), text(edge.from)))
        .collect();
    if !loose.is_empty() {
        let which = if loose.len() == 1 { "that pair" } else { "those pairs" };
        return vec![
            format!("It needs {}.", list(loose, "or")),
            format!("No barrier or dependency keeps {which} in order, as other threads see them."),
        ];
    }
    let missed = cycle.iter().filter(|edge| matches!(edge.relation, Relation::Fr | Relation::Co));
    let missed = missed.map(|edge| {
        format!("{} to come before {}", name(edge.from, text(edge.from)), name(edge.to, text(edge.to)))
    });
    vec![
        format!("It needs {}, though each thread keeps its own order.", list(missed.collect(), "and")),
        "A write may reach different threads at different times, and the barriers here do not prevent that."
            .into(),
    ]
}

/// In a model that is made of checks: the pairs on the cycle that none of them orders.
pub fn of_unordered(execution: &Execution, unordered: &[Edge]) -> Option<String> {
    let pair = |edge: &Edge| {
        format!("{} before `{}`", name(edge.from, execution.text(edge.from)), execution.text(edge.to))
    };
    (!unordered.is_empty())
        .then(|| format!("Nothing keeps {}.", list(unordered.iter().map(pair).collect(), "or")))
}

fn list(mut items: Vec<String>, word: &str) -> String {
    if items.len() > MOST_NAMED + 1 {
        let more = items.drain(MOST_NAMED..).count();
        items.push(format!("{more} more"));
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{}, {word} {last}", items.join(", ")) }
}
