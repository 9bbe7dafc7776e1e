//! A run of the literal rules, one given step at a time.

use crate::literal::{Config, Entry, Literal, Shortcuts, Why};
use crate::model::StoreModel;
use overtake_program::execution::OperationId;
use overtake_program::operation::{Kind, Op};
use overtake_program::program::Program;
use overtake_program::set::{Set, Threads};
use overtake_program::term::{Site, Term};
use overtake_program::witness::{Pending, Recorder, Replay, Rule, Run, Step, name, reasons, step};

/// A thread that takes this many steps and issues nothing is left where it is.
const MOST_SILENT_STEPS: usize = 1_000_000;

pub(crate) struct LiteralRun<'a> {
    literal: Literal<'a>,
    pub config: Config,
    recorder: Recorder<'a>,
}

impl<'a> LiteralRun<'a> {
    pub fn new(model: &'a StoreModel, program: &'a Program<'a>) -> Self {
        let literal = Literal { model, program, shortcuts: Shortcuts::default() };
        let mut run = Self { literal, config: Config::start(program), recorder: Recorder::new(program) };
        run.run_silently();
        run
    }

    /// Where an operation is in the temporary store.
    pub fn find(&self, thread: usize, index: u32) -> Result<usize, String> {
        let found = self.config.store.iter().position(|entry| (entry.thread, entry.index) == (thread, index));
        let thread = self.recorder.public(thread, index).thread;
        found.ok_or_else(|| format!("operation {index} of P{thread} is not in the temporary store"))
    }

    /// Figure 2. `succeeds` decides a `stwcx.`.
    pub fn issue(&mut self, thread: usize, index: u32, succeeds: bool) -> Result<(), String> {
        let operation = self.recorder.public(thread, index);
        let place = self.config.place_of(thread).filter(|&place| self.config.threads[place].issued == index);
        let stepped =
            place.and_then(|place| self.literal.thread_step(&self.config, place, Term::bool(succeeds)));
        let stepped =
            stepped.ok_or_else(|| format!("P{} cannot issue its operation {index} now", operation.thread))?;
        let op = stepped.issued.unwrap_or(Op::new(Kind::Failure, Site::default(), Term::NONE, Term::NONE));
        let note = if op.kind.enters_store() { "joins the temporary store" } else { "writes nothing" };
        self.record(
            stepped.config,
            step(Rule::Issue, operation, &op, self.recorder.text(&op, None), note.into()),
        );
        Ok(())
    }

    /// R1, R3, R4 or R6.
    pub fn perform(&mut self, index: usize) -> Result<(), String> {
        let after = self.literal.perform(&self.config, index).map_err(|why| self.refusal(index, why))?;
        let entry = self.config.store[index].clone();
        let (operation, mut op) = (self.id(&entry), entry.op);
        let cell =
            self.literal.program.layout.cell(op.address).filter(|_| op.kind.is_access() && !entry.is_mark);
        let old = cell
            .filter(|_| op.kind.is_read() || op.kind == Kind::Update)
            .and_then(|cell| self.config.read(cell));
        op.value = cell.filter(|_| op.kind.is_write()).and_then(|cell| after.read(cell)).unwrap_or(op.value);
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
        let text = if entry.is_mark { self.text(&entry) } else { self.recorder.text(&op, old) };
        if !entry.is_mark && !self.recorder.is_register(&op) {
            let value = self.recorder.value(&op, op.value);
            let execution = &mut self.recorder.execution;
            execution.add(operation, &op, text.clone());
            cell.filter(|_| old.is_some())
                .inspect(|&cell| execution.read(operation, cell, execution.latest(cell)));
            cell.filter(|_| op.kind.is_write()).inspect(|&cell| execution.write(operation, cell, &value));
        }
        self.record(
            after,
            Step { overtakes: self.overtaken(index), ..step(rule, operation, &op, text, note) },
        );
        Ok(())
    }

    pub fn can_perform(&self, index: usize) -> bool {
        self.literal.perform(&self.config, index).is_ok()
    }

    /// R2.
    pub fn read_early(&mut self, index: usize, from: usize) -> Result<(), String> {
        let (read, write) = (&self.config.store[index], &self.config.store[from]);
        let is_read = read.op.kind == Kind::Read && !read.is_mark;
        let after = if is_read {
            self.literal.r2_read_early(&self.config, index, from)
        } else {
            Err(Why::NoSuchWrite)
        };
        let after = after.map_err(|why| self.refusal(index, why))?;
        let (operation, source) = (self.id(read), self.id(write));
        let text = self.recorder.text(&read.op, Some(write.op.value));
        let note = format!("takes {} early, and leaves a mark", name(source, &self.text(write)));
        let step = step(Rule::R2, operation, &read.op, text.clone(), note);
        self.recorder.execution.add(operation, &read.op, text);
        let cell = self.literal.program.layout.cell(read.op.address);
        cell.inspect(|&cell| self.recorder.execution.read(operation, cell, Some(source)));
        self.record(after, Step { from: Some(source), overtakes: self.overtaken(index), ..step });
        Ok(())
    }

    /// R5.
    pub fn widen(&mut self, index: usize, wider: Threads) -> Result<(), String> {
        let after = self
            .literal
            .r5_write_early(&self.config, index, wider)
            .map_err(|why| self.refusal(index, why))?;
        let (write, visibility) = (&self.config.store[index], self.listed(wider));
        let seers = match wider == self.literal.program.everyone() {
            true => "every thread".into(),
            false => visibility.iter().map(|thread| format!("P{thread}")).collect::<Vec<_>>().join(", "),
        };
        let step = step(
            Rule::R5,
            self.id(write),
            &write.op,
            self.text(write),
            format!("becomes visible to {seers}"),
        );
        self.record(after, Step { visibility, ..step });
        Ok(())
    }

    fn record(&mut self, after: Config, mut step: Step) {
        self.config = after;
        self.run_silently();
        let started = self.recorder.started().len() as u32;
        let pending = self.config.store.iter().map(|entry| {
            let visibility =
                self.listed(entry.visibility).into_iter().filter(|&thread| thread < started).collect();
            Pending { operation: self.id(entry), text: self.text(entry), visibility }
        });
        step.store = pending.collect();
        self.recorder.steps.push(step);
    }

    /// Takes the steps of threads that issue nothing, which a witness does not show.
    fn run_silently(&mut self) {
        for place in 0..self.config.threads.len() {
            for _ in 0..MOST_SILENT_STEPS {
                match self.literal.thread_step(&self.config, place, Term::TRUE) {
                    Some(stepped) if stepped.issued.is_none() => self.config = stepped.config,
                    _ => break,
                }
            }
        }
    }

    fn id(&self, entry: &Entry) -> OperationId {
        self.recorder.public(entry.thread, entry.index)
    }

    fn text(&self, entry: &Entry) -> String {
        let text = self.recorder.text(&entry.op, None);
        if entry.is_mark { text.replacen('R', "mark", 1) } else { text }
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
        let entry = &self.config.store[index];
        let own =
            self.config.store[..index].iter().filter(|other| other.thread == entry.thread && !other.is_mark);
        own.filter(|_| !entry.is_mark).map(|other| self.id(other)).collect()
    }

    fn refusal(&self, index: usize, why: Why) -> String {
        let entry = &self.config.store[index];
        let cause = match why {
            Why::Blocked(thread, index) => {
                let blocker = self.find(thread, index).map(|index| &self.config.store[index]);
                format!(
                    "cannot overtake {}",
                    blocker.map(|entry| name(self.id(entry), &self.text(entry))).unwrap_or_default()
                )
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
        format!("{} {cause}", name(self.id(entry), &self.text(entry)))
    }
}

impl Replay for LiteralRun<'_> {
    fn take(&mut self, step: &Step) -> Result<(), String> {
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
        let can_move = |place| self.literal.thread_step(&self.config, place, Term::TRUE).is_some();
        if !self.literal.is_stuck(&self.config) || (0..self.config.threads.len()).any(can_move) {
            return Err("the run is not over: a thread can go on, or the temporary store is not empty".into());
        }
        let reasons = reasons::of_steps(&self.recorder.steps, &self.recorder.execution);
        self.recorder.finish(self.literal.outcome(&self.config), reasons)
    }
}
