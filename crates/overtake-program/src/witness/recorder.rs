//! Puts a run into words as it goes. Engines number spawned threads as they meet them, and a witness
//! numbers them in the order in which they start.

use super::rerun::{Rerun, rerun};
use crate::layout::{AccessLog, Layout};
use crate::operation::{Kind, Op};
use crate::program::{EndRecord, Program, RunEnd};
use crate::term::Term;
use crate::unfold::Attempt;
use overtake_engine::answer::State;
use overtake_engine::execution::{Execution, ExecutionBuilder, OperationId};
use overtake_engine::witness::{Ending, Rule, Run, Step};
use overtake_litmus::{Position, Type};

/// A witness in the making.
#[derive(Clone)]
pub struct Recorder<'a> {
    program: &'a Program<'a>,
    accesses: &'a AccessLog,
    /// The engines' number for each thread that has started.
    threads: Vec<usize>,
    /// The steps so far.
    pub steps: Vec<Step>,
    /// The events so far.
    pub execution: ExecutionBuilder,
    /// The way that each thread went wherever it was free to go either, in order, if the engine keeps those. If not, they
    /// are told from the events.
    pub free_ways: Vec<(usize, Term)>,
}

impl<'a> Recorder<'a> {
    /// A recorder with no step yet.
    pub fn new(&Attempt { program, findings, .. }: &Attempt<'a>) -> Self {
        Self {
            program,
            accesses: &findings.accesses,
            threads: (0..program.threads).collect(),
            steps: Vec::new(),
            execution: ExecutionBuilder::default(),
            free_ways: Vec::new(),
        }
    }

    /// The engines' number for each thread that has started.
    pub fn started(&self) -> &[usize] {
        &self.threads
    }

    /// Gives a spawned thread its number in the witness, and says so.
    pub fn start(&mut self, thread: u8) -> String {
        self.threads.push(thread.into());
        format!("starts P{}", self.threads.len() - 1)
    }

    /// An operation of the engines, as the witness names it.
    pub fn public(&self, thread: usize, index: u32) -> OperationId {
        let thread = self.threads.iter().position(|&started| started == thread).unwrap_or(thread);
        OperationId { thread: thread as u32, index }
    }

    /// A thread of the witness, as the engines number it.
    pub fn internal(&self, thread: u32) -> Result<usize, String> {
        self.threads.get(thread as usize).copied().ok_or_else(|| format!("no thread P{thread} has started"))
    }

    /// A value as the steps show it. One that is not yet known is `?`.
    pub fn value(&self, op: &Op, value: Term) -> String {
        let bytes = if op.bytes == 0 { 8 } else { op.bytes.max(4) };
        // Some bytes of a number mean little in decimal.
        if let Some(number @ ..0 | number @ 10..) =
            self.program.terms.as_int(value).filter(|_| self.is_of_some_bytes(op))
        {
            return format!("{number:#x}");
        }
        match self.program.terms.is_waiting(value) || value.is_wrong() {
            true => "?".into(),
            false => self.program.value(value, Type::Integer { bytes, signed: true }).to_string(),
        }
    }

    fn is_of_some_bytes(&self, op: &Op) -> bool {
        let layout = &self.program.layout;
        layout.has_shapes()
            && layout.cell(op.address).is_some_and(|cell| Layout::names_some_bytes(&layout.cell_name(cell)))
    }

    /// An operation with its terms as far as they are known, and what it has read.
    pub fn text(&self, op: &Op, read: Option<Term>) -> String {
        let place = match self.program.layout.cell(op.address) {
            Some(cell) => self.program.layout.cell_name(cell).into(),
            None => self.value(op, op.address),
        };
        let read = read.map(|value| format!("={}", self.value(op, value))).unwrap_or_default();
        let label = self.program.language.traits().label(op).map(|label| label.text.as_str());
        let text = match op.kind {
            Kind::Mark => return format!("{} {place}", label.unwrap_or_default()),
            Kind::Read => format!("R {place}{read}"),
            Kind::Reserve => format!("R* {place}{read}"),
            Kind::Write => format!("W {place}={}", self.value(op, op.value)),
            Kind::WriteIf => format!("W* {place}={}", self.value(op, op.value)),
            Kind::Update => format!("R {place}{read}, W {place}={}", self.value(op, op.value)),
            Kind::Barrier(barrier) => self.program.barriers[barrier].name.to_string(),
            Kind::Take => format!("lock {place}"),
            Kind::Free => format!("unlock {place}"),
            Kind::Start(_) => "spawn".into(),
            Kind::Join => "join".into(),
            Kind::Failure | Kind::Check | Kind::Guard => {
                format!("failed {}", self.program.language.traits().conditional_write.unwrap_or("stwcx."))
            }
        };
        match label
            .filter(|_| op.kind.is_access())
            .or_else(|| op.annotations.order().filter(|_| label.is_none()))
        {
            Some(order) => format!("{text} ({order})"),
            None => text,
        }
    }

    /// A cell and its values, such as `x=1`, unless it only keeps a result.
    pub fn cell_text(&self, cell: usize, values: impl Iterator<Item = Term>) -> Option<String> {
        let layout = &self.program.layout;
        let holds_cell = |&location: &usize| layout.locations()[location].cells.contains(&cell);
        if self.program.language.traits().registers.iter().any(holds_cell) {
            return None;
        }
        let ty =
            Type::Integer { bytes: self.accesses.size(cell).map_or(8, |bytes| bytes.max(4)), signed: true };
        let values: Vec<String> = values.map(|value| self.program.value(value, ty).to_string()).collect();
        (!values.is_empty()).then(|| format!("{}={}", layout.cell_name(cell), values.join(",")))
    }

    /// What performing a barrier, or an operation on a lock or a thread, does.
    pub fn effect(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Start(thread) => self.start(thread),
            Kind::Take => "takes the lock".into(),
            Kind::Free => "frees the lock".into(),
            Kind::Join => "finds the thread finished".into(),
            _ => "is performed".into(),
        }
    }

    /// Whether an access only keeps a result, so that a picture is clearer without it.
    pub fn is_register(&self, op: &Op) -> bool {
        let registers = &self.program.language.traits().registers;
        op.address.as_address().is_some_and(|(location, _)| registers.contains(&location))
    }

    /// Checks the step that was just taken against what a witness says of it.
    pub fn compare(&self, claimed: &Step) -> Result<(), String> {
        let Some(step) = self.steps.last() else { return Ok(()) };
        let store =
            || step.store.iter().map(|pending| format!("`{}`", pending.text)).collect::<Vec<_>>().join(", ");
        if (step.rule, step.from, &step.visibility) != (claimed.rule, claimed.from, &claimed.visibility) {
            Err(format!("that is not how `{}` is performed: it {}", step.text, step.note))
        } else if step.text != claimed.text {
            Err(format!("the rules give `{}` here, not `{}`", step.text, claimed.text.escape_debug()))
        } else if step.overtakes != claimed.overtakes {
            Err(format!("`{}` overtakes other operations than the witness says", step.text))
        } else if step.store != claimed.store {
            Err(format!("the store after it differs from the witness's: the rules give [{}]", store()))
        } else {
            Ok(())
        }
    }

    /// The run, which has ended with `record`.
    pub fn finish(&self, record: Option<EndRecord>, reasons: Vec<String>) -> Result<Run, String> {
        let threads = rerun(self.program, &self.execution, &self.threads, self.free_ways.clone());
        let ending = match record.as_deref().map(RunEnd::of) {
            Some(RunEnd::State(terms)) => {
                let (state, passes) = self.program.view.unfiltered(self.program, self.accesses, terms);
                let state = State { satisfies: state.satisfies && passes, ..state };
                Some(Ending::State(self.program.view.places.clone(), state))
            }
            Some(RunEnd::Fault(wrong)) => self.program.terms.error(wrong).map(Ending::Fault),
            Some(RunEnd::Hang(_)) => Some(Ending::Hang(spinners(&threads))),
            _ => None,
        };
        let ending = ending.ok_or("the run ends in a loop that it could leave, and has no final state")?;
        Ok(Run {
            execution: Execution {
                dependencies: threads.iter().flat_map(|thread| thread.dependencies.clone()).collect(),
                ..self.execution.build()
            },
            steps: self.steps.clone(),
            reasons,
            unordered: Vec::new(),
            ending,
        })
    }
}

/// Each thread that ends in a spin, with its loop.
fn spinners(threads: &[Rerun]) -> Vec<(u32, Position)> {
    let spin =
        |(number, thread): (usize, &Rerun)| Some((number as u32, thread.state.spin()?.site.position()));
    threads.iter().enumerate().filter_map(spin).collect()
}

/// A step that makes no further choice, and whose store is yet to be filled in.
pub fn step(rule: Rule, operation: OperationId, op: &Op, text: String, note: String) -> Step {
    let (from, visibility, overtakes, store) = Default::default();
    Step { rule, operation, from, visibility, line: op.site.position().line, text, note, overtakes, store }
}
