//! Constants and conditions. `{}` gives the form of herd7's logs, and `{:#}` that of a test file.

use super::separated;
use crate::condition::{Condition, Prop, Quantifier};
use crate::{Literal, Place};
use std::fmt::{self, Display, Formatter, Write};

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Int(number) => integer(f, *number),
            Literal::Bool(value) => f.write_str(if *value { "tt" } else { "ff" }),
            Literal::Unit => f.write_str("()"),
            Literal::Address(name, 0) => f.write_str(name),
            Literal::Element(name, index) => write!(f, "{name}[{index}]"),
            Literal::Address(name, offset) => write!(f, "{name}+{offset}"),
            Literal::Array(elements) => {
                f.write_char('{')?;
                separated(f, elements, ",", |f, element| element.fmt(f))?;
                f.write_char('}')
            }
        }
    }
}

impl Display for Quantifier {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Quantifier::Exists => "exists",
            Quantifier::NotExists => "~exists",
            Quantifier::Forall => "forall",
        })
    }
}

/// As in the `Condition` line of herd7's log: `exists ([x]=2 /\ 0:r2=2)`.
impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.quantifier.fmt(f)?;
        f.write_char(' ')?;
        operand(f, &self.prop, true)
    }
}

/// With herd7's parentheses, and a pair round a premise that is an implication, which herd7 drops.
impl Display for Prop {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Prop::Is(place, value, _) => {
                match place {
                    Place::Memory(name) if matches!(value, Literal::Array(_)) && !may_be_keyword(name) => {
                        f.write_str(name)?
                    }
                    Place::Memory(name) if may_be_keyword(name) => bracketed(f, name)?,
                    _ => place.fmt(f)?,
                }
                f.write_char('=')?;
                value.fmt(f)
            }
            // With no brackets, the right side would read as an address.
            Prop::Same(left, right @ Place::Element(..), _) => write!(f, "{left}=[{right}]"),
            Prop::Same(left, right, _) => write!(f, "{left}={right}"),
            Prop::Not(inner) => {
                f.write_str("not ")?;
                operand(f, inner, true)
            }
            Prop::And(parts) if parts.is_empty() => f.write_str("true"),
            Prop::Or(parts) if parts.is_empty() => f.write_str("false"),
            Prop::And(parts) => separated(f, parts, " /\\ ", |f, part| {
                operand(f, part, is_compound(part) && !matches!(part, Prop::And(_)))
            }),
            Prop::Or(parts) => {
                separated(f, parts, " \\/ ", |f, part| operand(f, part, matches!(part, Prop::Implies(..))))
            }
            Prop::Implies(premise, conclusion) => {
                operand(f, premise, is_compound(premise))?;
                f.write_str(" => ")?;
                operand(f, conclusion, is_compound(conclusion) && !matches!(**conclusion, Prop::Implies(..)))
            }
        }
    }
}

fn may_be_keyword(name: &str) -> bool {
    ["not", "true", "false"].iter().any(|keyword| name.starts_with(keyword))
}

fn is_compound(prop: &Prop) -> bool {
    match prop {
        Prop::And(parts) | Prop::Or(parts) => !parts.is_empty(),
        Prop::Implies(..) => true,
        Prop::Is(..) | Prop::Same(..) | Prop::Not(_) => false,
    }
}

fn operand(f: &mut Formatter<'_>, prop: &Prop, parenthesised: bool) -> fmt::Result {
    if !parenthesised {
        return prop.fmt(f);
    }
    f.write_char('(')?;
    prop.fmt(f)?;
    f.write_char(')')
}

fn bracketed(f: &mut Formatter<'_>, name: &str) -> fmt::Result {
    f.write_char('[')?;
    f.write_str(name)?;
    f.write_char(']')
}

/// Nearly every number in a condition is one digit, which needs none of the formatter's work.
fn integer(f: &mut Formatter<'_>, number: i64) -> fmt::Result {
    match u8::try_from(number) {
        Ok(digit @ 0..=9) => f.write_char(char::from(b'0' + digit)),
        _ => write!(f, "{number}"),
    }
}
