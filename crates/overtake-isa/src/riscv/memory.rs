//! Loads, stores and atomic instructions.

use super::operands::{Lowering, ZERO_REGISTER};
use crate::atomics::{DependsOn, Modification, Status};
use crate::micro_op::{Access, Register, Source};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::operation::Annotations;

const STATUS: Status = Status { success: 0, failure: 1, depends: DependsOn::Write };

/// What an access does with its registers.
#[derive(Clone, Copy)]
pub(super) enum Transfer {
    Load { signed: bool },
    LoadReserved,
    Store,
    StoreConditional,
    Modify(Modification),
}

impl Lowering<'_, '_, '_> {
    pub(super) fn transfer(&mut self, transfer: Transfer, bytes: u8) -> Result<(), Error> {
        let access = Access::plain(bytes).with(self.state);
        match transfer {
            Transfer::Load { signed } => {
                let (access, target, address) =
                    (self.code.annotated(access)?, self.target()?, self.address()?);
                self.code.load(access, target, address);
                if signed {
                    self.set_extended(target, Source::Register(target), bytes);
                }
            }
            Transfer::LoadReserved => {
                let (access, target, address) =
                    (self.code.annotated(access)?, self.target()?, self.address()?);
                self.code.load_reserved(access, [target], address);
                self.set_extended(target, Source::Register(target), bytes);
            }
            Transfer::Store => {
                let (access, value) = (self.code.annotated(access)?, self.source()?);
                let is_by_name = matches!(self.peek(), Some(Operand::Word(_) | Operand::Constant(_)));
                let address = self.address()?;
                self.code.store(access, address, value);
                // In `sw a0,x,t0` the assembler builds the address in the last register.
                if is_by_name {
                    let scratch = self.target()?;
                    self.code.assign(scratch, address);
                }
            }
            Transfer::StoreConditional => {
                let (access, target, value) = (self.code.annotated(access)?, self.target()?, self.source()?);
                let address = self.address()?;
                self.code.store_conditional(access, (address, [value]), target, STATUS);
            }
            Transfer::Modify(how) => {
                let is_discarded =
                    matches!(self.peek(), Some(Operand::Register(target)) if target.name == ZERO_REGISTER);
                let access = if is_discarded { access.with(Annotations::NO_RETURN) } else { access };
                let (target, operand, address) = (self.target()?, self.source()?, self.address()?);
                let old = self.code.modify(access, address, how, operand);
                self.set_extended(target, old, bytes);
            }
        }
        Ok(())
    }

    fn set_extended(&mut self, target: Register, value: Source, bytes: u8) {
        let extended = self.code.widen(value, bytes, true);
        self.code.assign(target, extended);
    }
}
