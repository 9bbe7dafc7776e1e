//! Arithmetic, logic and shifts. The first operand is the target, and all work on 64 bits unless they say not.

use super::operands::{FIELDS, Lowering};
use crate::micro_op::{Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::term::Operator::{self, *};
use overtake_program::term::{Flag, extend};

/// The hidden register that holds the carry, as 0 or 1.
const CARRY: &str = "<carry>";

/// The kinds of instruction, each with the operands that follow its target.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    /// `k`, which may be the upper half of a word.
    Set { shifted: bool },
    /// `rA`
    Move,
    /// `rA,k`: adds `k` times the sign, and takes `r0` as 0.
    AddImmediate { sign: i64, shifted: bool },
    /// `d(rA)`
    LoadAddress,
    /// `rA,rB`
    Registers(Operator),
    /// `rA,k`, with `k` shifted left by this.
    Immediate(Operator, u32),
    /// `rA`
    Unary(Operator),
    /// `rA,rB`: `rB - rA`.
    SubtractFrom,
    /// `rA`
    Negate,
    /// `rA`
    Complement,
    /// `rA,rB`: the complement of the result.
    Complemented(Operator),
    /// `rA,rB`, with the complement of `rB`.
    WithComplement(Operator),
    /// `rA` or its complement, plus an addend, plus a carry. It sets the carry.
    Carrying { negates: bool, addend: Addend, carry: CarryIn },
    /// `rA,rB`: `rA - rB`. It sets the carry.
    SubtractCarrying,
    /// `rA,rB`: the product of two words, or its upper word.
    MultiplyWords { signed: bool, high: bool },
    /// `rA,rB,rC`: `rA * rB + rC`.
    MultiplyAdd,
    /// `rA,rB`
    DivideWords { signed: bool, remainder: bool },
    /// `rA`: each word gets the number of its ones.
    CountOnesOfWords,
    /// `rA,k`: extends a word, and shifts it left.
    ExtendAndShift,
    /// `rA,rB`: a logical shift of so many bytes.
    Shift(u8, Operator),
    /// `rA,rB` or `rA,k`: a shift right that keeps the sign. It sets the carry.
    ShiftAlgebraic { bytes: u8, by_register: bool },
}

#[derive(Clone, Copy)]
pub(super) enum Addend {
    Register,
    /// An operand, times this sign.
    Immediate(i64),
    Fixed(i64),
}

#[derive(Clone, Copy)]
pub(super) enum CarryIn {
    Zero,
    One,
    /// The carry that an earlier instruction left.
    Last,
}

impl Lowering<'_, '_, '_> {
    pub fn arithmetic(&mut self, arithmetic: Arithmetic) -> Result<(), Error> {
        let target = self.register()?;
        // Most instructions end in one operator, whose result goes straight to the target.
        let (operator, left, right) = match arithmetic {
            Arithmetic::Registers(operator) => (operator, self.source()?, self.source()?),
            Arithmetic::AddImmediate { sign, shifted } => {
                (Add, self.source_or_zero()?, self.signed_immediate(sign, shifted)?)
            }
            Arithmetic::Immediate(operator, shift) => {
                let (left, number) = (self.source()?, self.number()?);
                (operator, left, self.code.int(number << shift))
            }
            Arithmetic::Unary(operator) => (operator, self.source()?, ZERO),
            Arithmetic::SubtractFrom => {
                let subtrahend = self.source()?;
                (Subtract, self.source()?, subtrahend)
            }
            Arithmetic::Negate => (Subtract, ZERO, self.source()?),
            Arithmetic::Complement => (Xor, self.source()?, self.code.int(-1)),
            _ => {
                let result = self.compound(arithmetic)?;
                self.set_result(target, result);
                return Ok(());
            }
        };
        if operator == Or && (left == right || right == ZERO) {
            // `or` is also how a move and the hints of priority are encoded.
            self.code.assign(target, left);
        } else {
            self.code.compute_into(target, operator, left, right);
        }
        self.record(target);
        Ok(())
    }

    /// The result of an instruction that is not one operator on its operands.
    fn compound(&mut self, arithmetic: Arithmetic) -> Result<Source, Error> {
        match arithmetic {
            Arithmetic::Set { shifted } => return self.signed_immediate(1, shifted),
            Arithmetic::LoadAddress => return self.offset_address().map(|(address, _)| address),
            _ => {}
        }
        let left = self.source()?;
        Ok(match arithmetic {
            Arithmetic::Complemented(operator) => {
                let right = self.source()?;
                let result = self.code.compute(operator, left, right);
                self.code.complement(result)
            }
            Arithmetic::WithComplement(operator) => {
                let right = self.source().map(|right| self.code.complement(right))?;
                self.code.compute(operator, left, right)
            }
            Arithmetic::Carrying { negates, addend, carry } => {
                let left = if negates { self.code.complement(left) } else { left };
                let right = match addend {
                    Addend::Register => self.source()?,
                    Addend::Immediate(sign) => self.signed_immediate(sign, false)?,
                    Addend::Fixed(number) => self.code.int(number),
                };
                self.add_with_carry(left, right, carry)
            }
            Arithmetic::SubtractCarrying => {
                let right = self.source().map(|right| self.code.complement(right))?;
                self.add_with_carry(left, right, CarryIn::One)
            }
            Arithmetic::MultiplyWords { signed, high } => {
                let product = self.on_words(Multiply, left, signed)?;
                if high { self.code.compute_with(ShiftRight { signed: false }, product, 32) } else { product }
            }
            Arithmetic::MultiplyAdd => {
                let (right, addend) = (self.source()?, self.source()?);
                let product = self.code.compute(Multiply, left, right);
                self.code.compute(Add, product, addend)
            }
            Arithmetic::DivideWords { signed, remainder: true } => {
                self.on_words(Remainder { signed }, left, signed)?
            }
            Arithmetic::DivideWords { signed, .. } => {
                // The architecture leaves the upper word undefined.
                let quotient = self.on_words(Divide { signed }, left, signed)?;
                self.code.truncate(quotient, 4)
            }
            Arithmetic::CountOnesOfWords => {
                let upper_word = self.code.compute_with(ShiftRight { signed: false }, left, 32);
                let [upper, lower] = [upper_word, left].map(|word| self.code.unary(CountOnes(4), word));
                let upper = self.code.compute_with(ShiftLeft, upper, 32);
                self.code.compute(Or, upper, lower)
            }
            Arithmetic::ExtendAndShift => {
                let (word, count) = (self.code.widen(left, 4, true), self.number_below(64)?);
                self.code.compute_with(ShiftLeft, word, count)
            }
            Arithmetic::Shift(bytes, operator) => {
                let (value, count) = (self.code.truncate(left, bytes), self.count_in_register(bytes)?);
                let shifted = self.code.compute(operator, value, count);
                self.code.truncate(shifted, bytes)
            }
            Arithmetic::ShiftAlgebraic { bytes, by_register } => {
                self.shift_algebraic(left, bytes, by_register)?
            }
            _ => left,
        })
    }

    /// Sets the target, and for an instruction with a dot, `cr0`.
    pub fn set_result(&mut self, target: Register, result: Source) {
        self.code.assign(target, result);
        self.record(target);
    }

    fn record(&mut self, target: Register) {
        if self.state.records {
            let field = self.code.register(FIELDS[0]);
            self.code.compute_into(field, Compare { bytes: 8, signed: true }, Source::Register(target), ZERO);
        }
    }

    fn signed_immediate(&mut self, sign: i64, shifted: bool) -> Result<Source, Error> {
        if let Some(Operand::Constant(constant)) = self.peek() {
            self.take();
            return self.half_of_address(constant);
        }
        let number = self.number()?.wrapping_mul(sign);
        // An upper half may be written with no sign, as in `lis r1,0x8000`, but its sign is extended.
        Ok(self.code.int(if shifted { extend(number << 16, 4) } else { number }))
    }

    /// Applies an operator to the low words of `left` and of the next operand.
    fn on_words(&mut self, operator: Operator, left: Source, signed: bool) -> Result<Source, Error> {
        let [left, right] = [left, self.source()?].map(|word| self.code.widen(word, 4, signed));
        Ok(self.code.compute(operator, left, right))
    }

    fn add_with_carry(&mut self, left: Source, right: Source, carry: CarryIn) -> Source {
        let carry_in = match carry {
            CarryIn::Zero => ZERO,
            CarryIn::One => self.code.int(1),
            CarryIn::Last => self.code.value_of(CARRY),
        };
        let partial = self.code.compute(Add, left, right);
        let sum = self.code.sum(partial, carry_in);
        let first = self.code.compute(FlagsOfSum(8), left, right);
        let second = self.code.compute(FlagsOfSum(8), partial, carry_in);
        let either = self.code.compute(Or, first, second);
        let carries = self.code.has_flag(either, Flag::CARRY, true);
        self.set_carry(carries);
        sum
    }

    fn set_carry(&mut self, condition: Source) {
        let carry = self.code.register(CARRY);
        self.code.compute_into(carry, OnlyIf(true), condition, self.code.int(1));
    }

    /// A count has one bit more than the size needs, so that a shift can clear the whole value.
    fn count_in_register(&mut self, bytes: u8) -> Result<Source, Error> {
        self.source().map(|count| self.code.compute_with(And, count, 16 * i64::from(bytes) - 1))
    }

    /// The carry says that a negative number lost a 1, so that adding it rounds towards zero.
    fn shift_algebraic(&mut self, value: Source, bytes: u8, by_register: bool) -> Result<Source, Error> {
        let count = match by_register {
            true => self.count_in_register(bytes)?,
            false => self.number_below(8 * i64::from(bytes)).map(|count| self.code.int(count))?,
        };
        let value = self.code.widen(value, bytes, true);
        let result = self.code.compute(ShiftRight { signed: true }, value, count);
        let restored = self.code.compute(ShiftLeft, result, count);
        let lost_ones = self.code.compute(Equal(false), restored, value);
        let is_negative = self.code.compute(Less(true), value, ZERO);
        let carries = self.code.compute(Both, lost_ones, is_negative);
        self.set_carry(carries);
        Ok(result)
    }
}
