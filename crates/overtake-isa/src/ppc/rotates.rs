//! The instructions that rotate and mask, and their many short forms.
//!
//! Bits are numbered as in the architecture: bit 0 is the highest of the word or the doubleword.

use super::operands::Lowering;
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_program::term::Operator::*;

/// The ways to give a rotation and a mask, each with the operands that follow the target and the source.
#[derive(Clone, Copy)]
pub(super) enum Rotation {
    /// `count,first,last` or `count,mask`. One that inserts keeps the target's other bits.
    Masked {
        inserts: bool,
    },
    /// `count,first`
    ThenClearLeft,
    /// `count,last`
    ThenClearRight,
    /// `count,first`. The bits that came round are cleared too.
    ThenClearBoth {
        inserts: bool,
    },
    /// `count`, as for the next five.
    Left,
    Right,
    ShiftedLeft,
    ShiftedRight,
    ClearLeft,
    ClearRight,
    /// `cleared,count`
    ClearLeftThenShift,
    /// `length,first`, as for the next three.
    ExtractToLeft,
    ExtractToRight,
    InsertFromLeft,
    InsertFromRight,
}

impl Rotation {
    fn inserts(self) -> bool {
        use Rotation::*;
        matches!(
            self,
            Masked { inserts: true } | ThenClearBoth { inserts: true } | InsertFromLeft | InsertFromRight
        )
    }
}

impl Lowering<'_, '_, '_> {
    pub fn rotate(&mut self, bytes: u8, rotation: Rotation) -> Result<(), Error> {
        let (target, mut value) = (self.register()?, self.source()?);
        let (count, mask) = self.count_and_mask(8 * i64::from(bytes), rotation)?;
        value = if count == ZERO { value } else { self.code.compute(RotateLeft(bytes), value, count) };
        if bytes == 4 && mask >> 32 != 0 {
            // A rotated word lies in both halves, which only a mask that wraps round can show.
            let word = self.code.truncate(value, 4);
            let upper = self.code.compute_with(ShiftLeft, word, 32);
            value = self.code.compute(Or, upper, word);
        }
        let mut result = match mask {
            -1 => value,
            0xffff_ffff => self.code.truncate(value, 4),
            _ => self.code.compute_with(And, value, mask),
        };
        if rotation.inserts() {
            let rest = self.code.compute_with(And, Source::Register(target), !mask);
            result = self.code.compute(Or, rest, result);
        }
        self.set_result(target, result);
        Ok(())
    }

    fn count_and_mask(&mut self, bits: i64, rotation: Rotation) -> Result<(Source, i64), Error> {
        let top = bits - 1;
        match rotation {
            Rotation::Masked { .. } => {
                let count = self.count(bits)?;
                let mask = match self.operands_left() {
                    1 => widened_mask(self.number()? as u32),
                    _ => mask(bits, self.number_below(bits)?, self.number_below(bits)?),
                };
                return Ok((count, mask));
            }
            Rotation::ThenClearLeft => {
                return Ok((self.count(bits)?, mask(bits, self.number_below(bits)?, top)));
            }
            Rotation::ThenClearRight => {
                return Ok((self.count(bits)?, mask(bits, 0, self.number_below(bits)?)));
            }
            Rotation::Left => return Ok((self.count(bits)?, mask(bits, 0, top))),
            _ => {}
        }
        let (count, first, last) = self.short_form(bits, rotation)?;
        Ok((self.code.int(count & top), mask(bits, first & top, last & top)))
    }

    /// The count, and the first and last bit of the mask, that a short form stands for.
    fn short_form(&mut self, bits: i64, rotation: Rotation) -> Result<(i64, i64, i64), Error> {
        use Rotation::*;
        let top = bits - 1;
        let takes_length =
            matches!(rotation, ExtractToLeft | ExtractToRight | InsertFromLeft | InsertFromRight);
        let n = self.number_below(bits + i64::from(takes_length))?;
        let takes_two = takes_length || matches!(rotation, ThenClearBoth { .. } | ClearLeftThenShift);
        let b = if takes_two { self.number_below(bits)? } else { 0 };
        Ok(match rotation {
            ThenClearBoth { .. } => (n, b, top - n),
            Right => (bits - n, 0, top),
            ShiftedLeft => (n, 0, top - n),
            ShiftedRight => (bits - n, n, top),
            ClearLeft => (0, n, top),
            ClearRight => (0, 0, top - n),
            ClearLeftThenShift => (b, n - b, top - b),
            ExtractToLeft => (b, 0, n - 1),
            ExtractToRight => (b + n, bits - n, top),
            InsertFromLeft => (bits - b, b, b + n - 1),
            _ => (bits - b - n, b, b + n - 1),
        })
    }

    /// A number if the mnemonic has the `i` of an immediate, and else a register.
    fn count(&mut self, bits: i64) -> Result<Source, Error> {
        match self.mnemonic().contains('i') {
            true => self.number_below(bits).map(|count| self.code.int(count)),
            false => self.source(),
        }
    }
}

/// Ones from bit `first` to bit `last` of the low `bits` bits. If `last` comes first, they wrap round.
fn mask(bits: i64, first: i64, last: i64) -> i64 {
    let (first, last) = (first + 64 - bits, last + 64 - bits);
    let (from_first, to_last) = (u64::MAX >> first, u64::MAX << (63 - last));
    (if first <= last { from_first & to_last } else { from_first | to_last }) as i64
}

/// The mask that a word stands for. One that wraps round also covers the upper word.
fn widened_mask(word: u32) -> i64 {
    let wraps = word != u32::MAX && word & 0x8000_0001 == 0x8000_0001;
    i64::from(word) | if wraps { -1 << 32 } else { 0 }
}
