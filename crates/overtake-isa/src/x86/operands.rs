//! Reading and writing the operands of one x86 instruction.

use crate::assembler::Assembler;
use crate::micro_op::{Access, Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::{self, Address, Instruction, Operand, Part};
use overtake_program::barrier::SYNC;
use overtake_program::term::Operator::{Clear, Multiply, Or, ReplaceLow, ShiftLeft, ShiftRight};
use overtake_program::term::truncate;

/// What differs between 32 and 64 bits.
#[derive(Clone, Copy)]
pub(super) struct Variant {
    /// The size of a whole register.
    pub word: u8,
    pub has_target_last: bool,
    /// The names of the registers that some instructions use without naming them.
    pub accumulator: &'static str,
    pub base: &'static str,
    pub count: &'static str,
    pub data: &'static str,
    pub stack_pointer: &'static str,
    pub frame_pointer: &'static str,
}

impl Variant {
    /// The size of an operand that is a register.
    pub fn size_of(&self, operand: &Operand) -> Option<u8> {
        let Operand::Register(register) = operand else { return None };
        Some(match register.part {
            Part::Whole => self.word,
            Part::Low32 => 4,
            Part::Low16 => 2,
            Part::Low8 | Part::High8 => 1,
        })
    }
}

/// Where an instruction reads or writes a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holder {
    /// The low bytes of a register.
    Register(Register),
    /// The second byte of a register, as `%ah`.
    SecondByte(Register),
    /// Memory, at this address.
    Memory(Source),
}

/// One instruction on its way to micro-operations.
pub(super) struct Lowering<'c, 'm, 'a> {
    pub code: &'c mut Assembler<'m, 'a>,
    pub instruction: &'a Instruction,
    pub variant: Variant,
    /// The size of its operands. A value may have anything above that size until it is written.
    pub bytes: u8,
}

impl<'a> Lowering<'_, '_, 'a> {
    #[cold]
    pub fn misfit(&self) -> Error {
        self.code.error(format!("`{}` cannot take these operands", self.instruction.mnemonic))
    }

    pub fn bits_per_value(&self) -> i64 {
        8 * i64::from(self.bytes)
    }

    /// A register that the instruction uses without naming it.
    pub fn implicit(&mut self, name: &'static str) -> Holder {
        Holder::Register(self.code.register(name))
    }

    pub fn holder(&mut self, operand: &'a Operand) -> Result<Holder, Error> {
        match operand {
            Operand::Register(register) if register.part == Part::High8 => {
                Ok(Holder::SecondByte(self.code.register(&register.name)))
            }
            Operand::Register(register) => Ok(Holder::Register(self.code.register(&register.name))),
            _ => self.address(operand).map(Holder::Memory),
        }
    }

    /// The value of an operand.
    pub fn read(&mut self, operand: &'a Operand) -> Result<Source, Error> {
        match operand {
            Operand::Immediate(number) => Ok(self.code.int(*number)),
            Operand::Constant(constant) if constant.relocation.is_empty() => self.code.constant(constant),
            // This entry of the global offset table holds the address of the location.
            Operand::Address(address) if address.displacement.relocation == "@GOTPCREL" => {
                self.code.constant(&address.displacement)
            }
            _ => {
                let value = self.holder(operand).map(|holder| self.get(holder))?;
                // herd7 takes a register that is narrower than its instruction.
                let narrower = self.variant.size_of(operand).filter(|&bytes| bytes < self.bytes);
                Ok(narrower.map_or(value, |bytes| self.code.truncate(value, bytes)))
            }
        }
    }

    pub fn write(&mut self, operand: &'a Operand, value: Source) -> Result<(), Error> {
        self.holder(operand).map(|holder| self.put(holder, value))
    }

    pub fn get(&mut self, holder: Holder) -> Source {
        match holder {
            Holder::Register(register) => Source::Register(register),
            Holder::SecondByte(register) => {
                self.code.compute_with(ShiftRight { signed: false }, Source::Register(register), 8)
            }
            Holder::Memory(address) => {
                let value = self.code.temporary();
                self.code.load(Access::plain(self.bytes), value, address);
                Source::Register(value)
            }
        }
    }

    /// Writes a value. In a register, a byte or two leave the rest as it is, and four clear it.
    pub fn put(&mut self, holder: Holder, value: Source) {
        let (register, shift) = match holder {
            Holder::Memory(address) => return self.code.store(Access::plain(self.bytes), address, value),
            Holder::Register(register) => (register, 0),
            Holder::SecondByte(register) => (register, 8),
        };
        let value = self.code.truncate(value, self.bytes);
        let rest_is_zero = shift == 0 && self.code.width(Source::Register(register)) <= self.bytes;
        if self.bytes >= 4 || rest_is_zero {
            return self.code.assign(register, value);
        }
        if shift == 0 {
            self.code.compute_into(register, ReplaceLow(self.bytes), Source::Register(register), value);
            return;
        }
        let part = self.code.compute_with(ShiftLeft, value, shift);
        let rest =
            self.code.compute_with(Clear, Source::Register(register), truncate(-1, self.bytes) << shift);
        self.code.compute_into(register, Or, rest, part);
    }

    /// Writes what `change` makes of the value in `holder`, and gives the old value. With `lock`, that is one
    /// step between two full barriers.
    pub fn modify(
        &mut self,
        holder: Holder,
        change: impl FnOnce(&mut Lowering<'_, '_, 'a>, Source) -> Source,
    ) -> Source {
        if let (Holder::Memory(address), true) = (holder, self.instruction.locked) {
            return self.modify_atomically(address, change);
        }
        let value = self.get(holder);
        let old = self.code.copy(value);
        let new = change(self, old);
        self.put(holder, new);
        old
    }

    pub fn modify_atomically(
        &mut self,
        address: Source,
        change: impl FnOnce(&mut Lowering<'_, '_, 'a>, Source) -> Source,
    ) -> Source {
        let Lowering { instruction, variant, bytes, .. } = *self;
        self.order_update();
        let change = |code: &mut Assembler<'_, 'a>, [old]: [Source; 1]| {
            [change(&mut Lowering { code, instruction, variant, bytes }, old)]
        };
        let [old] = self.code.update(Access::plain(bytes), address, change);
        self.order_update();
        old
    }

    pub fn order_update(&mut self) {
        if self.code.setup.conventions.updates_need_syncs {
            self.code.barrier(&SYNC);
        }
    }

    /// A value as a distance to add to an address. A register of 32 bits holds a negative one with no sign.
    pub fn as_distance(&mut self, value: Source) -> Source {
        self.code.widen(value, self.variant.word, true)
    }

    pub fn address(&mut self, operand: &'a Operand) -> Result<Source, Error> {
        match operand {
            Operand::Location(name) => self.code.location(name),
            Operand::Indirect(base, offset) => {
                let base = self.part_of_address(base)?;
                Ok(self.code.sum(base, self.code.int(*offset)))
            }
            Operand::Address(address) if address.displacement.relocation.is_empty() => self.sum_of(address),
            _ => Err(self.misfit()),
        }
    }

    fn sum_of(&mut self, Address { displacement, base, index }: &'a Address) -> Result<Source, Error> {
        // In `x(%rip)` the assembler takes off what the processor adds, so the address is that of `x`.
        let base = base.as_ref().filter(|base| base.name != "rip" || displacement.symbol.is_none());
        let mut sum = base.map_or(Ok(ZERO), |base| self.part_of_address(base))?;
        if let Some((index, scale)) = index {
            let index = self.part_of_address(index)?;
            let scaled =
                if *scale == 1 { index } else { self.code.compute_with(Multiply, index, (*scale).into()) };
            sum = self.code.sum(sum, scaled);
        }
        let displacement = self.code.constant(displacement)?;
        Ok(self.code.sum(sum, displacement))
    }

    fn part_of_address(&mut self, register: &'a machine::Register) -> Result<Source, Error> {
        if register.name == "rip" {
            return Err(self.code.error("an address from `%rip` needs a location, as in `x(%rip)`"));
        }
        Ok(self.code.value_of(&register.name))
    }
}
