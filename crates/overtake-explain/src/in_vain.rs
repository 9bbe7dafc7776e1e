//! Why the barriers and dependencies of a run do not rule it out.
//!
//! The engine says which pairs of accesses on the run's cycle it lets change places. Whatever stands between such a
//! pair has been seen not to order it, so nothing here needs to know what a barrier means.

use overtake_engines::front_end;
use overtake_engines::{DependencyKind, Edge, Event, EventKind, Execution, Model, Relation, Run};
use overtake_litmus::Test;
use overtake_program::language::FenceOption;
use overtake_program::operation::Annotations;

/// A long cycle repeats itself, so only this many sentences are given.
const MOST_REASONS: usize = 6;

/// Adds a sentence for each barrier or dependency on the cycle of `run` that a reader might expect to forbid it.
pub(crate) fn add_reasons(run: &mut Run, test: &Test, model: &Model) {
    let barriers = &front_end(test.arch).fence_options(model.conventions());
    let execution = &run.execution;
    let pair = |edge: &Edge| {
        let (first, second) = (execution.event(edge.from)?, execution.event(edge.to)?);
        (edge.relation == Relation::Po).then_some(Pair { execution, barriers, first, second })
    };
    let mut reasons: Vec<String> = if run.unordered.is_empty() {
        execution.cycle().iter().flatten().filter_map(pair).filter_map(|pair| pair.kept_in_vain()).collect()
    } else {
        run.unordered.iter().filter_map(pair).flat_map(|pair| pair.not_kept()).collect()
    };
    reasons.truncate(MOST_REASONS);
    run.reasons.extend(reasons);
}

/// Two accesses of a thread, in program order.
struct Pair<'a> {
    execution: &'a Execution,
    barriers: &'a [FenceOption],
    first: &'a Event,
    second: &'a Event,
}

impl Pair<'_> {
    /// Why each thing that is there lets the two change places.
    fn not_kept(&self) -> Vec<String> {
        let mut clauses: Vec<String> = self.between().map(|barrier| self.of_barrier(barrier)).collect();
        clauses.extend(self.dependencies().map(|kind| self.of_dependency(kind)));
        if self.first.annotations.has(Annotations::RELEASE) {
            let line = self.first.line;
            clauses.push(format!(
                "the release on line {line} waits for earlier accesses, and holds no later one back"
            ));
        }
        if self.second.annotations.acquires() {
            let line = self.second.line;
            clauses.push(format!(
                "the acquire on line {line} holds later accesses back, and waits for no earlier one"
            ));
        }
        if clauses.is_empty() {
            clauses.extend(self.misplaced_barrier());
        }
        clauses.iter().map(|clause| self.sentence(clause)).collect()
    }

    fn of_barrier(&self, barrier: &Event) -> String {
        let needs_branch = self.option(barrier).is_some_and(|option| option.needs_branch);
        let mut branches = self.execution.dependencies_between(self.first.operation, barrier.operation);
        let lack = if needs_branch && self.first.kind == EventKind::Read && branches.next().is_none() {
            format!("orders nothing, as no branch on `{}` comes before it", self.first.text)
        } else {
            format!("does not order {}", self.kinds())
        };
        format!("the `{}` on line {} {lack}", barrier.text, barrier.line)
    }

    fn of_dependency(&self, kind: DependencyKind) -> String {
        let remedy = self.barriers.iter().find(|option| option.needs_branch);
        match (kind, self.second.kind, remedy) {
            (DependencyKind::Ctrl, EventKind::Read, Some(remedy)) => {
                format!("a branch does not order two reads without `{}` after it", remedy.name)
            }
            _ => format!("{} does not order {} in this model", dependency(kind), self.kinds()),
        }
    }

    /// A barrier of the thread that is not between the two.
    fn misplaced_barrier(&self) -> Option<String> {
        let is_own = |event: &&Event| event.operation.thread == self.first.operation.thread;
        let barrier =
            self.execution.events.iter().filter(is_own).find(|event| event.kind == EventKind::Barrier)?;
        let (first, second) = (&self.first.text, &self.second.text);
        Some(format!(
            "the `{}` on line {} is not between `{first}` and `{second}`",
            barrier.text, barrier.line
        ))
    }

    /// On a cycle whose pairs all keep their order: why what orders this one is too little.
    fn kept_in_vain(&self) -> Option<String> {
        if self.between().any(|barrier| self.option(barrier).is_some_and(|option| option.is_full)) {
            return None;
        }
        let barrier =
            self.between().last().map(|barrier| format!("the `{}` on line {}", barrier.text, barrier.line));
        let what = barrier.or_else(|| self.dependencies().next().map(|kind| dependency(kind).into()))?;
        let (first, second) = (&self.first.text, &self.second.text);
        Some(self.sentence(&format!(
            "{what} keeps `{first}` before `{second}`, but does not wait for any write to reach every thread"
        )))
    }

    fn sentence(&self, clause: &str) -> String {
        format!("In P{}, {clause}.", self.first.operation.thread)
    }

    fn between(&self) -> impl Iterator<Item = &Event> {
        self.execution.barriers_between(self.first.operation, self.second.operation)
    }

    fn dependencies(&self) -> impl Iterator<Item = DependencyKind> {
        self.execution.dependencies_between(self.first.operation, self.second.operation)
    }

    fn option(&self, barrier: &Event) -> Option<&FenceOption> {
        self.barriers.iter().find(|option| option.stands_for(&barrier.text))
    }

    /// Such as `a write before a read`.
    fn kinds(&self) -> String {
        let noun = |event: &Event| if event.kind == EventKind::Read { "read" } else { "write" };
        match (noun(self.first), noun(self.second)) {
            (first, second) if first == second => format!("two {first}s"),
            (first, second) => format!("a {first} before a {second}"),
        }
    }
}

fn dependency(kind: DependencyKind) -> &'static str {
    match kind {
        DependencyKind::Addr => "the address dependency",
        DependencyKind::Data => "the data dependency",
        DependencyKind::Ctrl => "the branch",
        DependencyKind::Pick => "a value that only picks",
    }
}
