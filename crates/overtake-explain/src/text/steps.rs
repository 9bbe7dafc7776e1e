//! A run as a table.

use super::layout::wrapped;
use super::listed;
use crate::Subject;
use crate::letters::Letters;
use overtake_engines::{Pending, Rule, Run, Step};
use overtake_litmus::Test;

/// A row for each step. The temporary store follows each step, or each stretch of issues.
pub(super) fn table(Subject { test, model, .. }: Subject<'_>, run: &Run) -> String {
    let letters = Letters::of(run);
    let heading = ["step", "rule", "thread", "line", "operation", ""].map(str::to_owned);
    let row = |(index, step): (usize, &Step)| {
        [
            (index + 1).to_string(),
            rule_name(step.rule),
            format!("P{}", step.operation.thread),
            step.line.to_string(),
            format!("{}: {}", letters.get(step.operation), step.text),
            action(test, step, &letters),
        ]
    };
    let rows: Vec<[String; 6]> =
        std::iter::once(heading).chain(run.steps.iter().enumerate().map(row)).collect();
    let [w0, w1, w2, w3, w4] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count()).max().unwrap_or_default()
    });
    let start = " ".repeat(w0 + 2 + w1 + 2) + model.traits().pending_word;
    let mut table = String::new();
    for (number, [step, rule, thread, line, operation, action]) in rows.iter().enumerate() {
        table += format!("{step:>w0$}  {rule:w1$}  {thread:w2$}  {line:>w3$}  {operation:w4$}  {action}")
            .trim_end();
        table.push('\n');
        let Some(step) = number.checked_sub(1).map(|index| &run.steps[index]) else { continue };
        if step.rule != Rule::Issue || run.steps.get(number).is_none_or(|next| next.rule != Rule::Issue) {
            table += &store(&start, &step.store, &letters);
        }
    }
    table
}

/// The paper's name for a rule.
pub(crate) fn rule_name(rule: Rule) -> String {
    serde_json::to_value(rule).ok().and_then(|name| name.as_str().map(str::to_owned)).unwrap_or_default()
}

/// What a step does and what it overtakes. For an issue, the instruction.
pub(crate) fn action(test: &Test, step: &Step, letters: &Letters) -> String {
    if step.rule == Rule::Issue {
        return instruction(test, step)
            .filter(|text| !text.eq_ignore_ascii_case(&step.text))
            .unwrap_or_default();
    }
    let overtaken: Vec<String> = step.overtakes.iter().map(|&operation| letters.get(operation)).collect();
    if overtaken.is_empty() {
        step.note.clone()
    } else {
        format!("{}, overtaking {}", step.note, listed(&overtaken))
    }
}

/// The code that a step issues, unless its thread has several on that line.
fn instruction(test: &Test, step: &Step) -> Option<String> {
    overtake_engines::front_end(test.arch).source(test, step.operation.thread as usize, step.line)
}

pub(super) fn store(start: &str, store: &[Pending], letters: &Letters) -> String {
    if store.is_empty() {
        return format!("{start} []\n");
    }
    wrapped(
        &format!("{start} "),
        store.iter().map(|pending| format!("[{}]", entry(pending, letters))).collect(),
    )
}

/// An operation in the store, with the threads that see it.
pub(crate) fn entry(pending: &Pending, letters: &Letters) -> String {
    let threads: Vec<String> = pending.visibility.iter().map(|thread| format!("P{thread}")).collect();
    let visibility = if threads.is_empty() { String::new() } else { format!(" {{{}}}", threads.join(",")) };
    format!("{}: {}{visibility}", letters.get(pending.operation), pending.text)
}
