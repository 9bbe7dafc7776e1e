//! Shifts, rotations, and the instructions on single bits.

use super::operands::{Holder, Lowering};
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::term::Flag;
use overtake_program::term::Operator::{self, *};

const LOGICAL_RIGHT: Operator = ShiftRight { signed: false };

/// The kinds of shift. The count is a number, `%cl`, or if it is left out, 1.
#[derive(Clone, Copy)]
pub(super) enum Shift {
    Left,
    Right {
        signed: bool,
    },
    Rotate {
        leftwards: bool,
    },
    /// Shifts in the bits of a second register.
    Double {
        leftwards: bool,
    },
}

/// The other instructions on bits.
#[derive(Clone, Copy)]
pub(super) enum Bits {
    /// Copies a bit to the carry, and may then apply an operator to the value and that bit's mask.
    TestBit(Option<Operator>),
    /// The number of the first bit that is set.
    Scan {
        from_top: bool,
    },
    CountZeros {
        from_top: bool,
    },
    Population,
    SwapBytes,
}

impl<'a> Lowering<'_, '_, 'a> {
    pub fn shift(&mut self, shift: Shift, operands: &[&'a Operand]) -> Result<(), Error> {
        let (target, filler, count) = match (shift, operands) {
            (Shift::Double { .. }, [target, filler, count @ ..]) => (target, self.read(filler)?, count),
            (Shift::Left | Shift::Right { .. } | Shift::Rotate { .. }, [target, count @ ..]) => {
                (target, ZERO, count)
            }
            _ => return Err(self.misfit()),
        };
        let count = match count {
            [] if filler == ZERO => self.code.int(1),
            [Operand::Immediate(count)] => self.code.int(*count),
            [Operand::Register(register)] if register.name == self.variant.count => {
                self.code.value_of(self.variant.count)
            }
            _ => return Err(self.misfit()),
        };
        let count = self.code.compute_with(And, count, if self.bytes == 8 { 63 } else { 31 });
        let target = self.holder(target)?;
        self.modify(target, |this, old| {
            let (result, carry) = this.shifted(shift, old, filler, count);
            this.set_flags_of_shift(shift, [old, result], carry, count);
            result
        });
        Ok(())
    }

    /// The result of a shift, and a value whose lowest bit is the last that was shifted out.
    fn shifted(&mut self, shift: Shift, value: Source, filler: Source, count: Source) -> (Source, Source) {
        let (bytes, bits) = (self.bytes, self.bits_per_value());
        let value = self.code.widen(value, bytes, matches!(shift, Shift::Right { signed: true }));
        let (operator, opposite) = match shift {
            Shift::Rotate { leftwards: true } => {
                let result = self.code.compute(RotateLeft(bytes), value, count);
                return (result, result);
            }
            Shift::Rotate { leftwards: false } => {
                let backwards = self.code.compute(Subtract, ZERO, count);
                let result = self.code.compute(RotateLeft(bytes), value, backwards);
                return (result, self.code.compute_with(LOGICAL_RIGHT, result, bits - 1));
            }
            Shift::Left | Shift::Double { leftwards: true } => (ShiftLeft, LOGICAL_RIGHT),
            Shift::Right { signed } => (ShiftRight { signed }, ShiftLeft),
            Shift::Double { leftwards: false } => (LOGICAL_RIGHT, ShiftLeft),
        };
        let rest = self.code.compute(Subtract, self.code.int(bits), count);
        let mut result = self.code.compute(operator, value, count);
        if filler != ZERO {
            let filler = self.code.truncate(filler, bytes);
            let incoming = self.code.compute(opposite, filler, rest);
            result = self.code.compute(Or, result, incoming);
        }
        let last_out = if operator == ShiftLeft {
            self.code.compute(LOGICAL_RIGHT, value, rest)
        } else {
            let all_but_one = self.code.compute_with(Subtract, count, 1);
            self.code.compute(operator, value, all_but_one)
        };
        (result, last_out)
    }

    fn set_flags_of_shift(
        &mut self,
        shift: Shift,
        [old, result]: [Source; 2],
        last_out: Source,
        count: Source,
    ) {
        let carries = self.has_bits(last_out, self.code.int(1));
        // The overflow says that the sign changed. It is defined only for a count of 1.
        let changes = self.code.compute(Xor, old, result);
        let overflows = self.has_bits(changes, self.code.int(1 << (self.bits_per_value() - 1)));
        let carry = (Flag::CARRY, self.code.number_if(carries, Flag::CARRY));
        let overflow = (Flag::OVERFLOW, self.code.number_if(overflows, Flag::OVERFLOW));
        let others = (!matches!(shift, Shift::Rotate { .. })).then(|| (Flag::ZERO, self.flags_of(result)));
        // A count of 0 leaves the flags as they were.
        for (flag, word) in [carry, overflow].into_iter().chain(others) {
            let word = match count {
                ZERO => continue,
                Source::Constant(_) => word,
                Source::Register(_) => {
                    let (shifts, before) = (self.code.compute(Equal(false), count, ZERO), self.word_of(flag));
                    self.code.select(shifts, word, before)
                }
            };
            self.set_group(flag, word);
        }
    }

    fn has_bits(&mut self, value: Source, mask: Source) -> Source {
        let bits = self.code.compute(And, value, mask);
        self.code.compute(Equal(false), bits, ZERO)
    }

    pub fn bits(&mut self, bits: Bits, operands: &[&'a Operand]) -> Result<(), Error> {
        let bytes = self.bytes;
        let (target, source) = match (bits, operands) {
            (Bits::TestBit(change), [target, number]) if !number.is_memory() => {
                return self.test_bit(change, target, number);
            }
            (Bits::SwapBytes, [target @ Operand::Register(_)]) => (target, target),
            (
                Bits::Scan { .. } | Bits::CountZeros { .. } | Bits::Population,
                [target @ Operand::Register(_), source],
            ) => (target, source),
            _ => return Err(self.misfit()),
        };
        let value = self.read(source).map(|value| self.code.truncate(value, bytes))?;
        let is_zero = self.code.compute(Equal(true), value, ZERO);
        let zeros = |from_top| if from_top { LeadingZeros(bytes) } else { TrailingZeros(bytes) };
        let result = match bits {
            Bits::Scan { from_top } => {
                self.set_flag(Flag::ZERO, is_zero);
                let zeros = self.code.unary(zeros(from_top), value);
                let number = if from_top {
                    self.code.compute_with(Xor, zeros, self.bits_per_value() - 1)
                } else {
                    zeros
                };
                // With no bit set, the target keeps its value.
                let old = self.read(target)?;
                self.code.select(is_zero, old, number)
            }
            Bits::CountZeros { from_top } => {
                let zeros = self.code.unary(zeros(from_top), value);
                let flags = self.flags_of(zeros);
                self.set_group(Flag::ZERO, flags);
                self.set_flag(Flag::CARRY, is_zero);
                zeros
            }
            Bits::Population => {
                self.set_all_flags(ZERO);
                self.set_flag(Flag::ZERO, is_zero);
                self.code.unary(CountOnes(bytes), value)
            }
            _ => self.code.unary(ReverseBytes(bytes), value),
        };
        self.write(target, result)
    }

    fn test_bit(
        &mut self,
        change: Option<Operator>,
        target: &'a Operand,
        number: &'a Operand,
    ) -> Result<(), Error> {
        let bits = self.bits_per_value();
        let (mut target, number) = (self.holder(target)?, self.read(number)?);
        // In memory, a number in a register counts on through the values around the target.
        if let (Holder::Memory(address), Source::Register(_)) = (target, number) {
            let number = self.code.widen(number, self.bytes, true);
            let whole_values = self.code.compute_with(Clear, number, bits - 1);
            let distance = self.code.compute_with(ShiftRight { signed: true }, whole_values, 3);
            target = Holder::Memory(self.code.compute(Add, address, distance));
        }
        let place = self.code.compute_with(And, number, bits - 1);
        let mask = self.code.compute(ShiftLeft, self.code.int(1), place);
        let old = match change {
            Some(operator) => self.modify(target, |this, old| this.code.compute(operator, old, mask)),
            None => self.get(target),
        };
        let was_set = self.has_bits(old, mask);
        self.set_flag(Flag::CARRY, was_set);
        Ok(())
    }
}
