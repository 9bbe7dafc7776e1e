//! Moves, exchanges and the stack.

use super::flags::Condition;
use super::operands::{Holder, Lowering};
use crate::assembler::Assembler;
use crate::micro_op::{Access, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::operation::Kind;
use overtake_program::term::Flag;
use overtake_program::term::Operator::{Add, Clear, FlagsOfDifference, Or, ShiftRight};

/// The kinds of instruction that move values.
#[derive(Clone, Copy)]
pub(super) enum Transfer {
    Copy,
    /// Copies a narrower value. If its size is not given, it is that of its register.
    Widen {
        from: Option<u8>,
        signed: bool,
    },
    /// Extends the sign of the accumulator's lower half, to this size.
    WidenAccumulator(u8),
    /// Fills the data register with the sign of the accumulator, both of this size.
    SpreadSign(u8),
    LoadAddress,
    /// Writes 1 if the condition holds, and else 0.
    SetIf(Condition),
    CopyIf(Condition),
    Push,
    Pop,
    Leave,
    Exchange,
    ExchangeAdd,
    CompareExchange,
    /// The same for two words of this size.
    CompareExchangePair(u8),
}

impl<'a> Lowering<'_, '_, 'a> {
    pub fn transfer(&mut self, transfer: Transfer, operands: &[&'a Operand]) -> Result<(), Error> {
        use Operand::Register;
        match (transfer, operands) {
            (Transfer::Copy, [target, source]) => {
                let value = self.read(source)?;
                self.write(target, value)?;
            }
            (Transfer::Widen { from, signed }, [target @ Register(_), source]) => {
                let from = from.or(self.variant.size_of(source)).ok_or_else(|| self.misfit())?;
                let to = std::mem::replace(&mut self.bytes, from);
                let value = self.read(source).map(|value| self.code.widen(value, from, signed))?;
                self.bytes = to;
                self.write(target, value)?;
            }
            (Transfer::WidenAccumulator(bytes), []) => {
                self.bytes = bytes;
                let accumulator = self.implicit(self.variant.accumulator);
                self.modify(accumulator, |this, old| this.code.widen(old, bytes / 2, true));
            }
            (Transfer::SpreadSign(bytes), []) => {
                self.bytes = bytes;
                let (value, data) =
                    (self.code.value_of(self.variant.accumulator), self.implicit(self.variant.data));
                let sign = self.sign_of(value);
                self.put(data, sign);
            }
            (Transfer::LoadAddress, [target @ Register(_), source]) => {
                let address = self.address(source)?;
                self.write(target, address)?;
            }
            (Transfer::SetIf(condition), [target]) => {
                self.bytes = self.variant.size_of(target).unwrap_or(1);
                let holds = self.holds(condition);
                let bit = self.code.number_if(holds, 1);
                self.write(target, bit)?;
            }
            (Transfer::CopyIf(condition), [target @ Register(_), source]) => {
                // The source is read, and the target written, whether or not the condition holds.
                let (target, new, holds) = (self.holder(target)?, self.read(source)?, self.holds(condition));
                self.modify(target, |this, old| this.code.select(holds, new, old));
            }
            (Transfer::Push, [source]) => {
                let value = self.read(source)?;
                let top = self.moved_stack_pointer(-1);
                self.put(Holder::Memory(top), value);
                self.set_stack_pointer(top);
            }
            (Transfer::Pop, [target]) => {
                let value = self.pop();
                self.write(target, value)?;
            }
            (Transfer::Leave, []) => {
                let frame_pointer = self.implicit(self.variant.frame_pointer);
                let frame = self.get(frame_pointer);
                self.set_stack_pointer(frame);
                let saved = self.pop();
                self.put(frame_pointer, saved);
            }
            (Transfer::Exchange, [register @ Register(_), other] | [other, register @ Register(_)]) => {
                self.exchange(register, other)?;
            }
            (Transfer::ExchangeAdd, [target, register @ Register(_)]) if target != register => {
                let (target, addend) = (self.holder(target)?, self.read(register)?);
                let old = self.modify(target, |this, old| this.with_flags(Add, old, addend));
                self.write(register, old)?;
            }
            // herd7 writes the memory operand first in both syntaxes.
            (Transfer::CompareExchange, [target, source @ Register(_)] | [source @ Register(_), target])
                if target.is_memory() =>
            {
                self.compare_exchange(target, source)?;
            }
            (Transfer::CompareExchangePair(bytes), [target])
                if target.is_memory() && bytes <= self.variant.word =>
            {
                self.bytes = bytes;
                self.compare_exchange_pair(target)?;
            }
            _ => return Err(self.misfit()),
        }
        Ok(())
    }

    /// All ones if a value is negative, and else 0.
    pub fn sign_of(&mut self, value: Source) -> Source {
        let whole = self.code.widen(value, self.bytes, true);
        self.code.compute_with(ShiftRight { signed: true }, whole, 63)
    }

    fn moved_stack_pointer(&mut self, values: i64) -> Source {
        let pointer = self.code.value_of(self.variant.stack_pointer);
        self.code.compute_with(Add, pointer, values * i64::from(self.bytes))
    }

    fn set_stack_pointer(&mut self, address: Source) {
        let pointer = self.code.register(self.variant.stack_pointer);
        self.code.assign(pointer, address);
    }

    fn pop(&mut self) -> Source {
        let top = self.code.value_of(self.variant.stack_pointer);
        let (value, above) = (self.get(Holder::Memory(top)), self.moved_stack_pointer(1));
        self.set_stack_pointer(above);
        value
    }

    fn exchange(&mut self, register: &'a Operand, other: &'a Operand) -> Result<(), Error> {
        // `xchg %ax,%ax` is padding.
        if register == other && self.bytes != 4 {
            return Ok(());
        }
        let (other, new) = (self.holder(other)?, self.read(register)?);
        let old = match other {
            // With memory it is locked, whether or not it says so.
            Holder::Memory(address) => self.modify_atomically(address, |_, _| new),
            _ => self.modify(other, |_, _| new),
        };
        self.write(register, old)
    }

    /// It always writes, as the hardware does: the old value if the comparison fails.
    fn compare_exchange(&mut self, target: &'a Operand, source: &'a Operand) -> Result<(), Error> {
        let (target, new) = (self.holder(target)?, self.read(source)?);
        let accumulator = self.code.register(self.variant.accumulator);
        let expected = Source::Register(accumulator);
        let old = self.modify(target, |this, old| {
            let flags = this.code.compute(FlagsOfDifference(this.bytes), expected, old);
            this.set_all_flags(flags);
            let is_equal = this.flag_is(Flag::ZERO, true);
            this.code.select(is_equal, new, old)
        });
        // Only a failure writes the accumulator. That shows only where a write would clear its upper half.
        if self.bytes == 4 && self.variant.word == 8 && self.code.width(expected) > 4 {
            let is_equal = self.flag_is(Flag::ZERO, true);
            let result = self.code.select(is_equal, expected, old);
            self.code.assign(accumulator, result);
        } else {
            self.put(Holder::Register(accumulator), old);
        }
        Ok(())
    }

    /// Compares two words with the accumulator and the data register, and if they are equal writes the base and the count
    /// register. It sets only the zero flag.
    fn compare_exchange_pair(&mut self, target: &'a Operand) -> Result<(), Error> {
        let (address, access, variant) = (self.address(target)?, Access::plain(self.bytes), self.variant);
        let registers = [variant.accumulator, variant.data].map(|name| self.code.register(name));
        let expected = registers.map(|register| self.code.truncate(Source::Register(register), access.bytes));
        let new = [variant.base, variant.count].map(|name| self.code.value_of(name));
        let mut is_equal = ZERO;
        let mut change = |code: &mut Assembler, old: [Source; 2]| {
            is_equal = code.are_equal(old, expected);
            [0, 1].map(|word| code.select(is_equal, new[word], old[word]))
        };
        let old = if self.instruction.locked {
            self.order_update();
            let old = self.code.update(access, address, change);
            self.order_update();
            old
        } else {
            let old = [(); 2].map(|()| self.code.temporary());
            self.code.read(Kind::Read, access, old, address);
            let written = change(self.code, old.map(Source::Register));
            self.code.issue_words(Kind::Write, access, address, written);
            old.map(Source::Register)
        };
        for (register, old) in registers.into_iter().zip(old) {
            let is_narrow = access.bytes < variant.word;
            let result =
                if is_narrow { self.code.select(is_equal, Source::Register(register), old) } else { old };
            self.code.assign(register, result);
        }
        let flags = self.word_of(Flag::ZERO);
        let others = self.code.compute_with(Clear, flags, Flag::ZERO);
        let zero = self.code.number_if(is_equal, Flag::ZERO);
        let flags = self.code.compute(Or, others, zero);
        self.set_group(Flag::ZERO, flags);
        Ok(())
    }
}
