//! Strings, and what else reads memory a byte at a time.

use super::memory::allocate;
use super::{Emitter, ONE, ZERO};
use crate::lower::emitter::Label;
use crate::op::{Op, Operand};
use crate::value::Operator;

/// The limit of what has none.
pub const NO_LIMIT: Operand = Operand::Constant(u64::MAX);

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    let size_of = |out: &mut Emitter, text| {
        let length = length_of(out, text, NO_LIMIT);
        out.compute(Operator::Add, 64, length, ONE)
    };
    let copy = |out: &mut Emitter, target, source, length| {
        out.emit(Op::Copy { target, source, length, may_overlap: false });
        target
    };
    Some(match (name, arguments) {
        ("memcmp", &[left, right, length]) => {
            // It may read all of both, wherever they first differ.
            [left, right].into_iter().for_each(|block| read_block(out, block, length));
            compare_bytes(out, [left, right], length, false)
        }
        ("strncmp", &[left, right, length]) => compare_bytes(out, [left, right], length, true),
        ("strcmp", &[left, right]) => compare_bytes(out, [left, right], NO_LIMIT, true),
        ("strlen", &[text]) => length_of(out, text, NO_LIMIT),
        ("strnlen", &[text, limit]) => length_of(out, text, limit),
        ("strcpy", &[target, source]) => {
            let size = size_of(out, source);
            copy(out, target, source, size)
        }
        ("strncpy", &[target, source, size]) => {
            let length = length_of(out, source, size);
            out.emit(Op::Fill { target, byte: ZERO, length: size });
            copy(out, target, source, length)
        }
        ("strcat", &[target, source]) => {
            let (index, size) = (length_of(out, target, NO_LIMIT), size_of(out, source));
            let end = out.value(|to| Op::Offset { to, base: target, index, scale: 1 });
            copy(out, end, source, size);
            target
        }
        ("strdup", &[source]) => {
            let size = size_of(out, source);
            let target = allocate(out, size);
            copy(out, target, source, size)
        }
        _ => return None,
    })
}

/// Reads a string, or its first `limit` bytes, and gives how many come before its end.
pub fn length_of(out: &mut Emitter<'_>, text: Operand, limit: Operand) -> Operand {
    for_each_index(out, limit, |out, index, end| {
        let byte = byte_at(out, text, index, false);
        out.unless(byte, |out| out.emit(Op::Jump(end)));
    })
}

/// Reads some bytes, which need have no value.
pub fn read_block(out: &mut Emitter<'_>, block: Operand, length: Operand) {
    for_each_index(out, length, |out, index, _| _ = byte_at(out, block, index, true));
}

/// Emits a loop that counts from 0 up to `limit`, or until its `body` jumps to the label that it is given. Returns the count.
pub fn for_each_index(
    out: &mut Emitter<'_>,
    limit: Operand,
    body: impl FnOnce(&mut Emitter<'_>, Operand, Label),
) -> Operand {
    let (to, again, end) = (out.register(), out.label(), out.label());
    let index = Operand::Register(to);
    out.emit(Op::Move { to, from: ZERO });
    out.put(again);
    let is_over = out.compute(Operator::EQUAL, 64, index, limit);
    out.when(is_over, |out| out.emit(Op::Jump(end)));
    body(out, index, end);
    out.emit(Op::Compute { to, operator: Operator::Add, bits: 64, left: index, right: ONE });
    out.emit(Op::Jump(again));
    out.put(end);
    index
}

fn byte_at(out: &mut Emitter<'_>, base: Operand, index: Operand, may_be_unset: bool) -> Operand {
    let address = out.value(|to| Op::Offset { to, base, index, scale: 1 });
    out.value(|to| Op::Load { to, address, size: 1, may_be_unset })
}

fn compare_bytes(out: &mut Emitter<'_>, both: [Operand; 2], length: Operand, are_strings: bool) -> Operand {
    let to = out.register();
    out.emit(Op::Move { to, from: ZERO });
    for_each_index(out, length, |out, index, end| {
        let [left, right] = both.map(|base| byte_at(out, base, index, false));
        out.emit(Op::Compute { to, operator: Operator::Subtract, bits: 32, left, right });
        out.when(Operand::Register(to), |out| out.emit(Op::Jump(end)));
        if are_strings {
            out.unless(left, |out| out.emit(Op::Jump(end)));
        }
    });
    Operand::Register(to)
}
