//! Runs a model once on an execution in which nothing is chosen, and keeps only what a choice can still change.
//!
//! A relation whose two bounds meet is *settled*, and a check that holds of both will always hold. Most of a model
//! is settled by the threads' paths, and so is never run again.

use super::code::{Assignment, Bound, BoundCheck, Code, FixedPoint, Input, Opcode, Register, Task};
use super::square::Square;
use crate::syntax::tree::Binary;

/// What is left to do for each execution, once the threads' paths are chosen. It has registers of its own.
#[derive(Default)]
pub(super) struct Schedule {
    /// The inputs that can still change, and that something reads.
    pub inputs: Vec<(Input, Bound, Register)>,
    pub tasks: Vec<Task>,
    /// How many of the first tasks are those of the orders and of the checks that cost little.
    pub quick_tasks: usize,
    pub fixed_points: Vec<FixedPoint>,
    /// For each order, the pairs that it must order one way or the other, and those that it must hold.
    pub orders: Vec<[Register; 2]>,
    /// A bit for each flag that some execution may raise.
    pub flags: u64,
}

/// Gives the schedule, and the first value of each of its registers. Returns `None` if some check can never hold.
pub(super) fn prepare<M: Square>(
    code: &Code,
    input: impl Fn(Input, Bound, &mut M),
) -> Option<(Schedule, Vec<M>)> {
    let count = code.twins.len();
    let mut run = FirstRun { code, values: vec![M::default(); count], homes: (0..count).collect() };
    for &(given, bound, register) in &code.inputs {
        input(given, bound, &mut run.values[register]);
        run.settle_if_equal(register);
    }
    for task in &code.tasks {
        match *task {
            Task::Compute(assignment) => run.compute(assignment),
            Task::Solve(number) => run.solve(&code.fixed_points[number]),
            Task::Check(check) if check.flag.is_none() && !run.holds(check, check.subject) => return None,
            Task::Check(_) => {}
        }
    }
    Some(run.into_schedule())
}

struct FirstRun<'a, M> {
    code: &'a Code,
    values: Vec<M>,
    /// For each register, the one that holds its value: itself, or one that it is sure to stay equal to.
    homes: Vec<Register>,
}

impl<M: Square> FirstRun<'_, M> {
    fn value(&self, register: Register) -> &M {
        &self.values[self.homes[register]]
    }

    fn is_settled(&self, register: Register) -> bool {
        self.homes[register] == self.homes[self.code.twins[register]]
    }

    /// If `register` is for what a relation may hold, that for what it must hold. That one is worked out first.
    fn must_before(&self, register: Register) -> Option<Register> {
        Some(self.code.twins[register]).filter(|&twin| twin < register)
    }

    fn settle_if_equal(&mut self, register: Register) {
        if let Some(must) =
            self.must_before(register).filter(|&must| self.value(must) == self.value(register))
        {
            self.homes[register] = self.homes[must];
        }
    }

    #[inline(always)]
    fn result(&self, Assignment { opcode, left, right, .. }: Assignment) -> M {
        let mut result = M::default();
        result.compute(opcode, self.value(left), self.value(right));
        result
    }

    fn compute(&mut self, assignment: Assignment) {
        let Assignment { opcode, target, left, right } = assignment;
        let must = self.must_before(target);
        // An order is the one thing whose two bounds come from different operations.
        if let Some(must) = must
            && self.is_settled(left)
            && self.is_settled(right)
            && !matches!(opcode, Opcode::Uncontradicted)
        {
            self.homes[target] = self.homes[must];
            return;
        }
        self.values[target] = self.result(assignment);
        self.settle_if_equal(target);
        if let Some(must) = must.filter(|_| !self.is_settled(target))
            && let Some(operand) = self.unchanged_operand(assignment)
        {
            (self.homes[must], self.homes[target]) =
                (self.homes[self.code.twins[operand]], self.homes[operand]);
        }
    }

    /// The operand that an operation on what relations may hold is sure to leave as it is, in every execution. That
    /// is so if the other is settled, and adds nothing to the least that it can be, or takes nothing from the most.
    fn unchanged_operand(&self, Assignment { opcode, target, left, right }: Assignment) -> Option<Register> {
        let open = match (opcode, self.is_settled(left), self.is_settled(right)) {
            (Opcode::Combine(Binary::Union | Binary::Intersection | Binary::Difference), _, true) => left,
            (Opcode::Combine(Binary::Union | Binary::Intersection), true, _) => right,
            _ => return None,
        };
        let is_union = matches!(opcode, Opcode::Combine(Binary::Union));
        let [result, operand] = [target, open].map(|may| if is_union { self.code.twins[may] } else { may });
        (self.value(result) == self.value(operand)).then_some(open)
    }

    fn solve(&mut self, FixedPoint { variables, inputs, round }: &FixedPoint) {
        if self.must_before(variables[0]).is_some() && inputs.iter().all(|&input| self.is_settled(input)) {
            return variables.iter().for_each(|&may| self.homes[may] = self.homes[self.code.twins[may]]);
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &assignment in round {
                let result = self.result(assignment);
                has_grown |= result != self.values[assignment.target];
                self.values[assignment.target] = result;
            }
        }
        variables.iter().for_each(|&variable| self.settle_if_equal(variable));
    }

    fn holds(&self, check: BoundCheck, subject: Register) -> bool {
        self.value(subject).has(check.property) != check.is_negated
    }

    /// Whether a check may yet fail, or a flag may yet be raised.
    fn is_undecided(&self, check: BoundCheck) -> bool {
        match check.flag {
            Some(_) => self.holds(check, check.subject),
            None => !self.holds(check, self.code.twins[check.subject]),
        }
    }

    /// Goes back from the checks that are still open, and keeps the tasks that lead to them.
    fn into_schedule(mut self) -> (Schedule, Vec<M>) {
        let (code, mut schedule) = (self.code, Schedule::default());
        let mut kept = Kept {
            homes: &self.homes,
            numbers: vec![None; self.homes.len()],
            registers: Vec::with_capacity(64),
        };
        schedule.orders = code
            .orders
            .iter()
            .map(|order| [order.groups, order.forced].map(|read| kept.number(read)))
            .collect();
        schedule.tasks.reserve(code.tasks.len() / 2);
        for (index, &task) in code.tasks.iter().enumerate().rev() {
            let is_needed = |register: &Register| kept.has(*register) && !self.is_settled(*register);
            let task = match task {
                Task::Compute(assignment) if is_needed(&assignment.target) => {
                    Task::Compute(kept.assignment(assignment))
                }
                Task::Solve(number) if code.fixed_points[number].variables.iter().any(is_needed) => {
                    schedule.fixed_points.push(kept.fixed_point(&code.fixed_points[number]));
                    Task::Solve(schedule.fixed_points.len() - 1)
                }
                Task::Check(check) if self.is_undecided(check) => {
                    schedule.flags |= check.flag.map_or(0, |flag| 1 << flag);
                    Task::Check(BoundCheck { subject: kept.number(check.subject), ..check })
                }
                _ => continue,
            };
            schedule.tasks.push(task);
            schedule.quick_tasks += usize::from(index < code.quick_tasks);
        }
        schedule.tasks.reverse();
        for &(input, bound, register) in &code.inputs {
            if kept.has(register) && !self.is_settled(register) {
                schedule.inputs.push((input, bound, kept.number(register)));
            }
        }
        let values = kept.registers.iter().map(|&register| std::mem::take(&mut self.values[register]));
        (schedule, values.collect())
    }
}

/// The registers that a schedule uses, which it numbers from 0.
struct Kept<'a> {
    homes: &'a [Register],
    numbers: Vec<Option<Register>>,
    registers: Vec<Register>,
}

impl Kept<'_> {
    fn has(&self, register: Register) -> bool {
        self.numbers[register].is_some()
    }

    /// The new number of the register that holds the value of `register`.
    fn number(&mut self, register: Register) -> Register {
        self.own_number(self.homes[register])
    }

    fn own_number(&mut self, register: Register) -> Register {
        *self.numbers[register].get_or_insert_with(|| {
            self.registers.push(register);
            self.registers.len() - 1
        })
    }

    fn assignment(&mut self, Assignment { opcode, target, left, right }: Assignment) -> Assignment {
        Assignment {
            opcode,
            target: self.own_number(target),
            left: self.number(left),
            right: self.number(right),
        }
    }

    /// A variable that has turned out to be settled is still worked out with the others, in its own register.
    fn fixed_point(&mut self, FixedPoint { variables, inputs, round }: &FixedPoint) -> FixedPoint {
        FixedPoint {
            variables: variables.iter().map(|&variable| self.own_number(variable)).collect(),
            inputs: inputs.iter().map(|&input| self.number(input)).collect(),
            round: round.iter().map(|&assignment| self.assignment(assignment)).collect(),
        }
    }
}
