//! The expressions of C. A value is an address or an `int`, whatever the types say, as in herd7.

use super::c11::Order;
use super::thread::{INT_BYTES, Thread};
use crate::micro_op::{MicroOp, NOTHING, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::c::{Binary, Call, Expr, ExprKind, Unary};
use overtake_program::language::Operand;
use overtake_program::operation::Kind;
use overtake_program::term::{Operator, extend, truncate};

const CONSTANTS: [(&str, i64); 3] = [("NULL", 0), ("false", 0), ("true", 1)];

/// What can be given a value.
#[derive(Clone, Copy)]
pub(super) enum Target<'e> {
    Variable(&'e str),
    /// The memory at this address, by a plain access.
    Memory(Source),
}

pub(super) fn is_variable(name: &str) -> bool {
    !name.starts_with(Order::PREFIX) && CONSTANTS.iter().all(|constant| constant.0 != name)
}

/// Whether it may issue an operation by itself.
pub(super) fn is_access(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Call(_) | ExprKind::Unary(Unary::Dereference, _))
}

pub(super) fn has_access(expr: &Expr) -> bool {
    is_access(expr) || expr.parts().iter().any(has_access)
}

/// Refuses a call that has not just `wanted` arguments.
pub(super) fn check_arguments(call: &Expr, wanted: usize) -> Result<(), Error> {
    match (&call.kind, call.parts().len()) {
        (ExprKind::Call(called), given) if given != wanted => {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            Err(Error::new(call.at, format!("`{}` takes {wanted} {noun}, and has {given}", called.name)))
        }
        _ => Ok(()),
    }
}

/// Whether an expression has an access that only some of its evaluations make.
fn may_skip_an_access(expr: &Expr) -> bool {
    let is_a_choice =
        matches!(expr.kind, ExprKind::Conditional(_) | ExprKind::Binary(Binary::Both | Binary::Either, _));
    is_a_choice && expr.parts()[1..].iter().any(has_access) || expr.parts().iter().any(may_skip_an_access)
}

impl Thread<'_, '_> {
    /// Lowers an expression whose value is not used.
    pub(super) fn effects_of(&mut self, expr: &Expr) -> Result<(), Error> {
        let expr = expr.uncast();
        match &expr.kind {
            ExprKind::Call(call) => self.call(expr, call).map(drop),
            _ => self.value(expr).map(drop),
        }
    }

    /// Lowers an expression, and gives its value.
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Source, Error> {
        let around = std::mem::replace(&mut self.at, expr.at);
        let value = self.evaluate(expr);
        self.at = around;
        value
    }

    /// The same, as `tt` unless it is 0.
    pub(super) fn truth(&mut self, expr: &Expr) -> Result<Source, Error> {
        match &expr.kind {
            ExprKind::Unary(Unary::Not, inner) => {
                let truth = self.truth(inner)?;
                self.compute(Operator::Not, truth, ZERO)
            }
            ExprKind::Binary(operator, both) if comparison(*operator).is_some() => {
                let [left, right] = self.values([&both[0], &both[1]])?;
                let (operator, is_swapped) = comparison(*operator).expect("it is a comparison");
                if is_swapped {
                    self.compute(operator, right, left)
                } else {
                    self.compute(operator, left, right)
                }
            }
            _ => {
                let value = self.value(expr)?;
                self.compute(Operator::Equal(false), value, ZERO)
            }
        }
    }

    /// 1 if a truth value is `tt`, and else 0.
    pub(super) fn number(&mut self, truth: Source) -> Result<Source, Error> {
        self.compute(Operator::OnlyIf(true), truth, self.int(1))
    }

    /// The values of the operands of one operator or call. C puts them in no sequence, so neither does `po`.
    pub(super) fn values<const N: usize>(&mut self, operands: [&Expr; N]) -> Result<[Source; N], Error> {
        self.in_no_order(operands, |thread, _, operand| thread.value(operand))
    }

    /// The same, where `lower` gives the value of each operand, by its place.
    fn in_no_order<'e, const N: usize>(
        &mut self,
        operands: [&'e Expr; N],
        mut lower: impl FnMut(&mut Self, usize, &'e Expr) -> Result<Source, Error>,
    ) -> Result<[Source; N], Error> {
        let is_unsequenced = operands.iter().filter(|operand| has_access(operand)).count() > 1;
        if is_unsequenced && !self.loops.is_empty() && operands.into_iter().any(may_skip_an_access) {
            let message = "the accesses here may be left in no order with those of the loop's next pass, which can add a state or a race";
            self.warn(self.error(message).with_help("give each operand a statement of its own"));
        }
        let operator = self.unsequenced_operators;
        self.unsequenced_operators += u32::from(is_unsequenced);
        let (mut values, depth) = ([NOTHING; N], self.operands.len());
        for (index, operand) in operands.into_iter().enumerate() {
            self.operands.extend(is_unsequenced.then_some(Operand { operator, place: index as u8 }));
            values[index] = lower(self, index, operand)?;
            self.operands.truncate(depth);
        }
        Ok(values)
    }

    fn evaluate(&mut self, expr: &Expr) -> Result<Source, Error> {
        let parts = expr.parts();
        match &expr.kind {
            ExprKind::Int(number) if truncate(*number, INT_BYTES) == *number => {
                Ok(self.int(extend(*number, INT_BYTES)))
            }
            ExprKind::Int(number) => {
                Err(self.error(format!("{number} does not fit the 32 bits that a test computes with")))
            }
            ExprKind::Name(name) => self.named(name),
            ExprKind::Cast(_, inner) => self.value(inner),
            ExprKind::Operator(operator) => {
                Err(self.error(format!("`{}` has no operands", operator.symbol())))
            }
            ExprKind::Unary(operator, inner) => self.unary(expr, *operator, inner),
            ExprKind::Binary(operator @ (Binary::Both | Binary::Either), _) => {
                let second =
                    |thread: &mut Self| thread.truth(&parts[1]).and_then(|truth| thread.number(truth));
                match operator {
                    Binary::Both => self.branch(&parts[0], second, |_| Ok(ZERO)),
                    _ => self.branch(&parts[0], |thread| Ok(thread.int(1)), second),
                }
            }
            ExprKind::Binary(operator, _) if comparison(*operator).is_some() => {
                self.truth(expr).and_then(|truth| self.number(truth))
            }
            ExprKind::Binary(operator, _) => {
                let [left, right] = self.values([&parts[0], &parts[1]])?;
                self.arithmetic(*operator, left, right)
            }
            ExprKind::Conditional(_) => {
                self.branch(&parts[0], |thread| thread.value(&parts[1]), |thread| thread.value(&parts[2]))
            }
            ExprKind::Assign(operator, _) => self.assignment(expr, *operator),
            ExprKind::AfterUse(operator, inner) => {
                let target = self.target(inner)?;
                let old = self.load(target).and_then(|old| self.keep(old)).map(Source::Register)?;
                let new = self.arithmetic(*operator, old, self.int(1))?;
                self.store(target, new, expr).map(|()| old)
            }
            ExprKind::Call(call) => {
                self.call(expr, call)?.ok_or_else(|| self.error(format!("`{}` has no value", call.name)))
            }
        }
    }

    fn named(&mut self, name: &str) -> Result<Source, Error> {
        match CONSTANTS.iter().find(|constant| constant.0 == name) {
            Some(&(_, number)) => Ok(self.int(number)),
            None if is_variable(name) => self.load(Target::Variable(name)),
            None => Err(self.error("a memory order can only be an argument of an atomic operation")),
        }
    }

    fn unary(&mut self, expr: &Expr, operator: Unary, inner: &Expr) -> Result<Source, Error> {
        match operator {
            Unary::Dereference => self.target(expr).and_then(|target| self.load(target)),
            Unary::Address => match self.target(inner)? {
                Target::Memory(address) => Ok(address),
                Target::Variable(name) => Err(self
                    .error(format!("`{name}` is a variable of the thread, and has no address"))
                    .with_help("a parameter holds the address of its location: leave out the `&`")),
            },
            Unary::Not => self.truth(expr).and_then(|truth| self.number(truth)),
            Unary::Negate => {
                self.value(inner).and_then(|value| self.arithmetic(Binary::Subtract, ZERO, value))
            }
            Unary::Complement => {
                self.value(inner).and_then(|value| self.compute(Operator::Xor, value, self.int(-1)))
            }
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Binary,
        left: Source,
        right: Source,
    ) -> Result<Source, Error> {
        let operator = match operator {
            Binary::Add => Operator::Add,
            Binary::Subtract => Operator::Subtract,
            Binary::Multiply => Operator::Multiply,
            Binary::Divide => Operator::Divide { signed: true },
            Binary::Remainder => Operator::Remainder { signed: true },
            Binary::ShiftLeft => Operator::ShiftLeft,
            Binary::ShiftRight => return self.compute(Operator::ShiftRight { signed: true }, left, right),
            Binary::And => return self.compute(Operator::And, left, right),
            Binary::Or => return self.compute(Operator::Or, left, right),
            Binary::Xor => return self.compute(Operator::Xor, left, right),
            Binary::AndNot => {
                let kept = self.compute(Operator::Xor, right, self.int(-1))?;
                return self.compute(Operator::And, left, kept);
            }
            _ => return Err(self.error(format!("an update cannot be made with `{}`", operator.symbol()))),
        };
        let result = self.compute(operator, left, right)?;
        self.compute(Operator::Extend(INT_BYTES), result, ZERO)
    }

    fn assignment(&mut self, expr: &Expr, operator: Option<Binary>) -> Result<Source, Error> {
        let [place, operand] = expr.parts() else { unreachable!("an assignment has two sides") };
        let (target, value) = match (&place.uncast().kind, operator) {
            (ExprKind::Unary(Unary::Dereference, address), None) => {
                self.values([address, operand]).map(|[address, value]| (Target::Memory(address), value))?
            }
            (_, None) => (self.target(place)?, self.value(operand)?),
            (_, Some(operator)) => {
                // The read of the target is in no order with the other side.
                let mut target = None;
                let [old, value] = self.in_no_order([place, operand], |thread, index, side| match index {
                    0 => thread.target(side).and_then(|found| thread.load(*target.insert(found))),
                    _ => thread.value(side),
                })?;
                (target.expect("the first side has been lowered"), self.arithmetic(operator, old, value)?)
            }
        };
        self.store(target, value, if operator.is_some() { expr } else { operand }).map(|()| value)
    }

    /// Lowers all of `expr` but its last access.
    pub(super) fn target<'e>(&mut self, expr: &'e Expr) -> Result<Target<'e>, Error> {
        match &expr.uncast().kind {
            ExprKind::Name(name) if is_variable(name) => Ok(Target::Variable(name)),
            ExprKind::Unary(Unary::Dereference, address) => self.value(address).map(Target::Memory),
            _ => Err(Error::new(expr.at, "expected a variable, or a location such as `*x`")),
        }
    }

    pub(super) fn load(&mut self, target: Target<'_>) -> Result<Source, Error> {
        match target {
            Target::Variable(name) => {
                self.variable(name).map(|index| Source::Register(self.variables[index].register))
            }
            Target::Memory(address) => self.read(self.plain(), address),
        }
    }

    /// `value` is what `expr` has come to.
    pub(super) fn store(&mut self, target: Target<'_>, value: Source, expr: &Expr) -> Result<(), Error> {
        match target {
            Target::Variable(name) => self.set_variable(name, value, expr),
            Target::Memory(address) => self.issue(Kind::Write, self.plain(), address, value),
        }
    }

    /// Lowers a call that is no macro, and gives its value if it has one.
    fn call(&mut self, expr: &Expr, call: &Call) -> Result<Option<Source>, Error> {
        self.at = expr.at;
        if let Some((function, is_explicit)) = super::c11::function(&call.name) {
            self.c11(expr, function, is_explicit)
        } else if let Some(primitive) = super::kernel::primitive(&call.name) {
            self.primitive(expr, primitive, &call.tags)
        } else {
            Err(self.unknown(&call.name))
        }
    }

    #[cold]
    fn unknown(&self, name: &str) -> Error {
        let error = self.error(format!("unknown macro `{name}`"));
        let Some(macros) = &self.setup.conventions.macros else {
            let is_of_c11 = name.ends_with("_explicit") || !super::kernel::may_be_a_macro(name);
            let known: Vec<String> = super::c11::names().filter(|_| is_of_c11).collect();
            let help = "if it is the Linux kernel's, add `--conf linux-kernel.cfg`. That file and those that it names are in \
                        `tools/memory-model` of the kernel's source. `--macros FILE.def` gives other macros";
            return error.with_help(help).suggesting(name, known.iter().map(String::as_str));
        };
        error
            .with_help("the `.def` file does not have it. That of a later kernel may")
            .suggesting(name, macros.0.iter().map(|known| known.name.as_str()))
    }

    /// Goes on only if `truth` holds. It is for a way that was picked before its values were known.
    pub(super) fn assume(&mut self, truth: Source) {
        let fails = self.emit(MicroOp::Pick(truth, 0));
        let holds = self.emit(MicroOp::Jump(0));
        self.land(fails);
        self.emit(MicroOp::Abandon);
        self.land(holds);
    }
}

/// The operator for a comparison, and whether it takes the operands the other way round.
fn comparison(operator: Binary) -> Option<(Operator, bool)> {
    Some(match operator {
        Binary::Equal => (Operator::Equal(true), false),
        Binary::NotEqual => (Operator::Equal(false), false),
        Binary::Less => (Operator::Less(true), false),
        Binary::GreaterOrEqual => (Operator::Less(false), false),
        Binary::Greater => (Operator::Less(true), true),
        Binary::LessOrEqual => (Operator::Less(false), true),
        _ => return None,
    })
}
