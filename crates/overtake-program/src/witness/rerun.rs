//! Runs the threads of an execution again, with identifiers in place of the values read. The identifiers in each
//! operation are then its dependencies.

use crate::language::{Need, Wait};
use crate::operation::{Kind, Op};
use crate::program::{Program, Progress, Thread};
use crate::term::Term;
use overtake_engine::execution::{Dependency, DependencyKind, ExecutionBuilder, OperationId};
use std::collections::{BTreeMap, BTreeSet};

/// A thread that takes more steps than this has gone beyond the run, into a loop that issues nothing.
const MOST_STEPS: usize = 2_000_000;

/// One thread, as far as the execution takes it.
pub(crate) struct Rerun {
    pub state: Thread,
    pub dependencies: Vec<Dependency>,
    /// The operations that a witness shows.
    ops: Vec<Op>,
    /// The reads that its branches so far depend on.
    branched_on: BTreeSet<OperationId>,
    /// What it has come to, and cannot yet get past.
    wait: Option<Wait>,
    steps: usize,
}

/// The threads of an execution, as a witness numbers them. `numbers` has the engines' number for each.
pub(crate) fn rerun(
    program: &Program,
    execution: &ExecutionBuilder,
    numbers: &[usize],
    free_ways: Vec<(usize, Term)>,
) -> Vec<Rerun> {
    let mut all = AllThreads {
        program,
        execution,
        numbers,
        free_ways,
        threads: BTreeMap::new(),
        results: BTreeMap::new(),
    };
    (0..program.threads).for_each(|number| all.start(Thread::first(program, number)));
    // A branch may wait for a value that another thread has yet to compute.
    while (0..numbers.len()).filter(|&thread| all.advance(thread as u32)).count() > 0 {}
    all.threads.into_values().collect()
}

struct AllThreads<'a> {
    program: &'a Program<'a>,
    execution: &'a ExecutionBuilder,
    numbers: &'a [usize],
    /// What is left of [`Recorder::free_ways`](super::Recorder::free_ways).
    free_ways: Vec<(usize, Term)>,
    threads: BTreeMap<u32, Rerun>,
    /// The values read, as far as they have been worked out.
    results: BTreeMap<OperationId, Term>,
}

impl AllThreads<'_> {
    fn start(&mut self, state: Thread) {
        let Some(number) = self.numbers.iter().position(|&number| number == state.number) else { return };
        let (dependencies, ops, branched_on, wait, steps) = Default::default();
        let state = state.without_answers();
        self.threads.insert(number as u32, Rerun { state, dependencies, ops, branched_on, wait, steps });
    }

    /// Takes one step of a thread. Returns false if it has stopped, or must wait for another.
    fn advance(&mut self, number: u32) -> bool {
        let program = self.program;
        let Some(thread) = self.threads.get_mut(&number).filter(|thread| thread.steps < MOST_STEPS) else {
            return false;
        };
        let next = OperationId { thread: number, index: thread.ops.len() as u32 };
        let fresh = Term::identifier(thread.state.number, thread.ops.len());
        thread.steps += 1;
        match thread.wait.map_or_else(|| thread.state.advance(program, fresh), Progress::Wait) {
            Progress::Halt(_) => return false,
            Progress::Silent | Progress::Issue(Op { kind: Kind::Check, .. }) => {}
            Progress::Issue(op) => self.issue(next, op),
            Progress::Wait(wait) => return self.end_wait(next, wait),
        }
        true
    }

    fn issue(&mut self, to: OperationId, op: Op) {
        let inputs = [
            (DependencyKind::Addr, self.reads_in(op.address)),
            (DependencyKind::Data, self.reads_in(op.value)),
            (DependencyKind::Pick, &self.picks_in(op.address) | &self.picks_in(op.value)),
        ];
        let in_scope = self.program.language.traits().label(&op).map(|_| self.reads_in(op.control));
        let is_event = self.execution.text(to).is_some();
        let Some(thread) = self.threads.get_mut(&to.thread) else { return };
        thread.ops.push(op);
        let control = in_scope.unwrap_or_else(|| thread.branched_on.clone());
        for (kind, reads) in inputs.iter().chain([&(DependencyKind::Ctrl, control)]) {
            // The value of an update holds its own identifier, and a spawned thread may hold its parent's.
            let earlier =
                reads.iter().filter(|from| is_event && from.thread == to.thread && from.index < to.index);
            thread.dependencies.extend(earlier.map(|&from| Dependency { from, to, kind: *kind }));
        }
        if let Kind::Start(child) = op.kind {
            self.start(Thread::spawned(self.program, child.into(), op.value));
        }
    }

    /// `next` is the operation that the thread issues next.
    fn end_wait(&mut self, next: OperationId, wait: Wait) -> bool {
        let kept = self
            .free_ways
            .iter()
            .position(|way| wait.need.is_free() && way.0 == self.numbers[next.thread as usize]);
        let value = match wait.need {
            _ if kept.is_some() => kept.map(|kept| self.free_ways.remove(kept).1),
            Need::Choice => Some(Term::bool(self.execution.is_access(next))),
            Need::Value => Some(Term::UNIT),
            // The only variant that a run can show is a `CAS` that fails, and writes all the same.
            Need::Variant => {
                Some(Term::bool(self.execution.is_write_on_line(next, wait.site.position().line)))
            }
            Need::Branch | Need::Pick | Need::Function => self.evaluate(wait.on),
        };
        let reads = if wait.need == Need::Pick { BTreeSet::new() } else { self.reads_in(wait.on) };
        let Some(thread) = self.threads.get_mut(&next.thread) else { return false };
        thread.wait = value.is_none().then_some(wait);
        if let Some(value) = value {
            thread.branched_on.extend(reads);
            thread.state.resume(self.program, wait, value);
        }
        value.is_some()
    }

    fn operations_in(&self, term: Term) -> BTreeSet<OperationId> {
        let mut found = BTreeSet::new();
        self.program
            .terms
            .identifiers(term, &mut |thread, index| found.extend(self.operation(thread, index)));
        found
    }

    /// The reads that a term is computed from. One that only picks it, as through `CSEL`, is no such dependency.
    fn reads_in(&self, term: Term) -> BTreeSet<OperationId> {
        let mut found = BTreeSet::new();
        self.program
            .terms
            .identifiers_but_picks(term, &mut |thread, index| found.extend(self.operation(thread, index)));
        found.retain(|&read| self.execution.source(read).is_some());
        found
    }

    /// The reads that only pick it.
    fn picks_in(&self, term: Term) -> BTreeSet<OperationId> {
        let mut picks = &self.operations_in(term) - &self.reads_in(term);
        picks.retain(|&read| self.execution.source(read).is_some());
        picks
    }

    fn operation(&self, thread: usize, index: usize) -> Option<OperationId> {
        let thread = self.numbers.iter().position(|&number| number == thread)?;
        Some(OperationId { thread: thread as u32, index: index as u32 })
    }

    /// The value of a term, once the writes that its reads took have been issued. A function keeps its
    /// identifiers, as it may read what is yet to be written.
    fn evaluate(&mut self, term: Term) -> Option<Term> {
        if self.program.terms.is_function(term) {
            return Some(term);
        }
        for operation in self.operations_in(term) {
            if !self.results.contains_key(&operation) {
                // This is its value if it turns out to depend on itself.
                self.results.insert(operation, Term::ZERO);
                let Some(result) = self.result(operation) else {
                    self.results.remove(&operation);
                    return None;
                };
                self.results.insert(operation, result);
            }
        }
        Some(self.program.terms.substitute(term, |identifier| {
            let operation =
                identifier.as_identifier().and_then(|(thread, index)| self.operation(thread, index));
            operation.and_then(|operation| self.results.get(&operation).copied()).unwrap_or(identifier)
        }))
    }

    fn result(&mut self, operation: OperationId) -> Option<Term> {
        match self.execution.source(operation) {
            // A conditional write, or an operation on a lock or a thread. The run may have ended before it.
            None => self.execution.text(operation).map(|_| Term::UNIT),
            Some((cell, None)) => Some(self.program.layout.initial(cell).unwrap_or(Term::FALSE)),
            Some((_, Some(write))) => {
                let value = self.threads.get(&write.thread)?.ops.get(write.index as usize)?.value;
                self.evaluate(value)
            }
        }
    }
}
