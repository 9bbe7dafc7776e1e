//! Runs compiled code on one partial execution after another.
//!
//! The registers keep what the last execution left in them, and an operation runs only if an operand has
//! changed since it last ran. Neighbours in a search differ in little, so most of a model is skipped.

use super::code::{Assignment, Bound, BoundCheck, Code, FixedPoint, Input, Opcode, Register, Task};
use super::matrix::Matrix;
use crate::relation::Transform;
use crate::syntax::tree::{Binary, Property};
use overtake_program::set::Set;

/// How many solutions of a fixed point are remembered.
const SOLUTIONS_KEPT: usize = 32;

/// What is left to do for each execution, once the threads' paths are chosen.
pub(crate) struct Schedule {
    /// The inputs that can still change, and that something reads.
    inputs: Vec<(Input, Bound, Register)>,
    tasks: Vec<Task>,
    quick_tasks: usize,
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
    /// For each fixed point, its latest solutions, the last used first. Each has the inputs, and then the variables.
    solutions: Vec<Vec<Vec<Matrix<S>>>>,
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
            solutions: vec![Vec::new(); code.fixed_points.len()],
        };
        code.inputs
            .iter()
            .for_each(|&(given, bound, register)| machine.registers[register] = input(given, bound));
        for task in &code.tasks {
            match *task {
                Task::Compute(assignment) => machine.assign(assignment),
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
        let (mut tasks, mut quick_tasks) = (Vec::with_capacity(code.tasks.len() / 2), 0);
        for (index, &task) in code.tasks.iter().enumerate().rev() {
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
            quick_tasks += usize::from(index < code.quick_tasks);
        }
        tasks.reverse();
        let inputs =
            code.inputs.iter().copied().filter(|&(.., register)| is_read[register] && is_open(register));
        Schedule { inputs: inputs.collect(), tasks, quick_tasks }
    }

    /// Whether a check may yet fail, or a flag may yet be raised.
    fn is_undecided(&self, check: BoundCheck, other_bound: Register) -> bool {
        if check.flag.is_some() { self.holds(check, check.subject) } else { !self.holds(check, other_bound) }
    }

    /// Takes a partial execution, and runs the checks that cost little. Returns `None` if one of them shows that no
    /// completion of it can be allowed.
    #[inline]
    pub fn run_quick(
        &mut self,
        code: &Code,
        schedule: &Schedule,
        input: impl Fn(Input, Bound) -> Matrix<S>,
    ) -> Option<()> {
        for &(given, bound, register) in &schedule.inputs {
            self.store(register, &input(given, bound));
        }
        self.run(code, &schedule.tasks[..schedule.quick_tasks]).map(drop)
    }

    /// Runs the other checks on the same execution. If they pass, gives a bit for each flag that a completion may
    /// raise. Of a whole execution, both answers are exact.
    pub fn run_rest(&mut self, code: &Code, schedule: &Schedule) -> Option<u64> {
        self.run(code, &schedule.tasks[schedule.quick_tasks..])
    }

    fn run(&mut self, code: &Code, tasks: &[Task]) -> Option<u64> {
        let mut flags = 0;
        for task in tasks {
            match *task {
                Task::Compute(assignment) => self.update(assignment),
                Task::Solve(number) => {
                    let fixed_point = &code.fixed_points[number];
                    let solved = self.times[fixed_point.variables[0]].computed;
                    if fixed_point.inputs.iter().any(|&input| self.times[input].changed > solved) {
                        self.recall_or_solve(number, fixed_point);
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

    #[inline(always)]
    fn store(&mut self, register: Register, matrix: &Matrix<S>) {
        if self.registers[register].replace(matrix, self.events) {
            self.clock += 1;
            self.times[register].changed = self.clock;
        }
        self.times[register].computed = self.clock;
    }

    #[inline(always)]
    fn update(&mut self, assignment: Assignment) {
        let Assignment { target, left, right, .. } = assignment;
        if self.times[left].changed.max(self.times[right].changed) > self.times[target].computed {
            self.assign(assignment);
        }
    }

    fn assign(&mut self, assignment: Assignment) {
        self.store(assignment.target, &self.result(assignment));
    }

    #[inline(always)]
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

    /// The inputs of a fixed point often take only a few values in a whole search, as those of `ppo` do.
    fn recall_or_solve(&mut self, number: usize, fixed_point: &FixedPoint) {
        let FixedPoint { inputs, variables, .. } = fixed_point;
        let mut solutions = std::mem::take(&mut self.solutions[number]);
        let has_these_inputs = |solution: &Vec<Matrix<S>>| {
            inputs.iter().zip(solution).all(|(&input, then)| self.registers[input].equals(then, self.events))
        };
        if let Some(found) = solutions.iter().position(has_these_inputs) {
            solutions[..=found].rotate_right(1);
            for (&variable, value) in variables.iter().zip(&solutions[0][inputs.len()..]).rev() {
                self.store(variable, value);
            }
        } else {
            self.solve(fixed_point);
            solutions.truncate(SOLUTIONS_KEPT - 1);
            solutions.insert(
                0,
                inputs.iter().chain(variables).map(|&register| self.registers[register]).collect(),
            );
        }
        self.solutions[number] = solutions;
    }

    fn solve(&mut self, fixed_point: &FixedPoint) {
        for &variable in &fixed_point.variables {
            self.store(variable, &Matrix::empty());
        }
        // The first round skips nothing, so that each variable gets its equation's value again.
        for &assignment in &fixed_point.round {
            self.assign(assignment);
        }
        loop {
            let before = self.clock;
            for &assignment in &fixed_point.round {
                self.update(assignment);
            }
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
