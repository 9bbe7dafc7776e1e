//! The steps that the rules allow, for a user to pick from. Each pending access says which clause holds it.

use crate::config::{Config, Machine};
use crate::precedence::{Clause, Half};
use overtake_engine::execution::OperationId;
use overtake_engine::witness::{Pending, Rule, Run, Step, name, reasons};
use overtake_program::capacity::Widest;
use overtake_program::engine::Stepwise;
use overtake_program::language::Need;
use overtake_program::operation::{Kind, Op};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::{End, Trail};
use overtake_program::witness::{Recorder, step};

#[derive(Clone)]
pub(crate) struct HandRun<'a> {
    machine: &'a Machine<'a, Widest>,
    config: Box<Config<Widest>>,
    recorder: Recorder<'a>,
}

impl<'a> HandRun<'a> {
    pub fn new(machine: &'a Machine<'a, Widest>) -> Result<Self, &'static str> {
        let mut config = Box::new(machine.first_config(Trail::default()));
        machine
            .settle(&mut config, Widest::below(Widest::WIDTH))
            .map_err(|_| "the run is longer than the limits allow")?;
        Ok(Self { machine, config, recorder: Recorder::new(machine.slots.attempt) })
    }

    fn id(&self, slot: usize) -> OperationId {
        let (thread, index) = self.machine.slots.shown_as(&self.config.paths, slot);
        self.recorder.public(thread, index)
    }

    /// An operation with its terms as far as they are known.
    fn op(&self, slot: usize) -> Op {
        let op = self.machine.slot(&self.config, slot).op;
        let known = |term| self.machine.foresee(&self.config, term).unwrap_or(term);
        Op { address: known(op.address), value: known(op.value), ..op }
    }

    fn text(&self, slot: usize) -> String {
        let value = (!self.config.without_value().has(slot)).then(|| self.config.paths.values[slot]);
        self.recorder.text(&self.op(slot), value)
    }

    fn name(&self, slot: usize) -> String {
        name(self.id(slot), &self.text(slot))
    }

    fn pending_accesses(&self) -> Widest {
        self.config.pending() & self.config.paths.accesses()
    }

    /// A clause that holds a pending access, and the last access that it makes that one wait for.
    fn holder(&self, access: usize) -> Option<(Clause, usize)> {
        let (machine, config) = (self.machine, &*self.config);
        let slot = machine.slot(config, access);
        let before = (machine.slots.earlier(access) & config.paths.kinds.all).last();
        let earlier = before.map(|before| machine.slot(config, before).facts.so_far).unwrap_or_default();
        let facts = slot.facts.access(&slot.op, Widest::one(access), slot.inputs, slot.address_inputs);
        let halves = [machine.next_half(config, access), Half::Write];
        let mut found = None;
        for &half in &halves[..1 + usize::from(machine.architecture.fuses(slot.op.kind))] {
            machine.architecture.clauses(&earlier, &facts, half, |clause, awaited| {
                // Nothing orders the parts of one access.
                let others = config.missing(awaited) - slot.facts.whole;
                found = found.or(others.last().map(|last| (clause, last)));
            });
        }
        let at_its_cell =
            || (!config.paths.wild.has(access)).then(|| machine.awaited_at_its_cell(config, access))?;
        found.or_else(|| at_its_cell().and_then(|(clause, awaited)| Some((clause, awaited.last()?))))
    }

    /// Adds to the execution what a step has just done with one part of an access. Gives its rule and its note.
    fn add_part(&mut self, before: &Config<Widest>, access: usize) -> (Rule, String) {
        let (operation, cell, half) =
            (self.id(access), before.paths.cell(access), self.machine.next_half(before, access));
        let early = self.machine.early_source(before, access).filter(|_| half == Half::Read);
        let (op, has_written) =
            (self.op(access), self.config.done.has(access) && !before.paths.kinds.reads.has(access));
        let (event, from) = (op.event(operation, self.text(access)), early.map(|write| self.id(write)));
        let execution = &mut self.recorder.execution;
        execution.add(event);
        if half == Half::Read {
            execution.read(operation, cell, from.or(execution.latest(cell)));
        }
        if has_written {
            execution.writes.entry(cell).or_default().push(operation);
        }
        let value = self.recorder.value(&op, self.config.paths.values[access]);
        match (half, early) {
            (Half::Read, Some(write)) => (Rule::R2, format!("takes {} early", self.name(write))),
            (Half::Read, None) if has_written => {
                (Rule::Update, format!("takes {value} from memory and writes, in one step"))
            }
            (Half::Read, None) => (Rule::R1, format!("takes {value} from memory")),
            (Half::Write, _) => (Rule::R4, "reaches memory".into()),
        }
    }

    /// The run after the next step of an access that is ready in `config`, which may have guesses that this run has not.
    fn after(&self, config: &Config<Widest>, access: usize) -> Option<Self> {
        let machine = self.machine;
        machine.slots.attempt.go_on().ok()?;
        let mut run = Self { config: Box::new(config.clone()), ..self.clone() };
        let (operation, parts) = (run.id(access), machine.together(config, access));
        let early =
            machine.early_source(config, access).filter(|_| machine.next_half(config, access) == Half::Read);
        let overtaken = run.pending_accesses() & machine.slots.earlier(access);
        machine.perform(&mut run.config, access).ok()?;
        let (rules, mut notes): (Vec<Rule>, Vec<String>) =
            parts.iter().map(|part| run.add_part(config, part)).unzip();
        notes.dedup();
        let (op, rule, mut note) = (run.op(access), rules[0], notes.join(" and "));
        let text = parts.iter().map(|part| run.text(part)).collect::<Vec<_>>().join(" with ");
        if let Some(guard) = (config.guessed & machine.slots.earlier(access)).last() {
            note += &format!(", on a guess at line {}", run.op(guard).site.position().line);
        }
        if !overtaken.is_empty() {
            note += &format!(", {}", machine.architecture.no_clause());
        }
        let from = early.map(|write| run.id(write));
        let overtakes = overtaken.iter().map(|other| run.id(other)).collect();
        run.record(Step { from, overtakes, ..step(rule, operation, &op, text, note) })
    }

    /// The run after a thread has gone one way where it may go both.
    fn after_choosing(&self, thread: usize, way: bool) -> Option<Self> {
        let (slots, mut run) = (&self.machine.slots, self.clone());
        let End::Fork(wait, _) = slots.path(&self.config.paths, thread)?.end else { return None };
        slots.follow(&mut run.config.paths, thread, Term::bool(way)).ok()?;
        let shown = slots.shown(&run.config.paths) & slots.own[thread];
        let (last, next) =
            ((shown & self.config.paths.kinds.all).last(), (shown - self.config.paths.kinds.all).first());
        // Only a `CAS` has variants: one that has written, in where its result comes from, and one that fails, in whether it writes.
        let has_written = last.is_some_and(|last| run.op(last).kind == Kind::WriteIf);
        let (op, note) = match (wait.need, way) {
            (Need::Choice, true) => (next, "is to succeed"),
            (Need::Choice, false) => (next, "writes nothing"),
            (_, true) if has_written => (last, "gives its operand as its result"),
            (_, false) if has_written => (last, "gives what it read as its result"),
            (_, true) => (next, "fails, and is to write back what it read"),
            (_, false) => (last, "fails, and writes nothing"),
        };
        let made = op.map(|op| step(Rule::Issue, run.id(op), &run.op(op), run.text(op), note.into()))?;
        run.record(made)
    }

    fn record(mut self, mut step: Step) -> Option<Self> {
        self.machine.settle(&mut self.config, self.machine.slots.own[step.operation.thread as usize]).ok()?;
        step.store = self.store();
        self.recorder.steps.push(step);
        Some(self)
    }
}

impl<'a> Stepwise for HandRun<'a> {
    type System = Machine<'a, Widest>;

    fn successors(&self) -> Vec<Self> {
        let (machine, config, mut successors) = (self.machine, &*self.config, Vec::new());
        let choosers = config.paths.choosing.keep(|thread| machine.is_sure(config, thread));
        for thread in choosers.iter() {
            successors.extend([true, false].into_iter().filter_map(|way| self.after_choosing(thread, way)));
        }
        successors.extend(
            machine.ready(config, config.pending()).iter().filter_map(|access| self.after(config, access)),
        );
        for thread in (config.paths.open - choosers).iter() {
            machine.for_each_guess(config, thread, &mut |guess, access| {
                successors.extend(self.after(guess, access))
            });
        }
        successors
    }

    fn steps(&self) -> &[Step] {
        &self.recorder.steps
    }

    fn store(&self) -> Vec<Pending> {
        let pending = |access| {
            let held = self.holder(access).map(|(clause, awaited)| {
                format!(
                    ", waits for `{}` by {}",
                    self.text(awaited),
                    clause.describe(self.machine.architecture)
                )
            });
            Pending {
                operation: self.id(access),
                text: self.text(access) + &held.unwrap_or_default(),
                visibility: Vec::new(),
            }
        };
        self.pending_accesses().iter().map(pending).collect()
    }

    fn memory(&self) -> Vec<String> {
        let cells = 0..self.machine.slots.program.layout.named_cells();
        cells
            .filter_map(|cell| self.recorder.cell_text(cell, std::iter::once(self.config.memory[cell])))
            .collect()
    }

    fn config(&self) -> &Config<Widest> {
        &self.config
    }

    fn end(&mut self) -> Result<Run, String> {
        let (machine, config) = (self.machine, &*self.config);
        if !machine.is_over(config) {
            return Err("a guess, or a step that was taken early, has turned out wrong".into());
        }
        let shown = machine.slots.shown(&config.paths);
        for op in shown.keep(|op| self.op(op).kind.enters_store()).iter() {
            // Only now is every value known.
            let event = self.op(op).event(self.id(op), self.text(op));
            if matches!(self.op(op).kind, Kind::Barrier(_))
                || self.recorder.execution.is_access(event.operation)
            {
                self.recorder.execution.add(event);
            }
        }
        let run = self.recorder.finish(machine.ending(config), Vec::new())?;
        let slot = |id| shown.iter().find(|&op| self.id(op) == id);
        let is_kept = |first, second| {
            slot(first).zip(slot(second)).is_none_or(|(first, second)| {
                let facts = &machine.slot(config, second).facts;
                ((facts.read | facts.write).all() | config.at_cell_of(second)).has(first)
            })
        };
        let unordered = run.execution.unordered(is_kept);
        Ok(Run { reasons: reasons::of_cycle(&run.execution, &unordered), unordered, ..run })
    }
}
