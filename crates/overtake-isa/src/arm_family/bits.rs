//! Shifts, extensions and fields of bits. Each leaves the bytes above those of its instruction as they come.

use crate::assembler::Assembler;
use crate::cursor::Cursor;
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_program::term::Operator::*;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shift {
    Left,
    Right,
    /// It shifts in copies of the sign.
    SignedRight,
    RotateRight,
}

impl Shift {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "lsl" => Shift::Left,
            "lsr" => Shift::Right,
            "asr" => Shift::SignedRight,
            "ror" => Shift::RotateRight,
            _ => return None,
        })
    }

    /// Shifts a value of this many bytes.
    pub fn apply(self, code: &mut Assembler, bytes: u8, value: Source, count: Source) -> Source {
        match self {
            _ if count == ZERO => value,
            Shift::Left => code.compute(ShiftLeft, value, count),
            Shift::Right | Shift::SignedRight => {
                let signed = self == Shift::SignedRight;
                let value = code.widen(value, bytes, signed);
                code.compute(ShiftRight { signed }, value, count)
            }
            Shift::RotateRight => {
                let count = code.compute(Subtract, ZERO, count);
                code.compute(RotateLeft(bytes), value, count)
            }
        }
    }
}

/// Some bits of a register that lie side by side.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub lowest: i64,
    pub width: i64,
}

impl Field {
    /// The field of the same width at the low end.
    pub fn at_bottom(self) -> Self {
        Self { lowest: 0, ..self }
    }

    /// The number that this field of a value holds.
    pub fn extract(self, code: &mut Assembler, value: Source, signed: bool) -> Source {
        let at_top = code.compute_with(ShiftLeft, value, 64 - self.lowest - self.width);
        code.compute_with(ShiftRight { signed }, at_top, 64 - self.width)
    }

    /// `whole`, with the low bits of `value` in this field.
    pub fn insert(self, code: &mut Assembler, whole: Source, value: Source) -> Source {
        let mask = ((u64::MAX >> (64 - self.width)) << self.lowest) as i64;
        let moved = code.compute_with(ShiftLeft, value, self.lowest);
        let (new, kept) = (code.compute_with(And, moved, mask), code.compute_with(And, whole, !mask));
        code.compute(Or, kept, new)
    }
}

impl<S> Cursor<'_, '_, '_, S> {
    /// Takes the lowest bit and the width of a field, in a register of this many bytes.
    pub fn arm_field(&mut self, bytes: u8) -> Result<Field, Error> {
        let bits = 8 * i64::from(bytes);
        let (lowest, width) = (self.number_below(bits)?, self.number()?);
        let fits = (1..=bits - lowest).contains(&width);
        fits.then_some(Field { lowest, width })
            .ok_or_else(|| self.expected(&format!("from 1 to {}", bits - lowest)))
    }
}

/// What is put in the opposite order.
#[derive(Clone, Copy)]
pub(crate) enum Reversal {
    Bits,
    Bytes,
    BytesOfHalfwords,
    BytesOfWords,
}

impl Reversal {
    pub fn apply(self, code: &mut Assembler, bytes: u8, value: Source) -> Source {
        let (start, groups): (Source, &[u32]) = match self {
            Reversal::Bytes => (code.unary(ReverseBytes(bytes), value), &[]),
            Reversal::Bits => (code.unary(ReverseBytes(bytes), value), &[4, 2, 1]),
            Reversal::BytesOfHalfwords => (value, &[8]),
            Reversal::BytesOfWords => (value, &[8, 16]),
        };
        groups.iter().fold(start, |value, &bits| swap_neighbours(code, value, bits))
    }
}

/// Swaps each group of so many bits with the next.
fn swap_neighbours(code: &mut Assembler, value: Source, bits: u32) -> Source {
    let every_other = (u64::MAX / ((1 << bits) + 1)) as i64;
    let lowered = code.compute_with(ShiftRight { signed: false }, value, bits.into());
    let (low, high) =
        (code.compute_with(And, value, every_other), code.compute_with(And, lowered, every_other));
    let raised = code.compute_with(ShiftLeft, low, bits.into());
    code.compute(Or, raised, high)
}
