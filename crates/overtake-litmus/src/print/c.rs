//! The functions of a `C` test.

use super::separated;
use crate::c::{Expr, ExprKind, Function, Loop, Statement, StatementKind, Variable};
use std::fmt::{self, Display, Formatter};

/// The levels of what binds more loosely than any binary operator, and of what binds more tightly.
const ASSIGNMENT: u8 = 0;
const CONDITIONAL: u8 = 1;
const PREFIX: u8 = 12;
const POSTFIX: u8 = 13;

/// Each function, with an empty line before and after it.
pub(super) fn threads(f: &mut Formatter<'_>, threads: &[Function]) -> fmt::Result {
    for (number, Function { parameters, body, .. }) in threads.iter().enumerate() {
        write!(f, "\nP{number}(")?;
        separated(f, parameters, ", ", |f, parameter| parameter.fmt(f))?;
        f.write_str(")\n")?;
        block(f, body, 0)?;
        f.write_str("\n")?;
    }
    f.write_str("\n")
}

/// From the opening brace to the closing one.
fn block(f: &mut Formatter<'_>, statements: &[Statement], depth: usize) -> fmt::Result {
    f.write_str("{\n")?;
    for own in statements {
        f.write_str(&"\t".repeat(depth + 1))?;
        statement(f, own, depth + 1)?;
        f.write_str("\n")?;
    }
    write!(f, "{}}}", "\t".repeat(depth))
}

fn statement(f: &mut Formatter<'_>, statement: &Statement, depth: usize) -> fmt::Result {
    match &statement.kind {
        StatementKind::Block(body) => block(f, body, depth),
        StatementKind::Loop(Loop { tests_first: false, body, .. }) => {
            f.write_str("do ")?;
            block(f, body, depth)?;
            write!(f, " {statement};")
        }
        StatementKind::If(_, body, _) | StatementKind::Loop(Loop { body, .. }) => {
            write!(f, "{statement} ")?;
            block(f, body, depth)?;
            match &statement.kind {
                StatementKind::If(.., otherwise) if !otherwise.is_empty() => {
                    f.write_str(" else ").and_then(|()| block(f, otherwise, depth))
                }
                _ => Ok(()),
            }
        }
        _ => write!(f, "{statement};"),
    }
}

/// The statement on one line, without its `;` and without the statements inside it. With `{:#}`, all of it.
impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.kind {
            _ if f.alternate() => statement(f, self, 0),
            StatementKind::Declare(variable, None) => variable.fmt(f),
            StatementKind::Declare(variable, Some(value)) => write!(f, "{variable} = {value}"),
            StatementKind::Evaluate(expr) => expr.fmt(f),
            StatementKind::Block(_) => f.write_str("{ ... }"),
            StatementKind::If(test, ..) => write!(f, "if ({test})"),
            StatementKind::Loop(Loop { test, step: Some(step), .. }) => write!(f, "for (; {test}; {step})"),
            StatementKind::Loop(Loop { test, .. }) => write!(f, "while ({test})"),
            StatementKind::Break => f.write_str("break"),
            StatementKind::Continue => f.write_str("continue"),
            StatementKind::Return => f.write_str("return"),
        }
    }
}

/// `int *x`
impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let words = self.ty.trim_end_matches('*');
        write!(f, "{words} {}{}", &self.ty[words.len()..], self.name)
    }
}

impl Expr {
    fn level(&self) -> u8 {
        match self.kind {
            ExprKind::Assign(..) => ASSIGNMENT,
            ExprKind::Conditional(_) => CONDITIONAL,
            ExprKind::Binary(operator, _) => operator.level(),
            ExprKind::Unary(..) | ExprKind::Cast(..) => PREFIX,
            _ => POSTFIX,
        }
    }
}

/// An expression where only those of some level or a higher one can stand without parentheses.
struct Operand<'a>(&'a Expr, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Operand(expr, level) = *self;
        if expr.level() < level { write!(f, "({expr})") } else { expr.fmt(f) }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (level, parts) = (self.level(), self.parts());
        match &self.kind {
            ExprKind::Int(number) => number.fmt(f),
            ExprKind::Name(name) => f.write_str(name),
            ExprKind::Operator(operator) => f.write_str(operator.symbol()),
            ExprKind::Unary(operator, inner) => {
                // Two signs in a row might read as one operator.
                let level = if matches!(inner.kind, ExprKind::Unary(..)) { POSTFIX } else { PREFIX };
                write!(f, "{}{}", operator.symbol(), Operand(inner, level))
            }
            ExprKind::Cast(ty, inner) => write!(f, "({ty}){}", Operand(inner, PREFIX)),
            ExprKind::AfterUse(operator, inner) => {
                write!(f, "{}{1}{1}", Operand(inner, level), operator.symbol())
            }
            ExprKind::Binary(operator, _) => {
                write!(
                    f,
                    "{} {} {}",
                    Operand(&parts[0], level),
                    operator.symbol(),
                    Operand(&parts[1], level + 1)
                )
            }
            ExprKind::Assign(operator, _) => {
                let operator = operator.map_or("", |operator| operator.symbol());
                write!(f, "{} {operator}= {}", Operand(&parts[0], CONDITIONAL + 1), parts[1])
            }
            ExprKind::Conditional(_) => {
                write!(f, "{} ? {} : {}", Operand(&parts[0], level + 1), parts[1], Operand(&parts[2], level))
            }
            ExprKind::Call(call) => {
                f.write_str(&call.name)?;
                if !call.tags.is_empty() {
                    write!(f, "{{{}}}", call.tags.join(","))?;
                    if parts.is_empty() {
                        return Ok(());
                    }
                }
                f.write_str("(")?;
                separated(f, parts, ", ", |f, argument| argument.fmt(f))?;
                f.write_str(")")
            }
        }
    }
}
