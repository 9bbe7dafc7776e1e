//! Where a run by hand has come to.

use super::layout::{columns, wrapped};
use crate::escape::printable;
use crate::stepper::{Choice, Move, View};

/// The last step, the store and memory after it, and then the choices or the end.
pub fn position(view: &View) -> String {
    let mut text = match view.taken.last() {
        Some(last) => format!("Step {}: {}\n", view.taken.len(), cells(last).join("  ").trim_end()),
        None => format!("At the start. The outcome is {}.\n", view.outcome),
    };
    let store = view.store.iter().map(|entry| format!("[{entry}]"));
    let store = if view.store.is_empty() { vec!["empty".into()] } else { store.collect() };
    text += &wrapped(&format!("{}: ", view.store_heading), store);
    text += &wrapped(&format!("{}: ", view.memory_heading), view.memory.clone());
    text += "\n";
    text += &columns("", &(1..).zip(&view.choices).map(row).collect::<Vec<_>>());
    if !view.choices.is_empty() && view.choices.iter().all(|choice| choice.leads_there == Some(false)) {
        text += "The outcome cannot be reached from here.\n";
    }
    text.extend(view.ending.iter().map(|sentence| format!("{sentence}\n")));
    printable(&text)
}

fn row((number, choice): (usize, &Choice)) -> Vec<String> {
    let mark = match choice.leads_there {
        Some(true) => '*',
        Some(false) => ' ',
        None => '?',
    };
    std::iter::once(format!("{mark} {number:>2}")).chain(cells(&choice.step)).collect()
}

fn cells(Move { rule, thread, line, operation, action }: &Move) -> [String; 4] {
    [rule.clone(), format!("P{thread}, line {line}"), operation.clone(), action.clone()]
}
