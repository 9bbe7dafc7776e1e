//! Loads, stores and atomic instructions.

use super::operands::Lowering;
use crate::atomics::{DependsOn, Modification, Status};
use crate::micro_op::{Access, Source};
use overtake_litmus::Error;
use overtake_litmus::machine::{Bracketed, Operand, Register};
use overtake_program::operation::Annotations;

const STATUS: Status = Status { success: 0, failure: 1, depends: DependsOn::Nothing };

/// What an access does with its registers.
#[derive(Clone, Copy)]
pub(super) enum Transfer {
    Load,
    LoadSigned,
    LoadReserved,
    LoadPair {
        signed: bool,
    },
    Store,
    StorePair,
    StoreConditional,
    CompareAndSwap,
    Modify(Modification),
    /// The same, with no register for the value read.
    ModifyOnly(Modification),
}

/// What an atomic access to two words does with its registers.
#[derive(Clone, Copy)]
pub(super) enum PairTransfer {
    LoadReserved,
    StoreConditional,
    CompareAndSwap,
}

/// An address, and what its base register then becomes, if that changes.
struct Addressing<'a> {
    address: Source,
    update: Option<(&'a Register, Source)>,
}

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn transfer(
        &mut self,
        transfer: Transfer,
        bytes: Option<u8>,
        annotations: Annotations,
    ) -> Result<(), Error> {
        let status =
            if let Transfer::StoreConditional = transfer { Some(self.sized_register(4)?) } else { None };
        let first = self.first_register()?;
        let second = match transfer {
            Transfer::LoadPair { .. }
            | Transfer::StorePair
            | Transfer::CompareAndSwap
            | Transfer::Modify(_) => self.sized_register(self.state.bytes)?,
            _ => first,
        };
        if let (Transfer::Load, Some(address)) = (transfer, self.address_of_location()?) {
            self.write(first, address);
            return Ok(());
        }
        if let Some(status) = status.filter(|status| !Self::is_zero_register(status)) {
            let base = match self.peek() {
                Some(Operand::Indirect(base, _)) => base,
                Some(Operand::Bracketed(address)) => &address.base,
                _ => first,
            };
            self.code.check_status_register(&status.name, &[&first.name, &base.name]);
        }
        let Addressing { address, update } = self.addressing()?;
        let access = Access::plain(bytes.unwrap_or(self.state.bytes)).with(annotations);
        match transfer {
            Transfer::Load | Transfer::LoadSigned => {
                self.load(access, first, address, matches!(transfer, Transfer::LoadSigned))?
            }
            Transfer::LoadReserved => {
                let (access, target) = (self.code.annotated(access)?, self.place(first));
                self.code.load_reserved(access, [target], address);
            }
            Transfer::LoadPair { signed } => {
                let next = self.code.sum(address, self.code.int(access.bytes.into()));
                self.load(access, first, address, signed)?;
                self.load(access, second, next, signed)?;
            }
            Transfer::Store => self.store(access, first, address)?,
            Transfer::StorePair => {
                let next = self.code.sum(address, self.code.int(access.bytes.into()));
                self.store(access, first, address)?;
                self.store(access, second, next)?;
            }
            Transfer::StoreConditional => {
                let (access, value, target) =
                    (self.code.annotated(access)?, self.read(first), self.place(status.unwrap_or(first)));
                self.code.store_conditional(access, (address, [value]), target, STATUS);
            }
            Transfer::CompareAndSwap => {
                let (expected, new) = (self.read(first), self.read(second));
                let [old] =
                    self.code.compare_and_swap(returning_to(first, access), address, [expected], [new]);
                self.write(first, old);
            }
            Transfer::Modify(how) => {
                let operand = self.read(first);
                let old = self.code.modify(returning_to(second, access), address, how, operand);
                self.write(second, old);
            }
            Transfer::ModifyOnly(how) => {
                let operand = self.read(first);
                self.code.modify(access.with(Annotations::NO_RETURN), address, how, operand);
            }
        }
        update.into_iter().for_each(|(base, value)| self.write(base, value));
        Ok(())
    }

    pub(super) fn transfer_pair(
        &mut self,
        transfer: PairTransfer,
        annotations: Annotations,
    ) -> Result<(), Error> {
        let status =
            matches!(transfer, PairTransfer::StoreConditional).then(|| self.sized_register(4)).transpose()?;
        let pair = [self.first_register()?, self.sized_register(self.state.bytes)?];
        let access = Access::plain(self.state.bytes).with(annotations);
        match transfer {
            PairTransfer::LoadReserved => {
                let (access, address) = (self.code.annotated(access)?, self.plain_address()?.0);
                let targets = pair.map(|register| self.place(register));
                self.code.load_reserved(access, targets, address);
            }
            PairTransfer::StoreConditional => {
                let (access, (address, base)) = (self.code.annotated(access)?, self.plain_address()?);
                let status = status.unwrap_or(base);
                if !Self::is_zero_register(status) {
                    self.code
                        .check_status_register(&status.name, &[&pair[0].name, &pair[1].name, &base.name]);
                }
                let (values, target) = (pair.map(|register| self.read(register)), self.place(status));
                self.code.store_conditional(access, (address, values), target, STATUS);
            }
            PairTransfer::CompareAndSwap => {
                let (new, address) = ([self.source()?, self.source()?], self.plain_address()?.0);
                let expected = pair.map(|register| self.read(register));
                let old = self.code.compare_and_swap(access, address, expected, new);
                pair.into_iter().zip(old).for_each(|(register, old)| self.write(register, old));
            }
        }
        Ok(())
    }

    /// Takes an address that is just a register.
    fn plain_address(&mut self) -> Result<(Source, &'a Register), Error> {
        match self.take() {
            Some(Operand::Indirect(base, 0)) if base.is_whole() => Ok((self.read(base), base)),
            _ => Err(self.expected("an address such as `[X1]`")),
        }
    }

    fn load(
        &mut self,
        access: Access,
        register: &'a Register,
        address: Source,
        signed: bool,
    ) -> Result<(), Error> {
        let (access, target) = (self.code.annotated(access)?, self.place(register));
        self.code.load(access, target, address);
        if signed {
            let extended = self.code.widen(Source::Register(target), access.bytes, true);
            self.write(register, extended);
        }
        Ok(())
    }

    fn store(&mut self, access: Access, register: &'a Register, address: Source) -> Result<(), Error> {
        let (access, value) = (self.code.annotated(access)?, self.read(register));
        self.code.store(access, address, value);
        Ok(())
    }

    /// Takes `=x`, or the entry for `x` in the global offset table. To load either gives the address of `x`.
    fn address_of_location(&mut self) -> Result<Option<Source>, Error> {
        let constant = match self.peek() {
            Some(Operand::Constant(constant)) if constant.relocation == "=" => constant,
            Some(Operand::Bracketed(address)) => match &address.offset {
                Operand::Constant(constant) if constant.relocation == ":got_lo12:" => constant,
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        self.take();
        self.code.constant(constant).map(Some)
    }

    fn addressing(&mut self) -> Result<Addressing<'a>, Error> {
        let (register, offset, writes_back) = match self.take() {
            Some(Operand::Indirect(base, offset)) => (base, self.code.int(*offset), false),
            Some(Operand::Bracketed(address)) => (&address.base, self.offset(address)?, address.writes_back),
            _ => return Err(self.expected("an address such as `[X1]`")),
        };
        if !register.is_whole() {
            return Err(self.expected("an address in an `X` register"));
        }
        let base = self.read(register);
        let address = self.code.sum(base, offset);
        let moved = match self.peek() {
            // The number after `[X1]` is added once the access has its address.
            Some(Operand::Immediate(_)) if address == base => {
                Some(self.number().map(|distance| self.code.sum(base, self.code.int(distance)))?)
            }
            _ => writes_back.then_some(address),
        };
        Ok(Addressing { address, update: moved.map(|moved| (register, moved)) })
    }

    fn offset(&mut self, address: &'a Bracketed) -> Result<Source, Error> {
        match (&address.offset, &address.shift) {
            (Operand::Immediate(number), _) => Ok(self.code.int(*number)),
            (Operand::Constant(constant), _) => self.low_part(constant),
            (Operand::Register(index), None) if index.is_whole() && !address.is_subtracted => {
                Ok(self.read(index))
            }
            (Operand::Register(index), Some(shift)) if !address.is_subtracted => {
                let index = self.read(index);
                self.shifted(index, shift, 8)
            }
            _ => Err(self.expected("an address such as `[X1,X2]` or `[X1,W2,SXTW]`")),
        }
    }
}

/// An atomic instruction whose result goes to the zero register does not count as a read: it does not acquire,
/// and a barrier for reads takes no notice of it.
fn returning_to(register: &Register, access: Access) -> Access {
    if Lowering::is_zero_register(register) {
        access.without(Annotations::ACQUIRE).with(Annotations::NO_RETURN)
    } else {
        access
    }
}
