//! Printing. Nothing is written, but each string is read, since that can race or be out of bounds.

use super::strings::{NO_LIMIT, length_of, read_block};
use super::{Emitter, ONE, ZERO};
use crate::op::{Op, Operand};
use crate::value::Operator;

/// Whether a function prints by a format. How much it has printed is not worked out.
pub fn has_format(name: &str) -> bool {
    matches!(name, "printf" | "fprintf")
}

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    match (name, arguments) {
        ("putchar" | "putc" | "fputc", &[character, ..]) => {
            return Some(out.compute(Operator::Truncate(8), 32, character, ZERO));
        }
        ("fwrite", &[block, each, count, _]) => {
            let length = out.compute(Operator::Multiply, 64, each, count);
            read_block(out, block, length);
            return Some(count);
        }
        ("puts" | "fputs", &[text, ..]) => read(out, text, NO_LIMIT),
        ("perror", &[text]) => out.when(text, |out| read(out, text, NO_LIMIT)),
        ("printf", &[format, ref values @ ..]) | ("fprintf", &[_, format, ref values @ ..]) => {
            let read_all = match out.constant_text(format) {
                Some(format) => read_by_format(out, &format, values),
                None if values.is_empty() => {
                    read(out, format, NO_LIMIT);
                    Ok(())
                }
                None => Err("a format that is not a constant"),
            };
            read_all.unwrap_or_else(|what| out.emit(Op::Refuse(what.into())));
        }
        _ => return None,
    }
    Some(ONE)
}

fn read(out: &mut Emitter<'_>, text: Operand, limit: Operand) {
    if out.constant_text(text).is_none() {
        length_of(out, text, limit);
    }
}

/// Reads what each `%s` prints. An error names what is not supported.
fn read_by_format(out: &mut Emitter<'_>, mut format: &str, values: &[Operand]) -> Result<(), &'static str> {
    let mut values = values.iter().copied();
    let mut next = || values.next().ok_or("a format that has too few arguments");
    while let Some((_, rest)) = format.split_once('%') {
        let end = rest
            .find(|sign| !"0123456789.*+- #'hlLqjzt".contains(sign))
            .ok_or("a format that ends in `%`")?;
        let (width, precision) = rest[..end]
            .split_once('.')
            .map_or((&rest[..end], None), |(width, precision)| (width, Some(precision)));
        if width.contains('*') {
            next()?;
        }
        let limit = match precision {
            Some(precision) if precision.contains('*') => {
                out.compute(Operator::SignExtend(64), 32, next()?, ZERO)
            }
            Some(precision) => Operand::Constant(precision.parse().unwrap_or(0)),
            None => NO_LIMIT,
        };
        let mut after = rest[end..].chars();
        match after.next() {
            Some('%' | 'm') => {}
            Some('s') => read(out, next()?, limit),
            Some('n') => return Err("`%n` in a format"),
            Some('$') => return Err("a format that numbers its arguments"),
            _ => _ = next()?,
        }
        format = after.as_str();
    }
    Ok(())
}
