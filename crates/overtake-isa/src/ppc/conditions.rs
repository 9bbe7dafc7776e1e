//! The condition register: comparisons, and the instructions that use or combine its bits.
//!
//! Each of its eight fields is a register of its own, with the bits less, greater, equal and summary overflow,
//! from high to low. So a dependency passes through a field, and not to the other fields.

use super::operands::{FIELDS, Lowering};
use crate::micro_op::{Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_program::term::Operator::{self, *};
use overtake_program::term::{Flag, Term};

/// The kinds of instruction, with their operands.
#[derive(Clone, Copy)]
pub(super) enum Condition {
    /// `field,rA,rB` or `field,rA,k`. With no size of its own, an operand after the field gives it.
    Comparison { bytes: Option<u8>, signed: bool },
    /// `rD,rA,rB,bit`, unless the bit is given here: `rA` if it is set, and else `rB`.
    Select(Option<i64>),
    /// `rD,field`: -1 for less, 1 for greater, and else 0.
    SignOfField,
    /// `bit,bit,bit`: an operator on whether each of two bits is as given.
    Logic(Operator, [bool; 2]),
    /// `bit,bit`: whether the second is as given.
    CopyBit(bool),
    /// `bit`
    SetBit(bool),
    /// `field,field`
    CopyField,
    /// `rD` or `rD,fields`
    MoveFromFields,
    /// `rS` or `fields,rS`
    MoveToFields,
}

/// One bit of the condition register.
#[derive(Clone, Copy)]
pub(super) struct Bit {
    pub field: Register,
    pub flag: i64,
}

impl Lowering<'_, '_, '_> {
    pub fn condition(&mut self, condition: Condition) -> Result<(), Error> {
        match condition {
            Condition::Comparison { bytes, signed } => self.compare(bytes, signed)?,
            Condition::Select(number) => {
                let (target, then, otherwise) = (self.register()?, self.source_or_zero()?, self.source()?);
                let bit = if let Some(number) = number { self.numbered_bit(number) } else { self.bit()? };
                let is_set = self.bit_is(bit, true);
                let chosen = self.code.select(is_set, then, otherwise);
                self.code.assign(target, chosen);
            }
            Condition::SignOfField => {
                let (target, field) = (self.register()?, self.field()?);
                let [is_less, is_greater] =
                    [Flag::LESS, Flag::GREATER].map(|flag| self.bit_is(Bit { field, flag }, true));
                let (negative, positive) =
                    (self.code.number_if(is_less, -1), self.code.number_if(is_greater, 1));
                self.code.compute_into(target, Or, negative, positive);
            }
            Condition::Logic(operator, [left_is, right_is]) => {
                let (target, left, right) = (self.bit()?, self.bit()?, self.bit()?);
                let (left, right) = (self.bit_is(left, left_is), self.bit_is(right, right_is));
                let result = self.code.compute(operator, left, right);
                self.set_bit(target, result);
            }
            Condition::CopyBit(wanted) => {
                let (target, source) = (self.bit()?, self.bit()?);
                let result = self.bit_is(source, wanted);
                self.set_bit(target, result);
            }
            Condition::SetBit(truth) => {
                let target = self.bit()?;
                self.set_bit(target, Source::Constant(Term::bool(truth)));
            }
            Condition::CopyField => {
                let (target, source) = (self.field()?, self.field()?);
                self.code.assign(target, Source::Register(source));
            }
            Condition::MoveFromFields => self.move_from_fields()?,
            Condition::MoveToFields => self.move_to_fields()?,
        }
        Ok(())
    }

    /// Takes the number of a bit, from 0 for the first of `cr0` to 31.
    pub fn bit(&mut self) -> Result<Bit, Error> {
        self.number_below(32).map(|number| self.numbered_bit(number))
    }

    fn numbered_bit(&mut self, number: i64) -> Bit {
        Bit { field: self.code.register(FIELDS[number as usize / 4]), flag: Flag::LESS >> (number % 4) }
    }

    pub fn bit_is(&mut self, bit: Bit, wanted: bool) -> Source {
        self.code.has_flag(Source::Register(bit.field), bit.flag, wanted)
    }

    fn set_bit(&mut self, Bit { field, flag }: Bit, condition: Source) {
        let bit = self.code.number_if(condition, flag);
        let others = self.code.compute_with(Clear, Source::Register(field), flag | Flag::unknown(flag));
        self.code.compute_into(field, Or, others, bit);
    }

    fn compare(&mut self, bytes: Option<u8>, signed: bool) -> Result<(), Error> {
        let field = self.optional_field(2)?;
        let bytes = match bytes {
            Some(bytes) => bytes,
            None => 4 << self.number_below(2)?,
        };
        let left = self.source()?;
        let right = if self.mnemonic().ends_with('i') {
            // A logical comparison has 16 bits with no sign, which an assembler lets one write as negative.
            let number = self.number()?;
            self.code.int(if !signed && number < 0 { number & 0xffff } else { number })
        } else {
            self.source()?
        };
        self.code.compute_into(field, Compare { bytes, signed }, left, right);
        Ok(())
    }

    fn move_from_fields(&mut self) -> Result<(), Error> {
        let target = self.register()?;
        let mask = if self.operands_left() > 0 { self.number_below(256)? } else { 0xff };
        let mut word = ZERO;
        for (name, shift) in chosen_fields(mask) {
            let field = self.code.value_of(name);
            // This is a fault if the field compares the addresses of two locations, which have no order.
            let is_ordered = self.code.has_flag(field, Flag::LESS | Flag::GREATER, true);
            let part = self.code.temporary();
            let checked = self.code.compute_into(part, After, field, is_ordered);
            let placed = self.code.compute_into(part, ShiftLeft, checked, self.code.int(shift));
            word = self.code.compute_into(part, Or, word, placed);
        }
        self.code.assign(target, word);
        Ok(())
    }

    fn move_to_fields(&mut self) -> Result<(), Error> {
        let mask = if self.operands_left() > 1 { self.number_below(256)? } else { 0xff };
        let word = self.source()?;
        for (name, shift) in chosen_fields(mask) {
            let field = self.code.register(name);
            let shifted =
                self.code.compute_into(field, ShiftRight { signed: false }, word, self.code.int(shift));
            self.code.compute_into(field, And, shifted, self.code.int(0xf));
        }
        Ok(())
    }
}

/// The fields that a mask of eight bits chooses, each with where it lies in the word.
fn chosen_fields(mask: i64) -> impl Iterator<Item = (&'static str, i64)> {
    let from_the_low_end = FIELDS.into_iter().rev().zip(0..);
    from_the_low_end.filter(move |(_, place)| mask >> place & 1 == 1).map(|(name, place)| (name, 4 * place))
}
