//! Runs compiled code on one partial execution after another.
//!
//! The registers keep what the last execution left in them, and an operation runs only if an operand has
//! changed since it last ran. Neighbours in a search differ in little, so most of a model is skipped.

use super::code::{Assignment, Bound, BoundCheck, Code, FixedPoint, Input, Opcode, Register, Task};
use super::matrix::Matrix;
use crate::relation::Transform;
use crate::syntax::tree::{Binary, Property};
use overtake_program::set::Set;

/// What is left to do for each execution, once the threads' paths are chosen.
pub(crate) struct Schedule {
    /// The inputs that can still change, and that something reads.
    inputs: Vec<(Input, Bound, Register)>,
    tasks: Vec<Task>,
}

#[derive(Clone, Copy, Default)]
struct Times {
    /// When the register's matrix last became another.
    changed: u64,
    /// When it was last brought up to date with its operands.
    computed: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Machine<S: Set> {
    events: usize,
    registers: Vec<Matrix<S>>,
    times: Vec<Times>,
    /// Counts the changes to registers.
    clock: u64,
}

impl<S: Set> Machine<S> {
    /// Runs all of `code` on an execution in which nothing is chosen yet. A relation whose two bounds then meet
    /// is settled, and a check that holds of both will always hold. Returns `None` if one can never hold.
    pub fn start(
        code: &Code,
        events: usize,
        input: impl Fn(Input, Bound) -> Matrix<S>,
    ) -> Option<(Self, Schedule)> {
        let count = code.twins.len();
        let mut machine = Self {
            events,
            registers: vec![Matrix::empty(); count],
            times: vec![Times::default(); count],
            clock: 0,
        };
        code.inputs
            .iter()
            .for_each(|&(given, bound, register)| machine.registers[register] = input(given, bound));
        for task in &code.tasks {
            match *task {
                Task::Compute(assignment) => {
                    machine.registers[assignment.target] = machine.result(assignment)
                }
                Task::Solve(number) => machine.solve(&code.fixed_points[number]),
                Task::Check(check) if check.flag.is_none() && !machine.holds(check, check.subject) => {
                    return None;
                }
                Task::Check(_) => {}
            }
        }
        let schedule = machine.schedule(code);
        Some((machine, schedule))
    }

    /// Goes back from the checks that are still open, and keeps the tasks that lead to them.
    fn schedule(&self, code: &Code) -> Schedule {
        let is_open = |register: Register| {
            !self.registers[register].equals(&self.registers[code.twins[register]], self.events)
        };
        let mut is_read = vec![false; self.registers.len()];
        code.orders.iter().for_each(|order| (is_read[order.groups], is_read[order.forced]) = (true, true));
        let mut tasks = Vec::with_capacity(code.tasks.len() / 2);
        for &task in code.tasks.iter().rev() {
            let is_needed = |register: Register| is_read[register] && is_open(register);
            let operands: &[Register] = match task {
                Task::Compute(Assignment { target, left, right, .. }) if is_needed(target) => &[left, right],
                Task::Solve(number) if code.fixed_points[number].variables.iter().copied().any(is_needed) => {
                    &code.fixed_points[number].inputs
                }
                Task::Check(check) if self.is_undecided(check, code.twins[check.subject]) => &[check.subject],
                _ => continue,
            };
            operands.iter().for_each(|&operand| is_read[operand] = true);
            tasks.push(task);
        }
        tasks.reverse();
        let inputs =
            code.inputs.iter().copied().filter(|&(.., register)| is_read[register] && is_open(register));
        Schedule { inputs: inputs.collect(), tasks }
    }

    /// Whether a check may yet fail, or a flag may yet be raised.
    fn is_undecided(&self, check: BoundCheck, other_bound: Register) -> bool {
        if check.flag.is_some() { self.holds(check, check.subject) } else { !self.holds(check, other_bound) }
    }

    /// Judges a partial execution. Returns `None` if no completion of it can be allowed, and else a bit for each flag
    /// that one may raise. Of a whole execution, both answers are exact.
    pub fn run(
        &mut self,
        code: &Code,
        schedule: &Schedule,
        input: impl Fn(Input, Bound) -> Matrix<S>,
    ) -> Option<u64> {
        schedule
            .inputs
            .iter()
            .for_each(|&(given, bound, register)| self.store(register, input(given, bound)));
        let mut flags = 0;
        for task in &schedule.tasks {
            match *task {
                Task::Compute(assignment) => self.update(assignment),
                Task::Solve(number) => {
                    let fixed_point = &code.fixed_points[number];
                    let solved = self.times[fixed_point.variables[0]].computed;
                    if fixed_point.inputs.iter().any(|&input| self.times[input].changed > solved) {
                        self.solve(fixed_point);
                    }
                }
                Task::Check(check) => match (self.holds(check, check.subject), check.flag) {
                    (false, None) => return None,
                    (true, Some(flag)) => flags |= 1 << flag,
                    _ => {}
                },
            }
        }
        Some(flags)
    }

    pub fn register(&self, register: Register) -> &Matrix<S> {
        &self.registers[register]
    }

    #[inline]
    fn store(&mut self, register: Register, matrix: Matrix<S>) {
        if !self.registers[register].equals(&matrix, self.events) {
            self.clock += 1;
            (self.registers[register], self.times[register].changed) = (matrix, self.clock);
        }
        self.times[register].computed = self.clock;
    }

    #[inline]
    fn update(&mut self, assignment: Assignment) {
        let Assignment { target, left, right, .. } = assignment;
        if self.times[left].changed.max(self.times[right].changed) > self.times[target].computed {
            self.store(target, self.result(assignment));
        }
    }

    #[inline]
    fn result(&self, assignment: Assignment) -> Matrix<S> {
        let (left, right, events) =
            (&self.registers[assignment.left], &self.registers[assignment.right], self.events);
        match assignment.opcode {
            Opcode::Copy => *left,
            Opcode::Transform(Transform::Closure) => left.closure(events),
            Opcode::Transform(Transform::Inverse) => left.inverse(events),
            Opcode::Transform(Transform::Domain) => Matrix::from_members(left.domain(events)),
            Opcode::Transform(Transform::Range) => Matrix::from_members(left.range(events)),
            Opcode::Combine(Binary::Union) => left.zip(right, events, |one, other| one | other),
            Opcode::Combine(Binary::Intersection) => left.zip(right, events, |one, other| one & other),
            Opcode::Combine(Binary::Difference) => left.zip(right, events, |one, other| one - other),
            Opcode::Combine(Binary::Sequence) => left.then(right, events),
            Opcode::Combine(Binary::Product) => left.product(right, events),
            Opcode::Uncontradicted => {
                let earlier = right.inverse(events);
                Matrix::from_rows(S::below(events), |event| left[event] - earlier[event] - S::one(event))
            }
        }
    }

    fn solve(&mut self, fixed_point: &FixedPoint) {
        fixed_point.variables.iter().for_each(|&variable| self.store(variable, Matrix::empty()));
        // The first round skips nothing, so that each variable gets its equation's value again.
        fixed_point
            .round
            .iter()
            .for_each(|&assignment| self.store(assignment.target, self.result(assignment)));
        loop {
            let before = self.clock;
            fixed_point.round.iter().for_each(|&assignment| self.update(assignment));
            if self.clock == before {
                self.times[fixed_point.variables[0]].computed = before;
                return;
            }
        }
    }

    #[inline]
    fn holds(&self, check: BoundCheck, subject: Register) -> bool {
        let matrix = &self.registers[subject];
        let has_property = match check.property {
            Property::Acyclic => matrix.is_acyclic(self.events),
            Property::Irreflexive => matrix.is_irreflexive(self.events),
            Property::Empty => matrix.range(self.events).is_empty(),
        };
        has_property != check.is_negated
    }
}
