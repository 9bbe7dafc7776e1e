//! Loads and stores.

use super::operands::{FIELDS, Lowering};
use crate::atomics::{DependsOn, Status};
use crate::micro_op::{Access, Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::term::Flag;
use overtake_program::term::Operator::{Extend, ReverseBytes};

const STATUS: Status = Status { success: Flag::EQUAL, failure: 0, depends: DependsOn::Operands };

/// What an access does with its first operand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Transfer {
    Load,
    LoadSigned,
    /// With its bytes in the other order.
    LoadReversed,
    LoadReserved,
    Store,
    StoreReversed,
    StoreConditional,
}

/// How an access gives its address. In the modes that update, `rA` then becomes the address.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// `d(rA)`, or the older `d,rA`.
    Offset,
    OffsetUpdate,
    /// `rA,rB`, with `r0` as 0 in the first place.
    Indexed,
    IndexedUpdate,
}

impl Lowering<'_, '_, '_> {
    pub fn transfer(&mut self, transfer: Transfer, bytes: u8, mode: Mode) -> Result<(), Error> {
        let register = self.register()?;
        if (transfer, bytes, mode) == (Transfer::Load, 8, Mode::Offset)
            && let Some(entry) = self.entry_of_table()
        {
            self.take();
            return self.code.constant(entry).map(|address| self.code.assign(register, address));
        }
        let (address, base) = match mode {
            Mode::Offset | Mode::OffsetUpdate => self.offset_address()?,
            Mode::Indexed | Mode::IndexedUpdate => self.indexed_address()?,
        };
        let updated = base.filter(|_| matches!(mode, Mode::OffsetUpdate | Mode::IndexedUpdate));
        // A load may overwrite the register that holds the address.
        let address = if updated.is_some() { self.code.copy(address) } else { address };
        let (access, value) = (Access::plain(bytes), Source::Register(register));
        match transfer {
            Transfer::Load => self.code.load(access, register, address),
            Transfer::LoadSigned | Transfer::LoadReversed => {
                self.code.load(access, register, address);
                let operator =
                    if transfer == Transfer::LoadSigned { Extend(bytes) } else { ReverseBytes(bytes) };
                self.code.compute_into(register, operator, value, ZERO);
            }
            Transfer::LoadReserved => {
                // A last operand hints that this takes a lock, which changes no outcome.
                if self.operands_left() > 0 {
                    self.number_below(2)?;
                }
                self.code.load_reserved(access, [register], address);
            }
            Transfer::Store => self.code.store(access, address, value),
            Transfer::StoreReversed => {
                let reversed = self.code.unary(ReverseBytes(bytes), value);
                self.code.store(access, address, reversed);
            }
            Transfer::StoreConditional => {
                let status = self.code.register(FIELDS[0]);
                self.code.store_conditional(access, (address, [value]), status, STATUS);
            }
        }
        // A load into its own base register keeps what it read.
        if let Some(base) = updated.filter(|&base| base != register || transfer == Transfer::Store) {
            self.code.assign(base, address);
        }
        Ok(())
    }

    /// Takes `d(rA)`. Gives the address, and the register that an update would set.
    pub fn offset_address(&mut self) -> Result<(Source, Option<Register>), Error> {
        let (name, offset) = match self.take() {
            Some(Operand::Indirect(base, offset)) => (self.real(&base.name), self.code.int(*offset)),
            Some(Operand::Immediate(offset)) => (self.register_name()?, self.code.int(*offset)),
            Some(Operand::Address(address)) => {
                let base = address.base.as_ref().map_or("r0", |base| self.real(&base.name));
                (base, self.half_of_address(&address.displacement)?)
            }
            _ => return Err(self.expected("an address such as `0(r2)`")),
        };
        // To the architecture `0(r0)` is the address 0, which no test means. To herd7, `r0` is a register there.
        let base = self.code.register(name);
        Ok((self.code.sum(Source::Register(base), offset), (name != "r0").then_some(base)))
    }

    fn indexed_address(&mut self) -> Result<(Source, Option<Register>), Error> {
        let (base, index) = (self.source_or_zero()?, self.source()?);
        let updated = if let Source::Register(base) = base { Some(base) } else { None };
        Ok((self.code.sum(base, index), updated))
    }

    /// Takes `rA,rB` and perhaps a hint.
    pub fn cache_hint(&mut self) -> Result<(), Error> {
        self.register_name()?;
        self.register_name()?;
        if self.operands_left() > 0 {
            self.number()?;
        }
        Ok(())
    }
}
