//! Printing. Nothing is written to a stream, but each string is read, since that can race or be out of bounds.

use super::strings::{NO_LIMIT, length_of, read_block};
use super::{Emitter, ONE, ZERO, variadic};
use crate::format::{self, Amount, Piece};
use crate::op::{Op, Operand};
use crate::value::Operator;

/// For a function that has variable arguments after a format, how many arguments come before those.
pub fn fixed_arguments(name: &str) -> Option<usize> {
    match name {
        "printf" => Some(1),
        "fprintf" | "dprintf" | "sprintf" => Some(2),
        "snprintf" => Some(3),
        _ => None,
    }
}

/// Variable arguments come as one [block](variadic).
pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    let print = |out: &mut Emitter, target, room, format, block| {
        out.value(|to| Op::Format { to, target, room, format, block })
    };
    Some(match (name.strip_suffix("_unlocked").unwrap_or(name), arguments) {
        ("putchar" | "putc" | "fputc", &[character, ..]) => {
            out.compute(Operator::Truncate(8), 32, character, ZERO)
        }
        ("fwrite", &[block, each, count, _]) => {
            let length = out.compute(Operator::Multiply, 64, each, count);
            read_block(out, block, length);
            count
        }
        ("write", &[Operand::Constant(1 | 2), block, length]) => {
            read_block(out, block, length);
            length
        }
        ("puts" | "fputs", &[text, ..]) => {
            read(out, text, NO_LIMIT);
            ONE
        }
        ("perror", &[text]) => {
            out.when(text, |out| read(out, text, NO_LIMIT));
            ZERO
        }
        ("printf", &[format, block]) | ("fprintf" | "dprintf", &[_, format, block]) => {
            print(out, ZERO, ZERO, format, block)
        }
        ("sprintf", &[target, format, block]) => print(out, target, NO_LIMIT, format, block),
        ("snprintf", &[target, room, format, block]) => print(out, target, room, format, block),
        ("vprintf" | "vfprintf" | "vdprintf" | "vsprintf" | "vsnprintf", &[ref fixed @ .., list]) => {
            let block = variadic::rest_of(out, list);
            return call(out, name.strip_prefix('v')?, &[fixed, &[block]].concat());
        }
        // libstdc++'s `<<` of a string, of a character, and of a number, a pointer or `std::endl`.
        ("_ZStlsISt11char_traitsIcEERSt13basic_ostreamIcT_ES5_PKc", &[stream, text]) => {
            read(out, text, NO_LIMIT);
            stream
        }
        ("_ZStlsISt11char_traitsIcEERSt13basic_ostreamIcT_ES5_c" | "_ZNSo5flushEv", &[stream, ..]) => stream,
        (_, &[stream, _]) if name.starts_with("_ZNSolsE") => stream,
        _ => return None,
    })
}

fn read(out: &mut Emitter<'_>, text: Operand, limit: Operand) {
    if out.constant_text(text).is_none() {
        length_of(out, text, limit);
    }
}

/// Emits a call whose result is not used as no more than a read of its strings, so that a number which is only printed
/// stays dead. Returns whether it could: the call must print to a stream, by a constant format that has its arguments.
pub fn only_read_strings(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> bool {
    let (("printf", &[format, ref values @ ..]) | ("fprintf" | "dprintf", &[_, format, ref values @ ..])) =
        (name, arguments)
    else {
        return false;
    };
    let Some(text) = out.constant_text(format) else { return false };
    let Ok(pieces) = format::parse(text.as_bytes()) else { return false };
    for piece in pieces {
        let Piece::Conversion(conversion) = piece else { continue };
        let Some(&value) = values.get(conversion.argument) else { return false };
        let limit = match conversion.precision {
            _ if !conversion.is_of_string() => continue,
            Some(Amount::Argument(index)) => match values.get(index) {
                Some(&limit) => out.compute(Operator::SignExtend(64), 32, limit, ZERO),
                None => return false,
            },
            Some(Amount::Given(limit)) => Operand::Constant(limit as u64),
            None => NO_LIMIT,
        };
        read(out, value, limit);
    }
    true
}
