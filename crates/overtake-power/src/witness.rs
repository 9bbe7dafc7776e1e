//! A run of the `power` model, one given step at a time.

use crate::config::{Config, Power};
use crate::waits::{Architecture, Class};
use overtake_engine::execution::OperationId;
use overtake_engine::witness::{Pending, Replay, Rule, Run, Step, name, reasons};
use overtake_program::capacity::Widest;
use overtake_program::engine::{PathSystem, Plan};
use overtake_program::operation::{Kind, Op};
use overtake_program::program::EndRecord;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{Attempt, Move, Trail};
use overtake_program::witness::{Recorder, step};
use overtake_search::Stop;
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct PowerRun<'a> {
    pub power: Rc<Power<'a, Widest>>,
    pub config: Box<Config<Widest>>,
    pub recorder: Recorder<'a>,
}

impl<'a> PowerRun<'a> {
    pub fn new(architecture: Architecture, attempt: &'a Attempt<'a>) -> Result<Self, Stop> {
        let power = Rc::new(Power::new(architecture, attempt)?);
        let config = Box::new(power.start(Trail::default()));
        Ok(Self { power, config, recorder: Recorder::new(attempt) })
    }

    /// Makes the moves that a search found. `next` says which of those that are left comes next.
    pub fn follow(mut self, plan: &Plan, next: impl Fn(&Self, &[Move]) -> usize) -> Result<Run, String> {
        self.commit_silently()?;
        let mut moves = plan.moves.clone();
        loop {
            self.power.slots.attempt.go_on().map_err(Stop::reason)?;
            while let Some(thread) = self.config.paths.choosing.first() {
                let next = self
                    .power
                    .slots
                    .slot_at(thread, (self.config.paths.kinds.all & self.power.slots.own[thread]).len());
                self.choose(
                    thread,
                    plan.operations.get(&next).is_some_and(|&(_, kind)| kind == Kind::WriteIf),
                )?;
            }
            if moves.is_empty() {
                return self.finish();
            }
            match moves.remove(next(&self, &moves)) {
                Move::Perform(op, from) => self.perform(op, from)?,
                Move::Last(write) => self.make_last(write)?,
                _ => {}
            }
        }
    }

    fn find(&self, operation: OperationId) -> Result<usize, String> {
        let own = self.power.slots.shown(&self.config.paths)
            & self.power.slots.own[self.recorder.internal(operation.thread)?];
        let missing = || format!("P{} has not come to its operation {}", operation.thread, operation.index);
        own.iter().nth(operation.index as usize).ok_or_else(missing)
    }

    pub fn id(&self, slot: usize) -> OperationId {
        let (thread, index) = self.power.slots.shown_as(&self.config.paths, slot);
        self.recorder.public(thread, index)
    }

    /// An operation with its terms as far as they are known.
    fn op(&self, slot: usize) -> Op {
        let (slots, paths) = (&self.power.slots, &self.config.paths);
        let known = |term| slots.evaluate(paths, self.config.uncommitted(), term);
        let op = slots.slot(paths, slot).op;
        Op { address: known(op.address), value: known(op.value), ..op }
    }

    fn text(&self, slot: usize) -> String {
        self.recorder
            .text(&self.op(slot), self.config.committed.has(slot).then(|| self.config.paths.values[slot]))
    }

    fn name(&self, slot: usize) -> String {
        match self.op(slot).kind {
            Kind::Guard | Kind::Check => format!("the branch on line {}", self.op(slot).site.position().line),
            _ => name(self.id(slot), &self.text(slot)),
        }
    }

    pub fn pending(&self) -> Widest {
        self.config.uncommitted().keep(|slot| self.op(slot).kind.enters_store())
    }

    pub fn listed_pending(&self) -> Vec<Pending> {
        let pending =
            |slot| Pending { operation: self.id(slot), text: self.text(slot), visibility: Vec::new() };
        self.pending().iter().map(pending).collect()
    }

    /// Works out addresses and passes guards, which a witness does not show.
    pub fn commit_silently(&mut self) -> Result<(), String> {
        let mut rest = Widest::below(Widest::WIDTH);
        while let Some(op) = (self.config.uncommitted() & rest).first() {
            rest.remove(op);
            if !self.power.resolve_address(&mut self.config, op) {
                return Err("a `stwcx.` succeeds at an address that is not reserved".into());
            }
            if !self.op(op).kind.enters_store() && self.power.awaited(&self.config, op).is_empty() {
                self.power.commit(&mut self.config, op).map_err(|record| self.ask_for(&record))?;
            }
        }
        Ok(())
    }

    fn ask_for(&mut self, record: &EndRecord) -> String {
        self.power.slots.attempt.ask_for_paths([&record[..]].into_iter());
        "the run is longer than the limits allow".into()
    }

    pub fn choose(&mut self, thread: usize, succeeds: bool) -> Result<(), String> {
        if !self.config.paths.choosing.has(thread) {
            return Err("that thread has not come to a `stwcx.`".into());
        }
        let before = self.config.paths.kinds.all;
        let followed = self.power.slots.follow(&mut self.config.paths, thread, Term::bool(succeeds));
        followed.map_err(|record| self.ask_for(&record))?;
        let op = (self.config.paths.kinds.all - before)
            .first()
            .ok_or("the run is longer than the limits allow")?;
        let note = if succeeds { "is to succeed" } else { "writes nothing" };
        self.record(step(Rule::Issue, self.id(op), &self.op(op), self.text(op), note.into()))
    }

    pub fn perform(&mut self, op: usize, from: Option<usize>) -> Result<(), String> {
        match self.power.awaited(&self.config, op).first() {
            Some(awaited) if awaited == op => return Err(format!("{} has already committed", self.name(op))),
            Some(awaited) => return Err(format!("{} must wait for {}", self.name(op), self.name(awaited))),
            None => {}
        }
        let overtakes =
            (self.pending() & self.power.slots.earlier(op)).iter().map(|other| self.id(other)).collect();
        let (class, cell) =
            (self.power.slots.slot(&self.config.paths, op).facts.class, self.config.paths.cell(op));
        let from = from.filter(|_| class == Class::Read);
        let (rule, note) = match class {
            Class::Read => (Rule::Answer, self.answer(op, cell, from)?),
            Class::Sync if self.power.slots.is_stuck(&self.config.paths, self.config.uncommitted(), op) => {
                return Err(format!("{} must wait for the lock or the thread", self.name(op)));
            }
            Class::Sync | Class::StoreSync => {
                self.power.perform_sync(&mut self.config, op);
                (Rule::Sync, self.recorder.effect(self.op(op).kind))
            }
            _ => {
                self.power.commit(&mut self.config, op).map_err(|record| self.ask_for(&record))?;
                (
                    Rule::Commit,
                    if class == Class::Write { "commits, so that reads may take it" } else { "commits" }
                        .into(),
                )
            }
        };
        let (operation, op, text) = (self.id(op), self.op(op), self.text(op));
        if !self.recorder.is_register(&op) {
            self.recorder.execution.add(op.event(operation, text.clone()));
        }
        self.record(Step {
            from: from.map(|write| self.id(write)),
            overtakes,
            ..step(rule, operation, &op, text, note)
        })
    }

    fn answer(&mut self, read: usize, cell: usize, from: Option<usize>) -> Result<String, String> {
        let source = from.map_or("the initial value".into(), |write| self.name(write));
        if from.is_some_and(|write| !self.config.writes_to(cell).has(write)) {
            return Err(format!("{source} is no committed write to the location of {}", self.name(read)));
        }
        let answer = self.power.read_choice(&self.config, read, from);
        let answer = answer
            .ok_or_else(|| format!("{} cannot take {source}: it knows a later write", self.name(read)))?;
        let is_newer = |&write: &usize| answer.took().is_within(self.config.order[write]);
        let missed = self.config.writes_to(cell).iter().find(is_newer);
        let missed = missed.map(|write| format!(", as {} has not reached this thread", self.name(write)));
        self.power.answer(&mut self.config, &answer);
        let (read, from) = (self.id(read), from.map(|write| self.id(write)));
        self.recorder.execution.read(read, cell, from);
        Ok(format!("takes {source}{}", missed.unwrap_or_default()))
    }

    pub fn make_last(&mut self, write: usize) -> Result<(), String> {
        if !self.power.is_over(&self.config)
            || !self.config.writes_to(self.config.paths.cell(write)).has(write)
        {
            return Err("only a write can be last, and only once all has committed".into());
        }
        let order = self.power.with_last(&self.config, &self.config.order, write);
        self.config.order =
            order.ok_or_else(|| format!("{} is before another write to its location", self.name(write)))?;
        let note = "is the last write to its location".into();
        self.record(step(Rule::Last, self.id(write), &self.op(write), self.text(write), note))
    }

    fn record(&mut self, mut step: Step) -> Result<(), String> {
        self.commit_silently()?;
        step.store = self.listed_pending();
        self.recorder.steps.push(step);
        Ok(())
    }
}

impl Replay for PowerRun<'_> {
    fn take(&mut self, step: &Step) -> Result<(), String> {
        self.power.slots.attempt.go_on().map_err(|stop| stop.reason())?;
        self.commit_silently()?;
        match step.rule {
            Rule::Issue => self.choose(
                self.recorder.internal(step.operation.thread)?,
                step.leaves_its_operation_pending(),
            )?,
            Rule::Last => self.make_last(self.find(step.operation)?)?,
            _ => {
                self.perform(self.find(step.operation)?, step.from.map(|from| self.find(from)).transpose()?)?
            }
        }
        match self.recorder.steps.last().is_some_and(|taken| taken.operation == step.operation) {
            true => self.recorder.compare(step),
            false => Err("that operation is not the thread's next `stwcx.`".into()),
        }
    }

    fn finish(&mut self) -> Result<Run, String> {
        self.commit_silently()?;
        let (slots, config) = (&self.power.slots, &*self.config);
        if !self.power.is_over(config) {
            return Err("the run is not over: some operation has not committed".into());
        }
        let order = self
            .power
            .keep_reservations(config, &config.order)
            .ok_or("a `stwcx.` has lost its reservation")?;
        let judgement = slots.judge(&config.paths, self.power.choices(config));
        let mut memory = Widest::array(Term::NONE);
        for cell in Widest::below(slots.cells).iter() {
            let mut writes: Vec<usize> = config.writes_to(cell).iter().collect();
            writes.sort_by_key(|&write| order[write].len());
            let is_last =
                |&last: &usize| config.writes_to(cell).is_within(config.order[last] | Widest::one(last));
            if judgement.is_ok()
                && self.power.deciding_cells(config).has(cell)
                && !writes.last().is_none_or(is_last)
            {
                return Err(format!("no write is the last to `{}`", slots.program.layout.cell_name(cell)));
            }
            memory[cell] = writes.last().map_or(self.power.initial(cell), |&last| config.paths.values[last]);
            writes.retain(|&write| !self.recorder.is_register(&self.op(write)));
            let writes = writes.iter().map(|&write| self.id(write)).collect();
            self.recorder.execution.writes.insert(cell, writes);
        }
        let record = judgement.map_or_else(|end| end, |()| Some(slots.final_state(&config.paths, &memory)));
        let is_kept = |first, second| match (self.find(first), self.find(second)) {
            (Ok(first), Ok(second)) => self.power.keeps_order(config, first, second),
            _ => true,
        };
        let run = self.recorder.finish(record, Vec::new())?;
        let unordered = run.execution.unordered(is_kept);
        Ok(Run { reasons: reasons::of_cycle(&run.execution, &unordered), unordered, ..run })
    }
}
