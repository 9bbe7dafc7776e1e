//! Orders the steps of a witness so that they show what overtakes what.
//!
//! What a read may take does not depend on when it is answered. So the search commits each write as soon as it can,
//! and its runs are mostly in program order, with reads that take old values. That shows a reader nothing. Here a
//! write waits for the reads that miss it wherever the rules allow, and so is seen to be overtaken.

use crate::waits::Class;
use crate::witness::PowerRun;
use overtake_engine::execution::{Execution, OperationId, Relation};
use overtake_engine::witness::Run;
use overtake_program::engine::Plan;
use overtake_program::set::Set;
use overtake_program::unfold::Move;

/// A run with more operations than this keeps the order in which it was found. To find a better one would take minutes.
const MOST_OPERATIONS: usize = 96;

/// The run of `plan` from `start`. An error says which move the rules refused.
pub(crate) fn run_of(start: PowerRun<'_>, plan: &Plan) -> Result<Run, String> {
    let as_found = start.clone().follow(plan, |_, _| 0)?;
    if plan.operations.len() > MOST_OPERATIONS {
        return Ok(as_found);
    }
    let timing = Timing { plan, execution: &as_found.execution };
    start.follow(plan, |run, moves| timing.next(run, moves))
}

struct Timing<'a> {
    plan: &'a Plan,
    execution: &'a Execution,
}

impl Timing<'_> {
    /// The place among `moves` of the one to make next. The first can always be made.
    fn next(&self, run: &PowerRun<'_>, moves: &[Move]) -> usize {
        let slots: Vec<(usize, usize)> = (moves.iter().enumerate())
            .filter_map(
                |(place, made)| if let Move::Perform(slot, _) = made { Some((place, *slot)) } else { None },
            )
            .collect();
        let left: Vec<OperationId> = slots.iter().filter_map(|&(_, slot)| self.id(run, slot)).collect();
        let rank = |slot: usize| {
            let overtaken = run.pending() & run.power.slots.earlier(slot);
            let is_timely = !self.replaces_too_soon(run.id(slot), &left);
            // To overtake explains something only if the run has a cycle through both operations.
            let has_cause =
                || overtaken.iter().any(|other| self.execution.reaches(run.id(slot), run.id(other)));
            match (overtaken.is_empty(), is_timely) {
                (true, true) => 0,
                (false, true) if has_cause() => 1,
                (true, false) => 2,
                _ => 3,
            }
        };
        let ready = slots.iter().filter(|&&(place, _)| self.is_ready(run, &moves[..place], &moves[place]));
        ready.min_by_key(|&&(_, slot)| rank(slot)).map_or(0, |&(place, _)| place)
    }

    /// Whether the rules allow a move now, ahead of the `earlier` ones of its plan, and to the same effect.
    fn is_ready(&self, run: &PowerRun<'_>, earlier: &[Move], made: &Move) -> bool {
        let (&Move::Perform(op, from), config) = (made, &*run.config) else { return false };
        let is_sync = |made: &Move| {
            let Move::Perform(slot, _) = made else { return false };
            let class =
                |&(_, kind)| Class::of(run.power.architecture, &run.power.slots.program.barriers, kind);
            self.plan.operations.get(slot).map(class) == Some(Class::Sync)
        };
        config.uncommitted().has(op)
            && run.power.awaited(config, op).is_empty()
            && from.is_none_or(|write| config.committed.has(write))
            // What a `sync` passes on depends on the `sync`s before it, so those keep their order.
            && !(is_sync(made) && earlier.iter().any(is_sync))
    }

    fn id(&self, run: &PowerRun<'_>, slot: usize) -> Option<OperationId> {
        let (operation, _) = self.plan.operations.get(&slot)?;
        Some(run.recorder.public(operation.thread as usize, operation.index))
    }

    /// Whether one of the operations that are `left` takes or writes a value that this write replaces.
    fn replaces_too_soon(&self, write: OperationId, left: &[OperationId]) -> bool {
        let mut into_it = self.execution.edges.iter().filter(|edge| edge.to == write);
        into_it.any(|edge| matches!(edge.relation, Relation::Fr | Relation::Co) && left.contains(&edge.from))
    }
}
