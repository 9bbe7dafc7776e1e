//! Runs a schedule on one partial execution after another.
//!
//! The registers keep what the last execution left in them, and an operation runs only if an operand has
//! changed since it last ran. Neighbours in a search differ in little, so most of a model is skipped.

use super::code::{Assignment, BoundCheck, FixedPoint, Register, Task};
use super::schedule::Schedule;
use super::square::Square;

/// How many solutions of a fixed point are remembered.
const SOLUTIONS_KEPT: usize = 32;

#[derive(Clone, Copy, Default)]
struct Times {
    /// When the register's relation last became another.
    changed: u64,
    /// When it was last brought up to date with its operands.
    computed: u64,
}

#[derive(Clone)]
pub(super) struct Machine<M> {
    registers: Vec<M>,
    times: Vec<Times>,
    /// Counts the changes to registers.
    clock: u64,
    /// Where a result is made, before it is known whether that is a change.
    scratch: M,
    /// For each task that is a check, when it last passed. Each has passed on the first values.
    passed: Vec<u64>,
    /// For each fixed point, its latest solutions, the last used first. Each has the inputs, and then the variables.
    solutions: Vec<Vec<Vec<M>>>,
}

impl<M: Square> Machine<M> {
    pub fn new(schedule: &Schedule, registers: Vec<M>) -> Self {
        Self {
            times: vec![Times::default(); registers.len()],
            registers,
            clock: 0,
            scratch: M::default(),
            passed: vec![0; schedule.tasks.len()],
            solutions: vec![Vec::new(); schedule.fixed_points.len()],
        }
    }

    pub fn register(&self, register: Register) -> &M {
        &self.registers[register]
    }

    /// Gives a register the value that `make` leaves.
    #[inline(always)]
    pub fn store(&mut self, register: Register, make: impl FnOnce(&mut M, &[M])) {
        make(&mut self.scratch, &self.registers);
        if self.scratch != self.registers[register] {
            std::mem::swap(&mut self.scratch, &mut self.registers[register]);
            self.clock += 1;
            self.times[register].changed = self.clock;
        }
        self.times[register].computed = self.clock;
    }

    /// Runs some of the tasks. Returns `None` if a check fails, and else a bit for each flag that may be raised.
    pub fn run(&mut self, schedule: &Schedule, tasks: std::ops::Range<usize>) -> Option<u64> {
        let mut flags = 0;
        for (index, task) in tasks.clone().zip(&schedule.tasks[tasks]) {
            match *task {
                Task::Compute(assignment) => self.update(assignment),
                Task::Solve(number) => {
                    let fixed_point = &schedule.fixed_points[number];
                    let solved = self.times[fixed_point.variables[0]].computed;
                    if fixed_point.inputs.iter().any(|&input| self.times[input].changed > solved) {
                        self.recall_or_solve(number, fixed_point);
                    }
                }
                Task::Check(check) => match (self.passes(index, check), check.flag) {
                    (false, None) => return None,
                    (true, Some(flag)) => flags |= 1 << flag,
                    _ => {}
                },
            }
        }
        Some(flags)
    }

    #[inline]
    fn passes(&mut self, task: usize, check: BoundCheck) -> bool {
        let passes = self.times[check.subject].changed <= self.passed[task]
            || self.registers[check.subject].has(check.property) != check.is_negated;
        if passes {
            self.passed[task] = self.clock;
        }
        passes
    }

    #[inline(always)]
    fn update(&mut self, assignment: Assignment) {
        let Assignment { target, left, right, .. } = assignment;
        if self.times[left].changed.max(self.times[right].changed) > self.times[target].computed {
            self.assign(assignment);
        }
    }

    fn assign(&mut self, Assignment { opcode, target, left, right }: Assignment) {
        self.store(target, |result, registers| result.compute(opcode, &registers[left], &registers[right]));
    }

    /// The inputs of a fixed point often take only a few values in a whole search, as those of `ppo` do.
    fn recall_or_solve(&mut self, number: usize, fixed_point: &FixedPoint) {
        let FixedPoint { inputs, variables, .. } = fixed_point;
        let mut solutions = std::mem::take(&mut self.solutions[number]);
        let has_these_inputs = |solution: &Vec<M>| {
            inputs.iter().zip(solution).all(|(&input, then)| self.registers[input] == *then)
        };
        if let Some(found) = solutions.iter().position(has_these_inputs) {
            solutions[..=found].rotate_right(1);
            for (&variable, value) in variables.iter().zip(&solutions[0][inputs.len()..]).rev() {
                self.store(variable, |result, _| result.clone_from(value));
            }
        } else {
            self.solve(fixed_point);
            solutions.truncate(SOLUTIONS_KEPT - 1);
            let solution = inputs.iter().chain(variables).map(|&register| self.registers[register].clone());
            solutions.insert(0, solution.collect());
        }
        self.solutions[number] = solutions;
    }

    fn solve(&mut self, fixed_point: &FixedPoint) {
        for &variable in &fixed_point.variables {
            self.store(variable, |result, _| *result = M::default());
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
}
