//! Which gaps could rule an execution out.
//!
//! A barrier only orders what its thread does before it with what it does after. A model forbids an execution
//! for a cycle, so a barrier can forbid this one only if it would lie on a cycle of its edges.

use super::{Gap, Side};
use overtake_engines::Execution;
use std::ops::Range;

/// Whether a barrier in each of `gaps` could lie on a cycle of `execution`.
pub(super) fn on_a_cycle(execution: &Execution, gaps: &[Gap], threads: usize) -> Vec<bool> {
    // Each step of program order that some path leads back over: its thread, and the lines at its ends.
    let steps = execution.events.windows(2).filter(|pair| {
        let (first, second) = (pair[0].operation, pair[1].operation);
        first.thread == second.thread && execution.reaches(second, first)
    });
    let steps: Vec<_> =
        steps.map(|pair| (pair[0].operation.thread as usize, pair[0].line..pair[1].line)).collect();
    // The order that `spawn` and `join` make is no edge, and the code of a spawned thread lies in its parent's.
    let has_spawned = execution.events.iter().any(|event| event.operation.thread as usize >= threads);
    let is_crossed = |gap: &Gap| {
        let mut own = steps.iter().filter(|(thread, _)| *thread == gap.thread);
        // An access is at the end of one step, as well as at the start of the next.
        let is_access = matches!(gap.side, Side::Instead(_));
        let is_on = |lines: &Range<u32>| lines.contains(&gap.line) || is_access && lines.end == gap.line;
        has_spawned || own.any(|(_, lines)| !gap.runs_by_line || is_on(lines))
    };
    gaps.iter().map(is_crossed).collect()
}
