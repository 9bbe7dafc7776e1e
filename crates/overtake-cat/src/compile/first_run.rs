//! Runs a model once on the execution in which nothing is chosen, to learn what no choice can change.
//!
//! Each choice of the search can only add to what a relation must hold, and take from what it may. So whatever
//! the search comes to, the relation lies between the two bounds that it has in this run. Two things follow.
//!
//! - If those bounds are equal, the relation is *settled*: it is the same in every execution of these paths. `po-loc`
//!   is, unless some address is made from a value that is read.
//! - An operation with a settled operand may be sure to do nothing. `rf & loc` is just `rf`, if all that `rf` may
//!   hold is in `loc`.
//!
//! Either way, a register is found to be always equal to an earlier one. It is then an *alias* of that one: it is
//! never worked out again, and whatever reads it reads the other. A relation is settled just when its two registers
//! are, or are aliases of, the same one.

use super::code::{Assignment, Bound, BoundCheck, Bounds, Code, FixedPoint, Input, Opcode, Register, Task};
use super::square::Square;
use crate::plain::MOST_ROUNDS;
use crate::syntax::tree::{Binary, Property};

pub(super) struct FirstRun<'a, M> {
    code: &'a Code,
    /// By register. That of an alias means nothing.
    values: Vec<M>,
    /// For each register, the one that it is an alias of, or else itself. It is made an alias before anything reads it,
    /// so no alias is ever of another.
    originals: Vec<Register>,
    /// Whether a recursion that is not monotone has had too many rounds.
    pub is_endless: bool,
}

impl<'a, M: Square> FirstRun<'a, M> {
    /// `input` loads a register. Returns `None` if some check fails in every execution.
    pub fn of(code: &'a Code, input: impl Fn(Input, Bound, &mut M)) -> Option<Self> {
        let count = code.bounds.len();
        let mut run = Self {
            code,
            values: vec![M::default(); count],
            originals: (0..count).collect(),
            is_endless: false,
        };
        for &(given, bound, register) in &code.inputs {
            input(given, bound, &mut run.values[register]);
            run.settle_if_bounds_meet(register);
        }
        for task in &code.tasks {
            match *task {
                Task::Compute(assignment) => run.compute(assignment),
                Task::Solve(number) => run.solve(&code.fixed_points[number]),
                Task::Check(check)
                    if check.flag.is_none() && !run.is_endless && !run.holds(check, check.subject) =>
                {
                    return None;
                }
                Task::Check(_) => {}
            }
        }
        Some(run)
    }

    /// The register to read in place of this one.
    pub fn original(&self, register: Register) -> Register {
        self.originals[register]
    }

    /// Whether the relation that a register is a bound of is settled.
    pub fn is_settled(&self, register: Register) -> bool {
        let Bounds { must, may } = self.code.bounds[register];
        self.original(must) == self.original(may)
    }

    /// Whether a check may yet fail, or a flag may yet be raised.
    pub fn is_undecided(&self, check: BoundCheck) -> bool {
        // Its subject is the bound that is kinder to it. If it holds of the other too, it holds of all between.
        let Bounds { must, may } = self.code.bounds[check.subject];
        match check.flag {
            Some(_) => self.holds(check, check.subject),
            None => !self.holds(check, if check.is_negated { must } else { may }),
        }
    }

    /// The value of each register that is no alias.
    pub fn into_values(self) -> Vec<M> {
        self.values
    }

    fn value(&self, register: Register) -> &M {
        &self.values[self.original(register)]
    }

    fn holds(&self, check: BoundCheck, subject: Register) -> bool {
        self.value(subject).has(check.property) != check.is_negated
    }

    fn make_alias(&mut self, register: Register, of: Register) {
        self.originals[register] = self.original(of);
    }

    /// The bounds of a relation, if `register` is the second of two. Only then have both been worked out.
    fn bounds_ending_with(&self, register: Register) -> Option<Bounds> {
        Some(self.code.bounds[register]).filter(|bounds| bounds.must != register)
    }

    fn settle_if_bounds_meet(&mut self, register: Register) {
        if let Some(Bounds { must, may }) = self.bounds_ending_with(register)
            && self.value(must) == self.value(may)
        {
            self.make_alias(may, must);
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
        let bounds = self.bounds_ending_with(target);
        // The same operation on the same operands would give what the first bound has. An order is the one thing
        // whose two bounds come from different operations.
        if let Some(Bounds { must, may }) = bounds
            && self.is_settled(left)
            && self.is_settled(right)
            && !matches!(opcode, Opcode::Uncontradicted)
        {
            return self.make_alias(may, must);
        }
        self.values[target] = self.result(assignment);
        self.settle_if_bounds_meet(target);
        if let Some(result) = bounds.filter(|_| !self.is_settled(target))
            && let Some(operand) = self.unchanged_operand(assignment, result)
        {
            self.make_alias(result.must, operand.must);
            self.make_alias(result.may, operand.may);
        }
    }

    /// The operand that an operation is sure to leave as it is, in every execution, since the other one is settled.
    fn unchanged_operand(&self, assignment: Assignment, result: Bounds) -> Option<Bounds> {
        use Binary::{Difference, Intersection, Union};
        let Assignment { opcode: Opcode::Combine(operator), left, right, .. } = assignment else {
            return None;
        };
        let open = match operator {
            Union | Intersection | Difference if self.is_settled(right) => self.code.bounds[left],
            Union | Intersection if self.is_settled(left) => self.code.bounds[right],
            _ => return None,
        };
        let is_unchanged = match operator {
            // What adds nothing to the least that the operand can be adds nothing to more.
            Union => self.value(result.must) == self.value(open.must),
            // What takes nothing from the most that it can be takes nothing from less.
            _ => self.value(result.may) == self.value(open.may),
        };
        is_unchanged.then_some(open)
    }

    /// Finds one bound of a fixed point. Its variables start empty, and a round only adds to them.
    fn solve(&mut self, FixedPoint { variables, inputs, round, is_monotone }: &FixedPoint) {
        let is_second_bound = self.bounds_ending_with(variables[0]).is_some();
        if is_second_bound && inputs.iter().all(|&input| self.is_settled(input)) {
            return variables.iter().for_each(|&may| self.make_alias(may, self.code.bounds[may].must));
        }
        let (mut has_grown, mut rounds) = (true, 0);
        while std::mem::take(&mut has_grown) && !self.is_endless {
            rounds += 1;
            self.is_endless = !is_monotone && rounds > MOST_ROUNDS;
            for &assignment in round {
                let (result, old) = (self.result(assignment), &self.values[assignment.target]);
                has_grown |= result != *old
                    && (*is_monotone || variables.contains(&assignment.target) && !is_within(&result, old));
                self.values[assignment.target] = result;
            }
        }
        variables.iter().for_each(|&variable| self.settle_if_bounds_meet(variable));
    }
}

fn is_within<M: Square>(part: &M, whole: &M) -> bool {
    let mut outside = M::default();
    outside.compute(Opcode::Combine(Binary::Difference), part, whole);
    outside.has(Property::Empty)
}
