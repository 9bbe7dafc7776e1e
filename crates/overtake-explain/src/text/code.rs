//! The lines of a test in C that an execution goes through. In machine code, an operation says as much as its line.

use super::layout::columns;
use overtake_engines::{Execution, front_end};
use overtake_litmus::Test;
use std::collections::BTreeSet;

/// A paragraph that ends with an empty line, or nothing.
pub(super) fn lines(test: &Test, execution: &Execution) -> String {
    let events = execution.events.iter().filter(|_| test.arch.dialect().is_c);
    let places: BTreeSet<(u32, u32)> = events.map(|event| (event.operation.thread, event.line)).collect();
    let row = |(thread, line): (u32, u32)| {
        Some(vec![
            format!("P{thread}, line {line}"),
            front_end(test.arch).source(test, thread as usize, line)?,
        ])
    };
    let rows: Vec<Vec<String>> = places.into_iter().filter_map(row).collect();
    if rows.is_empty() { String::new() } else { columns("  ", &rows) + "\n" }
}
