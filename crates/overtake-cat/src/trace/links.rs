//! Puts a path of events into the field's words, with one edge from each access to the next.

use overtake_engine::execution::{BrokenCheck, Event, Execution, Link, OperationId};
use overtake_program::operation::Annotations;

/// A check that fails, and the path that fails it.
pub(crate) struct Failure {
    pub check: BrokenCheck,
    pub(super) legs: Vec<Leg>,
}

/// One hop of that path. An end has no operation if it is an initial write, a branch or an event of a register.
pub(super) struct Leg {
    pub from: Option<OperationId>,
    pub to: Option<OperationId>,
    pub is_backwards: bool,
    /// From the outermost in. The last is the relation itself.
    pub names: Vec<String>,
}

impl Failure {
    /// The path as edges between the accesses of `execution`. If it is a cycle, it starts at its first access.
    pub fn links(&self, execution: &Execution) -> Vec<Link> {
        let access = |operation: Option<OperationId>| {
            execution.event(operation?).filter(|event| event.kind.is_access())
        };
        let mut legs: Vec<&Leg> = self.legs.iter().collect();
        if legs.first().map(|leg| leg.from) == legs.last().map(|leg| leg.to) {
            let starts = (0..legs.len()).filter(|&place| access(legs[place].from).is_some());
            let first = starts.min_by_key(|&place| legs[place].from).unwrap_or(0);
            legs.rotate_left(first);
        }
        let link = |legs: &[&Leg]| {
            let (from, to) = (access(legs.first()?.from)?, access(legs.last()?.to)?);
            let outer = &legs[0].names[..legs[0].names.len().saturating_sub(1)];
            let is_shared = |name: &&String| legs.iter().all(|leg| leg.names.contains(name));
            let relation = relation(legs, from, to, execution);
            let names = outer.iter().filter(is_shared).filter(|&name| *name != relation).cloned().collect();
            // The read and the write of an update are one operation.
            let is_within_one = from.operation == to.operation && legs.len() < self.legs.len();
            (!is_within_one).then_some(Link { from: from.operation, to: to.operation, relation, names })
        };
        legs.split_inclusive(|leg| access(leg.to).is_some()).filter_map(link).collect()
    }
}

/// What to call some legs that lead from one access to another, by way of barriers and events that are not shown.
fn relation(legs: &[&Leg], from: &Event, to: &Event, execution: &Execution) -> String {
    let mut words = Vec::new();
    for leg in legs {
        let name = leg.names.last().map_or("related", String::as_str);
        if leg.is_backwards {
            words.push(format!("{name}^-1"));
        } else if name != "po" {
            words.push(name.to_owned());
        }
        let barrier = leg.to.and_then(|to| execution.event(to)).filter(|event| !event.kind.is_access());
        words.extend(barrier.map(|barrier| barrier.text.to_lowercase()));
    }
    match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] if from.annotations.acquires() => "acquire".into(),
        [] if to.annotations.has(Annotations::RELEASE) => "release".into(),
        [] => "po".into(),
        ["other-parts"] => "sm".into(),
        ["rf^-1", "co"] => "fr".into(),
        ["ctrl", barrier] => format!("ctrl{barrier}"),
        words => words.join(";"),
    }
}
