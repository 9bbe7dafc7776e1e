//! A run of the literal rules, one given step at a time.

use crate::literal::{Config, Entry, Literal, Parts, Shortcuts, Why};
use crate::model::StoreModel;
use overtake_engine::execution::OperationId;
use overtake_engine::witness::{Pending, Replay, Rule, Run, Step, name, reasons};
use overtake_program::capacity::Threads;
use overtake_program::operation::{Kind, Op};
use overtake_program::set::Set;
use overtake_program::term::{Site, Term};
use overtake_program::witness::{Recorder, step};

/// A thread that takes this many steps and issues nothing is left where it is.
const MOST_SILENT_STEPS: usize = 1_000_000;

#[derive(Clone)]
pub(crate) struct LiteralRun<'a> {
    pub(super) literal: Literal<'a>,
    pub config: Config<'a>,
    /// What a witness calls each entry of the store, in the same order.
    labels: Vec<Label>,
    /// How many operations each thread has issued.
    pub(super) issued: [u32; Threads::WIDTH],
    pub(super) recorder: Recorder<'a>,
}

/// What a witness says of an entry, and a configuration does not keep.
#[derive(Clone, Copy)]
struct Label {
    /// How many operations its thread had issued before.
    index: u32,
    /// For a mark, the read that it was.
    read: Option<Op>,
}

impl<'a> LiteralRun<'a> {
    pub fn new(model: &'a StoreModel, parts: &'a Parts<'a>) -> Self {
        let mut run = Self {
            literal: Literal::new(model, parts, Shortcuts::default()),
            config: Config::start(parts),
            labels: Vec::new(),
            issued: [0; Threads::WIDTH],
            recorder: Recorder::new(parts.attempt),
        };
        run.run_silently();
        run
    }

    /// Where an operation is in the temporary store.
    pub fn find(&self, thread: usize, index: u32) -> Result<usize, String> {
        let mut entries = self.config.store.iter().zip(&self.labels);
        let found = entries.position(|(entry, label)| (entry.thread, label.index) == (thread, index));
        let thread = self.recorder.public(thread, index).thread;
        found.ok_or_else(|| format!("operation {index} of P{thread} is not in the temporary store"))
    }

    /// Figure 2. `succeeds` decides a `stwcx.`.
    pub fn issue(&mut self, thread: usize, index: u32, succeeds: bool) -> Result<(), String> {
        let operation = self.recorder.public(thread, index);
        let mut steps = self.literal.thread_steps(&self.config).iter();
        let thread_step = steps
            .find(|step| step.thread == thread && step.succeeds != Some(!succeeds))
            .filter(|_| self.issued[thread] == index)
            .ok_or_else(|| format!("P{} cannot issue its operation {index} now", operation.thread))?;
        self.literal.take_thread_step(&mut self.config, thread_step);
        self.issued[thread] += u32::from(thread_step.op.is_some());

        let op = thread_step.op.unwrap_or(Op::new(Kind::Failure, Site::default(), Term::NONE, Term::NONE));
        let note = if op.kind.enters_store() {
            self.labels.push(Label { index, read: None });
            "joins the temporary store"
        } else {
            "writes nothing"
        };
        self.record(step(Rule::Issue, operation, &op, self.recorder.text(&op, None), note.into()));
        Ok(())
    }

    /// R1, R3, R4 or R6.
    pub fn perform(&mut self, index: usize) -> Result<(), String> {
        let mut after = self.config.clone();
        self.literal.perform(&mut after, index).map_err(|why| self.refusal(index, why))?;
        let entry = self.config.store[index];
        let (operation, mut op) = (self.id(index), self.op(index));
        let cell =
            self.literal.program.layout.cell(op.address).filter(|_| op.kind.is_access() && !entry.is_mark);
        let old = cell.filter(|_| op.kind.reads()).and_then(|cell| self.config.memory.read(cell));
        op.value =
            cell.filter(|_| op.kind.is_write()).and_then(|cell| after.memory.read(cell)).unwrap_or(op.value);
        let (rule, note) = match (op.kind, cell.and(old).map(|old| self.recorder.value(&op, old))) {
            _ if entry.is_mark => (Rule::R3, "is dropped".into()),
            (Kind::Update, Some(old)) => {
                (Rule::Update, format!("takes {old} from memory and writes, in one step"))
            }
            (_, Some(value)) => (Rule::R1, format!("takes {value} from memory")),
            (kind, _) if kind.is_access() && cell.is_none() => {
                (if kind.is_read() { Rule::R1 } else { Rule::R4 }, "has no valid address".into())
            }
            (kind, _) if kind.is_write() => (Rule::R4, "reaches memory".into()),
            (kind, _) => (Rule::R6, self.recorder.effect(kind)),
        };
        let text = if entry.is_mark { self.text(index) } else { self.recorder.text(&op, old) };
        if !entry.is_mark && !self.recorder.is_register(&op) {
            let value = self.recorder.value(&op, op.value);
            let execution = &mut self.recorder.execution;
            execution.add(op.event(operation, text.clone()));
            cell.filter(|_| old.is_some())
                .inspect(|&cell| execution.read(operation, cell, execution.latest(cell)));
            cell.filter(|_| op.kind.is_write()).inspect(|&cell| execution.write(operation, cell, &value));
        }
        let step = Step { overtakes: self.overtaken(index), ..step(rule, operation, &op, text, note) };
        self.config = after;
        self.labels.remove(index);
        self.record(step);
        Ok(())
    }

    pub fn can_perform(&self, index: usize) -> bool {
        self.literal.perform(&mut self.config.clone(), index).is_ok()
    }

    /// R2.
    pub fn read_early(&mut self, index: usize, from: usize) -> Result<(), String> {
        let (read, write) = (self.config.store[index], self.config.store[from]);
        let mut after = self.config.clone();
        self.literal.r2_read_early(&mut after, index, from).map_err(|why| self.refusal(index, why))?;
        let (operation, source) = (self.id(index), self.id(from));
        let text = self.recorder.text(&read.op, Some(write.op.value));
        let note = format!("takes {} early, and leaves a mark", name(source, &self.text(from)));
        let step = step(Rule::R2, operation, &read.op, text.clone(), note);
        self.recorder.execution.add(read.op.event(operation, text));
        let cell = self.literal.program.layout.cell(read.op.address);
        cell.inspect(|&cell| self.recorder.execution.read(operation, cell, Some(source)));
        let step = Step { from: Some(source), overtakes: self.overtaken(index), ..step };
        self.config = after;
        self.labels[index].read = Some(read.op);
        self.record(step);
        Ok(())
    }

    /// R5.
    pub fn widen(&mut self, index: usize, wider: Threads) -> Result<(), String> {
        self.literal
            .r5_write_early(&mut self.config.store[index], wider)
            .map_err(|why| self.refusal(index, why))?;
        let visibility = self.listed(wider);
        let seers = match wider == self.literal.program.everyone() {
            true => "every thread".into(),
            false => visibility.iter().map(|thread| format!("P{thread}")).collect::<Vec<_>>().join(", "),
        };
        let step = step(
            Rule::R5,
            self.id(index),
            &self.op(index),
            self.text(index),
            format!("becomes visible to {seers}"),
        );
        self.record(Step { visibility, ..step });
        Ok(())
    }

    /// Records the step that has just been taken.
    fn record(&mut self, mut step: Step) {
        self.run_silently();
        let started = self.recorder.started().len() as u32;
        let pending = self.config.store.iter().enumerate().map(|(place, entry)| {
            let visibility =
                self.listed(entry.visibility).into_iter().filter(|&thread| thread < started).collect();
            Pending { operation: self.id(place), text: self.text(place), visibility }
        });
        step.store = pending.collect();
        self.recorder.steps.push(step);
    }

    /// Takes the steps of threads that issue nothing, which a witness does not show.
    fn run_silently(&mut self) {
        self.config.threads = self.literal.parts.after_silent_steps(self.config.threads, MOST_SILENT_STEPS);
    }

    fn id(&self, index: usize) -> OperationId {
        self.recorder.public(self.config.store[index].thread, self.labels[index].index)
    }

    fn op(&self, index: usize) -> Op {
        self.labels[index].read.unwrap_or(self.config.store[index].op)
    }

    fn text(&self, index: usize) -> String {
        let text = self.recorder.text(&self.op(index), None);
        if self.config.store[index].is_mark { text.replacen('R', "mark", 1) } else { text }
    }

    fn listed(&self, threads: Threads) -> Vec<u32> {
        let is_everyone = threads == self.literal.program.everyone();
        let number =
            |thread| if is_everyone { thread as u32 } else { self.recorder.public(thread, 0).thread };
        let mut listed: Vec<u32> = threads.iter().map(number).collect();
        listed.sort_unstable();
        listed
    }

    fn overtaken(&self, index: usize) -> Vec<OperationId> {
        let store = &self.config.store;
        let is_overtaken =
            |other: &Entry| other.thread == store[index].thread && !other.is_mark && !store[index].is_mark;
        (0..index).filter(|&place| is_overtaken(&store[place])).map(|place| self.id(place)).collect()
    }

    fn refusal(&self, index: usize, why: Why) -> String {
        let name_of = |place| name(self.id(place), &self.text(place));
        let cause = match why {
            Why::Blocked(number) => {
                let blocker = self.config.store.iter().position(|entry| entry.number == number);
                format!("cannot overtake {}", blocker.map(name_of).unwrap_or_default())
            }
            Why::Refused => "is held back by the model's predicate".into(),
            Why::UnknownReference => "does not know its reference yet".into(),
            Why::UnknownValue => "does not know its value yet".into(),
            Why::Unwritten => "reads a reference that has no value yet".into(),
            Why::NoSuchWrite => "has no such write to take or to show early".into(),
            Why::NotVisible => "cannot see that write".into(),
            Why::NotInGrain => {
                "cannot have that visibility: it must grow, hold the writer, and be in the grain".into()
            }
            Why::ReservationLost => "has no reservation".into(),
            Why::Stuck => "must wait for the lock or the thread".into(),
        };
        format!("{} {cause}", name_of(index))
    }
}

impl Replay for LiteralRun<'_> {
    fn take(&mut self, step: &Step) -> Result<(), String> {
        self.literal.parts.attempt.go_on().map_err(|stop| stop.reason())?;
        let thread = self.recorder.internal(step.operation.thread)?;
        if step.rule == Rule::Issue {
            self.issue(thread, step.operation.index, step.leaves_its_operation_pending())?;
            return self.recorder.compare(step);
        }
        let index = self.find(thread, step.operation.index)?;
        match (step.rule, step.from) {
            (Rule::R2, Some(from)) => {
                self.read_early(index, self.find(self.recorder.internal(from.thread)?, from.index)?)?
            }
            (Rule::R5, _) if step.visibility == self.listed(self.literal.program.everyone()) => {
                self.widen(index, self.literal.program.everyone())?;
            }
            (Rule::R5, _) => {
                let mut threads = step.visibility.iter().map(|&thread| self.recorder.internal(thread));
                let set = threads.try_fold(Threads::EMPTY, |set, thread| {
                    thread.map(|thread| set | Threads::one(thread))
                })?;
                self.widen(index, set)?;
            }
            _ => self.perform(index)?,
        }
        self.recorder.compare(step)
    }

    fn finish(&mut self) -> Result<Run, String> {
        if !self.literal.is_over(&self.config) {
            return Err("the run is not over: a thread can go on, or the temporary store is not empty".into());
        }
        let reasons = reasons::of_steps(&self.recorder.steps, &self.recorder.execution);
        let run = self.recorder.finish(self.literal.outcome(&self.config), reasons)?;
        let is_kept = |first, second| {
            !run.steps.iter().any(|step| step.operation == second && step.overtakes.contains(&first))
        };
        Ok(Run { unordered: run.execution.unordered(is_kept), ..run })
    }
}
