//! The instructions that compute a register or the flags.

use super::operands::Lowering;
use crate::arm_family::bits::{Field, Reversal, Shift};
use crate::arm_family::flags::{self, Sum};
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::{Operand, Register};
use overtake_program::term::Operator::{self, *};

/// How an instruction makes the value of its first operand from the others.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Move,
    /// Sixteen bits, with zeros round them.
    MoveWide {
        is_inverted: bool,
    },
    /// Sixteen bits, with the register's own round them.
    MoveKeeping,
    AddressOf,
    PageOf,
    Adds {
        kind: Sum,
        sets_flags: bool,
    },
    /// The same, with 0 as the first term.
    Negates {
        kind: Sum,
        sets_flags: bool,
    },
    /// `inverts` is of the last operand.
    Logic {
        operator: Operator,
        inverts: bool,
        sets_flags: bool,
    },
    Complement,
    Magnitude,
    /// Adds a product to 0 or to a last operand, or subtracts it. If it `widens` its factors, that has their sign.
    Product {
        operator: Operator,
        accumulates: bool,
        widens: Option<bool>,
    },
    HighProduct {
        signed: bool,
    },
    Quotient {
        signed: bool,
    },
    Shifts(Shift),
    /// The bits from some place in two registers that lie side by side.
    ExtractFromPair,
    Extends {
        bytes: u8,
        signed: bool,
    },
    /// Moves a field to the low end.
    FromField(FieldMove),
    /// Moves the low bits to a field.
    IntoField(FieldMove),
    /// One of those two, as its numbers say.
    EitherField(FieldMove),
    ClearField,
    CountZeros,
    /// How many bits after the sign are the same as it.
    CountSigns,
    Reverses(Reversal),
    Selects(Selection, Adjustment),
}

/// What goes above a field that is moved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FieldMove {
    Unsigned,
    Signed,
    /// What was there, and that stays below it too.
    Keeping,
}

/// What a condition chooses between.
#[derive(Clone, Copy)]
pub(super) enum Selection {
    /// One register, or else another adjusted.
    Two,
    /// A register adjusted, or else as it is.
    One,
    Zero,
}

#[derive(Clone, Copy)]
pub(super) enum Adjustment {
    None,
    Increment,
    Invert,
    Negate,
}

/// An instruction that only sets the flags.
#[derive(Clone, Copy)]
pub(super) enum Comparison {
    Always(Sum),
    /// Unless a condition holds, the flags are given as a number.
    Conditional(Sum),
    Bits,
}

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn arithmetic(&mut self, arithmetic: Arithmetic) -> Result<(), Error> {
        let target = self.first_register()?;
        let result = self.result(arithmetic, target)?;
        self.write(target, result);
        Ok(())
    }

    fn result(&mut self, arithmetic: Arithmetic, target: &'a Register) -> Result<Source, Error> {
        let bytes = self.state.bytes;
        Ok(match arithmetic {
            Arithmetic::Move => self.flexible_operand()?,
            Arithmetic::MoveWide { is_inverted } => {
                let (number, field) = self.wide_number()?;
                self.code.int(if is_inverted { !(number << field.lowest) } else { number << field.lowest })
            }
            Arithmetic::MoveKeeping => {
                let ((number, field), old) = (self.wide_number()?, self.read(target));
                field.insert(self.code, old, self.code.int(number))
            }
            Arithmetic::AddressOf => self.symbol()?,
            Arithmetic::PageOf => self.symbol().map(|_| ZERO)?,
            Arithmetic::Adds { kind, sets_flags } => {
                self.source().and_then(|left| self.add(kind, sets_flags, left))?
            }
            Arithmetic::Negates { kind, sets_flags } => self.add(kind, sets_flags, ZERO)?,
            Arithmetic::Logic { operator, inverts, sets_flags } => {
                let (left, right) = (self.source()?, self.flexible_operand()?);
                let right = if inverts { self.code.complement(right) } else { right };
                let result = self.code.compute(operator, left, right);
                if sets_flags {
                    let word = flags::of_result(self.code, bytes, result);
                    flags::set_all(self.code, word);
                }
                result
            }
            Arithmetic::Complement => self.flexible_operand().map(|value| self.code.complement(value))?,
            Arithmetic::Magnitude => {
                let value = self.source()?;
                let signs = Shift::SignedRight.apply(self.code, bytes, value, self.code.int(self.bits() - 1));
                let flipped = self.code.compute(Xor, value, signs);
                self.code.compute(Subtract, flipped, signs)
            }
            Arithmetic::Product { operator, accumulates, widens } => {
                let (left, right) = (self.factor(widens)?, self.factor(widens)?);
                let (product, start) = (
                    self.code.compute(Multiply, left, right),
                    if accumulates { self.source()? } else { ZERO },
                );
                self.code.compute(operator, start, product)
            }
            Arithmetic::HighProduct { signed } => {
                let (left, right) = (self.source()?, self.source()?);
                self.code.compute(MultiplyHigh { signed }, left, right)
            }
            Arithmetic::Quotient { signed } => {
                let [left, right] =
                    [self.source()?, self.source()?].map(|value| self.code.widen(value, bytes, signed));
                self.code.divide(Divide { signed }, left, right, ZERO)
            }
            Arithmetic::Shifts(shift) => {
                let (value, count) = (self.source()?, self.count()?);
                shift.apply(self.code, bytes, value, count)
            }
            Arithmetic::ExtractFromPair => {
                let (high, low, lowest) = (self.source()?, self.source()?, self.number_below(self.bits())?);
                let high = self.code.compute_with(ShiftLeft, high, self.bits() - lowest);
                let low = Shift::Right.apply(self.code, bytes, low, self.code.int(lowest));
                self.code.compute(Or, high, low)
            }
            Arithmetic::Extends { bytes, signed } => {
                self.any_source().map(|(value, _)| self.code.widen(value, bytes, signed))?
            }
            Arithmetic::FromField(how) | Arithmetic::IntoField(how) => {
                let (value, field) = (self.source()?, self.arm_field(bytes)?);
                let is_source = matches!(arithmetic, Arithmetic::FromField(_));
                let [from, to] =
                    if is_source { [field, field.at_bottom()] } else { [field.at_bottom(), field] };
                self.move_field(how, target, value, [from, to])
            }
            Arithmetic::EitherField(how) => {
                let (value, fields) = (self.source()?, self.rotation_and_top()?);
                self.move_field(how, target, value, fields)
            }
            Arithmetic::ClearField => {
                let (field, old) = (self.arm_field(bytes)?, self.read(target));
                field.insert(self.code, old, ZERO)
            }
            Arithmetic::CountZeros => {
                self.source().map(|value| self.code.unary(LeadingZeros(bytes), value))?
            }
            Arithmetic::CountSigns => {
                let value = self.source()?;
                let shifted = Shift::SignedRight.apply(self.code, bytes, value, self.code.int(1));
                let changes = self.code.compute(Xor, value, shifted);
                let same = self.code.unary(LeadingZeros(bytes), changes);
                self.code.compute_with(Subtract, same, 1)
            }
            Arithmetic::Reverses(reversal) => {
                self.source().map(|value| reversal.apply(self.code, bytes, value))?
            }
            Arithmetic::Selects(selection, adjustment) => self.select(selection, adjustment)?,
        })
    }

    pub(super) fn compare(&mut self, comparison: Comparison) -> Result<(), Error> {
        let left = self.first_register().map(|register| self.read(register))?;
        let (right, bytes) = (self.flexible_operand()?, self.state.bytes);
        let word = match comparison {
            Comparison::Always(kind) => flags::of_sum(self.code, kind, bytes, [left, right]),
            Comparison::Conditional(kind) => {
                let (given, holds) = (flags::of_number(self.number_below(16)?), self.arm_condition()?);
                let compared = flags::of_sum(self.code, kind, bytes, [left, right]);
                self.code.pick(holds, compared, self.code.int(given))
            }
            Comparison::Bits => {
                let both = self.code.compute(And, left, right);
                flags::of_result(self.code, bytes, both)
            }
        };
        flags::set_all(self.code, word);
        Ok(())
    }

    fn bits(&self) -> i64 {
        8 * i64::from(self.state.bytes)
    }

    fn add(&mut self, kind: Sum, sets_flags: bool, left: Source) -> Result<Source, Error> {
        let right = self.flexible_operand()?;
        let result = flags::sum(self.code, kind, left, right);
        if sets_flags {
            let word = flags::of_sum(self.code, kind, self.state.bytes, [left, right]);
            flags::set_all(self.code, word);
        }
        Ok(result)
    }

    /// Takes 16 bits and perhaps a shift, and gives them with the field that they go to.
    fn wide_number(&mut self) -> Result<(i64, Field), Error> {
        let number = self.number_below(1 << 16)?;
        let lowest = match self.take() {
            None => Some(0),
            Some(Operand::Shift(shift)) if shift.kind == "lsl" => {
                (0..self.bits()).step_by(16).find(|&count| shift.amount == Some(Operand::Immediate(count)))
            }
            Some(_) => None,
        };
        Ok((
            number,
            Field { lowest: lowest.ok_or_else(|| self.expected("`LSL` by a multiple of 16"))?, width: 16 },
        ))
    }

    /// Takes a location, and gives its address.
    fn symbol(&mut self) -> Result<Source, Error> {
        match self.take() {
            Some(Operand::Word(name)) => self.code.location(name),
            Some(Operand::Constant(constant)) if matches!(constant.relocation.as_str(), "" | ":got:") => {
                self.code.constant(constant)
            }
            _ => Err(self.expected("a location")),
        }
    }

    fn factor(&mut self, widens: Option<bool>) -> Result<Source, Error> {
        let Some(signed) = widens else { return self.source() };
        let word = self.sized_register(4).map(|register| self.read(register))?;
        Ok(self.code.widen(word, 4, signed))
    }

    /// Takes the count of a shift. Only the low bits of a register count.
    fn count(&mut self) -> Result<Source, Error> {
        match self.peek() {
            Some(Operand::Immediate(_)) => self.number_below(self.bits()).map(|count| self.code.int(count)),
            _ => self.source().map(|count| self.code.compute_with(And, count, self.bits() - 1)),
        }
    }

    /// Takes the two numbers of `ubfm`, and gives the field that is moved, and where it goes.
    fn rotation_and_top(&mut self) -> Result<[Field; 2], Error> {
        let (rotation, top) = (self.number_below(self.bits())?, self.number_below(self.bits())?);
        let (from, to) = (
            Field { lowest: rotation, width: top + 1 - rotation },
            Field { lowest: self.bits() - rotation, width: top + 1 },
        );
        Ok(if top >= rotation { [from, from.at_bottom()] } else { [to.at_bottom(), to] })
    }

    fn move_field(
        &mut self,
        how: FieldMove,
        target: &'a Register,
        value: Source,
        [from, to]: [Field; 2],
    ) -> Source {
        let bits = from.extract(self.code, value, how == FieldMove::Signed);
        if how != FieldMove::Keeping {
            return self.code.compute_with(ShiftLeft, bits, to.lowest);
        }
        let old = self.read(target);
        to.insert(self.code, old, bits)
    }

    fn select(&mut self, selection: Selection, adjustment: Adjustment) -> Result<Source, Error> {
        let [plain, other] = match selection {
            Selection::Two => [self.source()?, self.source()?],
            Selection::One => [self.source()?; 2],
            Selection::Zero => [ZERO; 2],
        };
        let adjusted = match adjustment {
            Adjustment::None => other,
            Adjustment::Increment => self.code.compute_with(Add, other, 1),
            Adjustment::Invert => self.code.complement(other),
            Adjustment::Negate => self.code.compute(Subtract, ZERO, other),
        };
        let holds = self.arm_condition()?;
        Ok(match selection {
            Selection::Two => self.code.pick(holds, plain, adjusted),
            Selection::One | Selection::Zero => self.code.pick(holds, adjusted, plain),
        })
    }
}
