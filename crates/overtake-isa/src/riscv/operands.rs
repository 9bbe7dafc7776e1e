//! The registers, numbers and addresses of a RISC-V instruction.

use crate::cursor::Cursor;
use crate::micro_op::{Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::{self, Constant, Operand};
use overtake_program::operation::Annotations;

pub(super) const ZERO_REGISTER: &str = "x0";

/// It keeps what the suffix of the mnemonic says of order.
pub(super) type Lowering<'c, 'm, 'a> = Cursor<'c, 'm, 'a, Annotations>;

impl<'a> Lowering<'_, '_, 'a> {
    fn register(&mut self) -> Result<&'a machine::Register, Error> {
        self.take().and_then(Operand::as_register).ok_or_else(|| self.expected("a register"))
    }

    fn read(&mut self, register: &'a machine::Register) -> Source {
        if register.name == ZERO_REGISTER { ZERO } else { self.code.value_of(&register.name) }
    }

    pub(super) fn source(&mut self) -> Result<Source, Error> {
        self.register().map(|register| self.read(register))
    }

    /// Takes a register that is to be set.
    pub(super) fn target(&mut self) -> Result<Register, Error> {
        let name = &self.register()?.name;
        Ok(if name == ZERO_REGISTER { self.code.temporary() } else { self.code.register(name) })
    }

    /// Takes a register, a number, or the low part of an address.
    pub(super) fn value(&mut self) -> Result<Source, Error> {
        match self.take() {
            Some(Operand::Register(register)) => Ok(self.read(register)),
            Some(Operand::Immediate(number)) => Ok(self.code.int(*number)),
            Some(Operand::Constant(constant)) => self.part_of_address(constant, ["%pcrel_lo", "%lo"]),
            _ => Err(self.expected("a register or a number")),
        }
    }

    /// Code adds the two parts of an address, and an address here is a symbol. So one part is all of it, and the
    /// other is 0. `%pcrel_lo` names a label and not the location, so there the high part is all.
    pub(super) fn part_of_address(
        &mut self,
        constant: &Constant,
        [nothing, all]: [&str; 2],
    ) -> Result<Source, Error> {
        match constant.relocation.as_str() {
            part if part == nothing => Ok(ZERO),
            part if part == all => self.code.constant(constant),
            _ => Err(self.expected(&format!("a number, `{nothing}(x)` or `{all}(x)`"))),
        }
    }

    /// Takes `x` or `x+4`, and gives that address.
    pub(super) fn symbol(&mut self) -> Result<Source, Error> {
        match self.take() {
            Some(Operand::Word(name)) => self.code.location(name),
            Some(Operand::Constant(constant)) if constant.relocation.is_empty() => {
                self.code.constant(constant)
            }
            _ => Err(self.expected("a location")),
        }
    }

    /// Takes `4(a0)`, `%lo(x)(a0)` or a location.
    pub(super) fn address(&mut self) -> Result<Source, Error> {
        if let Some(Operand::Word(_) | Operand::Constant(_)) = self.peek() {
            return self.symbol();
        }
        let (base, offset) = match self.take() {
            Some(Operand::Indirect(base, offset)) => (Some(base), self.code.int(*offset)),
            Some(Operand::Address(address)) => {
                (address.base.as_ref(), self.part_of_address(&address.displacement, ["%pcrel_lo", "%lo"])?)
            }
            _ => return Err(self.expected("an address such as `0(a0)`")),
        };
        let base = base.map_or(ZERO, |base| self.read(base));
        Ok(self.code.sum(base, offset))
    }
}
