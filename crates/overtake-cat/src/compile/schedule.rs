//! Cuts a model down to what a choice can still change, once the threads' paths are chosen.
//!
//! The [first run](super::first_run) tells which checks are still undecided, and which relations are settled. A task is
//! kept only if it leads to such a check, or to an order, and its result is not settled. Most of a model is not kept.

use super::code::{Assignment, Bound, BoundCheck, Code, FixedPoint, Input, Register, Task};
use super::first_run::FirstRun;
use super::square::Square;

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
    /// Whether some recursion has not come to an end, so that all this means nothing.
    pub is_endless: bool,
}

/// Gives the schedule, and the first value of each of its registers. Returns `None` if some check can never hold.
pub(super) fn prepare<M: Square>(
    code: &Code,
    input: impl Fn(Input, Bound, &mut M),
) -> Option<(Schedule, Vec<M>)> {
    let run = FirstRun::of(code, input)?;
    let mut used =
        Used { run: &run, numbers: vec![None; code.bounds.len()], registers: Vec::with_capacity(64) };
    let mut schedule = Schedule {
        orders: code.orders.iter().map(|order| [used.read(order.groups), used.read(order.forced)]).collect(),
        tasks: Vec::with_capacity(code.tasks.len() / 2),
        is_endless: run.is_endless,
        ..Schedule::default()
    };
    // From the last task back, so that all that reads a register is met before what writes it.
    for (index, &task) in code.tasks.iter().enumerate().rev() {
        let task = match task {
            Task::Compute(assignment) if used.is_to_update(assignment.target) => {
                Task::Compute(used.assignment(assignment))
            }
            Task::Solve(number)
                if code.fixed_points[number].variables.iter().any(|&one| used.is_to_update(one)) =>
            {
                schedule.fixed_points.push(used.fixed_point(&code.fixed_points[number]));
                Task::Solve(schedule.fixed_points.len() - 1)
            }
            Task::Check(check) if run.is_undecided(check) => {
                schedule.flags |= check.flag.map_or(0, |flag| 1 << flag);
                Task::Check(BoundCheck { subject: used.read(check.subject), ..check })
            }
            _ => continue,
        };
        schedule.tasks.push(task);
        schedule.quick_tasks += usize::from(index < code.quick_tasks);
    }
    schedule.tasks.reverse();
    for &(input, bound, register) in &code.inputs {
        if used.is_to_update(register) {
            schedule.inputs.push((input, bound, used.read(register)));
        }
    }
    let (registers, mut values) = (used.registers, run.into_values());
    Some((schedule, registers.iter().map(|&register| std::mem::take(&mut values[register])).collect()))
}

/// The registers of the code that a schedule uses. It numbers them again from 0, so that a machine has no others.
struct Used<'a, M> {
    run: &'a FirstRun<'a, M>,
    /// For each register of the code, its number in the schedule.
    numbers: Vec<Option<Register>>,
    /// For each register of the schedule, its number in the code.
    registers: Vec<Register>,
}

impl<M: Square> Used<'_, M> {
    /// Whether the tasks that are kept so far use a register, and a choice can change it. They read no alias.
    fn is_to_update(&self, register: Register) -> bool {
        self.numbers[register].is_some() && !self.run.is_settled(register)
    }

    /// The schedule's number for a register, which it is given when first asked for.
    fn number(&mut self, register: Register) -> Register {
        *self.numbers[register].get_or_insert_with(|| {
            self.registers.push(register);
            self.registers.len() - 1
        })
    }

    /// The same for a register that is to be read, and may be an alias.
    fn read(&mut self, register: Register) -> Register {
        self.number(self.run.original(register))
    }

    fn assignment(&mut self, Assignment { opcode, target, left, right }: Assignment) -> Assignment {
        Assignment { opcode, target: self.number(target), left: self.read(left), right: self.read(right) }
    }

    /// A variable that has turned out to be settled is still worked out with the others, in its own register.
    fn fixed_point(
        &mut self,
        FixedPoint { variables, inputs, round, is_monotone }: &FixedPoint,
    ) -> FixedPoint {
        FixedPoint {
            is_monotone: *is_monotone,
            variables: variables.iter().map(|&variable| self.number(variable)).collect(),
            inputs: inputs.iter().map(|&input| self.read(input)).collect(),
            round: round.iter().map(|&assignment| self.assignment(assignment)).collect(),
        }
    }
}
