//! Sums, logic, products and quotients.

use super::MFENCE;
use super::operands::{Holder, Lowering};
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::term::Operator::{self, *};
use overtake_program::term::{Fault, Flag};

/// The kinds of instruction that compute.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Binary(Operator),
    /// Also adds or subtracts the carry.
    WithCarry(Operator),
    /// Sets the flags as this operator would, and changes nothing else.
    FlagsOnly(Operator),
    /// Adds or subtracts 1, and leaves the carry alone.
    ByOne(Operator),
    Negate,
    Complement,
    Product {
        signed: bool,
    },
    Quotient {
        signed: bool,
    },
}

impl<'a> Lowering<'_, '_, 'a> {
    pub fn arithmetic(&mut self, arithmetic: Arithmetic, operands: &[&'a Operand]) -> Result<(), Error> {
        match (arithmetic, operands) {
            (Arithmetic::Binary(Or | Add), [target, Operand::Immediate(0)])
                if self.locks_the_stack(target) =>
            {
                self.code.barrier(&MFENCE);
            }
            (Arithmetic::Binary(operator), [target, source]) => {
                let (right, target) = (self.read(source)?, self.holder(target)?);
                self.modify(target, |this, left| this.with_flags(operator, left, right));
            }
            (Arithmetic::WithCarry(operator), [target, source]) => {
                let (right, target) = (self.read(source)?, self.holder(target)?);
                self.modify(target, |this, left| this.with_carry(operator, left, right));
            }
            (Arithmetic::FlagsOnly(operator), [left, right]) => {
                let (left, right) = (self.read(left)?, self.read(right)?);
                self.with_flags(operator, left, right);
            }
            (Arithmetic::ByOne(operator), [target]) => {
                let target = self.holder(target)?;
                let mut flags = ZERO;
                self.modify(target, |this, old| {
                    let result;
                    (result, flags) = this.result_and_flags(operator, old, this.code.int(1));
                    result
                });
                // Setting the flags is a step after the write, which the number of configurations depends on.
                self.set_group(Flag::ZERO, flags);
                self.set_group(Flag::OVERFLOW, flags);
            }
            (Arithmetic::Negate, [target]) => {
                let target = self.holder(target)?;
                self.modify(target, |this, old| this.with_flags(Subtract, ZERO, old));
            }
            (Arithmetic::Complement, [target]) => {
                let target = self.holder(target)?;
                self.modify(target, |this, old| this.code.complement(old));
            }
            (Arithmetic::Product { signed }, [factor]) => {
                let ([low, high], right) = (self.double_accumulator(), self.read(factor)?);
                let left = self.get(low);
                let [low_half, high_half] = self.multiply(left, right, signed);
                self.put(low, low_half);
                self.put(high, high_half);
            }
            (Arithmetic::Product { signed: true }, [target @ Operand::Register(_), right]) => {
                self.multiply_into(target, [target, right])?;
            }
            (Arithmetic::Product { signed: true }, [target @ Operand::Register(_), left, right]) => {
                self.multiply_into(target, [left, right])?;
            }
            (Arithmetic::Quotient { signed }, [divisor]) => self.divide(divisor, signed)?,
            _ => return Err(self.misfit()),
        }
        Ok(())
    }

    /// Compilers write a full barrier as `lock orq $0,(%rsp)`, whatever lies there, and use none of its flags.
    fn locks_the_stack(&self, target: &Operand) -> bool {
        let stack_pointer = self.variant.stack_pointer;
        matches!(target, Operand::Indirect(base, _) if base.name == stack_pointer)
            && self.instruction.locked
            && !self.code.is_initialised(stack_pointer)
    }

    /// Applies an operator, and sets all flags.
    pub fn with_flags(&mut self, operator: Operator, left: Source, right: Source) -> Source {
        let (result, flags) = self.result_and_flags(operator, left, right);
        self.set_all_flags(flags);
        result
    }

    fn result_and_flags(&mut self, operator: Operator, left: Source, right: Source) -> (Source, Source) {
        let flags_operator = match operator {
            Add => FlagsOfSum(self.bytes),
            Subtract => FlagsOfDifference(self.bytes),
            _ => {
                let result = self.code.compute(operator, left, right);
                return (result, self.flags_of(result));
            }
        };
        // Either operand may be an address, and the other a distance from it.
        let [from, by] = [left, right].map(|operand| self.as_distance(operand));
        (self.code.compute(operator, from, by), self.code.compute(flags_operator, left, right))
    }

    /// Works in two steps. At most one of them carries, and two overflows undo each other.
    fn with_carry(&mut self, operator: Operator, left: Source, right: Source) -> Source {
        let has_carry = self.flag_is(Flag::CARRY, true);
        let carry = self.code.number_if(has_carry, 1);
        let (partial, first) = self.result_and_flags(operator, left, right);
        let (result, second) = self.result_and_flags(operator, partial, carry);
        let (either, just_one) =
            (self.code.compute(Or, first, second), self.code.compute(Xor, first, second));
        self.set_group(Flag::ZERO, second);
        self.set_group(Flag::CARRY, either);
        self.set_group(Flag::OVERFLOW, just_one);
        result
    }

    /// The low and the high half of a product or a dividend.
    fn double_accumulator(&mut self) -> [Holder; 2] {
        let accumulator = self.code.register(self.variant.accumulator);
        let high =
            if self.bytes == 1 { Holder::SecondByte(accumulator) } else { self.implicit(self.variant.data) };
        [Holder::Register(accumulator), high]
    }

    /// What the high half of a number is if the low half holds all of it.
    fn empty_high_half(&mut self, low: Source, signed: bool) -> Source {
        let half = if signed { self.sign_of(low) } else { ZERO };
        self.code.truncate(half, self.bytes)
    }

    /// The two halves of a product. The carry and the overflow say that the high one is needed.
    fn multiply(&mut self, left: Source, right: Source, signed: bool) -> [Source; 2] {
        let [left, right] = [left, right].map(|factor| self.code.widen(factor, self.bytes, signed));
        let low = self.code.compute(Multiply, left, right);
        let high = match self.bytes {
            8 => self.code.compute(MultiplyHigh { signed }, left, right),
            _ => self.code.compute_with(ShiftRight { signed }, low, self.bits_per_value()),
        };
        let (high, empty) = (self.code.truncate(high, self.bytes), self.empty_high_half(low, signed));
        let overflows = self.code.compute(Equal(false), high, empty);
        self.set_flag(Flag::CARRY, overflows);
        self.set_flag(Flag::OVERFLOW, overflows);
        [low, high]
    }

    fn multiply_into(&mut self, target: &'a Operand, [left, right]: [&'a Operand; 2]) -> Result<(), Error> {
        let (left, right) = (self.read(left)?, self.read(right)?);
        let [low, _] = self.multiply(left, right, true);
        self.write(target, low)
    }

    /// Divides a dividend that fits in its low half, as is every one that compilers make of `/` and `%`.
    fn divide(&mut self, divisor: &'a Operand, signed: bool) -> Result<(), Error> {
        let ([low, high], divisor) = (self.double_accumulator(), self.read(divisor)?);
        let (low_half, high_half) = (self.get(low), self.get(high));
        let (high_half, empty) =
            (self.code.truncate(high_half, self.bytes), self.empty_high_half(low_half, signed));
        let fits = self.code.compute(Equal(true), high_half, empty);
        let [dividend, divisor] = [low_half, divisor].map(|value| self.code.widen(value, self.bytes, signed));
        let dividend = self.code.compute(Require(Fault::WideDividend), dividend, fits);
        let quotient = self.code.compute(Divide { signed }, dividend, divisor);
        let remainder = self.code.compute(Remainder { signed }, dividend, divisor);
        self.put(low, quotient);
        self.put(high, remainder);
        Ok(())
    }
}
