//! The registers and the numbers of an AArch64 instruction.

use crate::arm_family::bits::Shift;
use crate::cursor::Cursor;
use crate::micro_op::{Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::{self, Constant, Operand};

const ZERO_REGISTER: &str = "XZR";

/// How much an instruction works on: 4 bytes if its first register is a `W`, and 8 if that is an `X`.
pub(super) struct Size {
    pub bytes: u8,
}

pub(super) type Lowering<'c, 'm, 'a> = Cursor<'c, 'm, 'a, Size>;

fn bytes_of(register: &machine::Register) -> u8 {
    if register.is_whole() { 8 } else { 4 }
}

/// The size and the sign that an extension such as `sxtw` gives its operand.
fn extension(name: &str) -> Option<(u8, bool)> {
    let bytes = match name.get(1..)? {
        "xtb" => 1,
        "xth" => 2,
        "xtw" => 4,
        "xtx" => 8,
        _ => return None,
    };
    Some((bytes, name.starts_with('s')))
}

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn register(&mut self) -> Result<&'a machine::Register, Error> {
        self.take().and_then(Operand::as_register).ok_or_else(|| self.expected("a register"))
    }

    /// Takes the register that gives the instruction its size.
    pub(super) fn first_register(&mut self) -> Result<&'a machine::Register, Error> {
        let register = self.register()?;
        self.state.bytes = bytes_of(register);
        Ok(register)
    }

    /// Takes a register of this size.
    pub(super) fn sized_register(&mut self, bytes: u8) -> Result<&'a machine::Register, Error> {
        let register = Some(self.register()?).filter(|register| bytes_of(register) == bytes);
        register.ok_or_else(|| self.expected(if bytes == 4 { "a `W` register" } else { "an `X` register" }))
    }

    pub(super) fn is_zero_register(register: &machine::Register) -> bool {
        register.name == ZERO_REGISTER
    }

    /// All 8 bytes of a register, even if only its `W` part is named. Most results are cut to size afterwards.
    pub(super) fn read(&mut self, register: &'a machine::Register) -> Source {
        if Self::is_zero_register(register) { ZERO } else { self.code.value_of(&register.name) }
    }

    /// Where a result for this register goes.
    pub(super) fn place(&mut self, register: &'a machine::Register) -> Register {
        if Self::is_zero_register(register) {
            self.code.temporary()
        } else {
            self.code.register(&register.name)
        }
    }

    /// Sets a register. The half above a `W` register is cleared.
    pub(super) fn write(&mut self, register: &'a machine::Register, value: Source) {
        let (target, value) = (self.place(register), self.code.truncate(value, bytes_of(register)));
        self.code.assign(target, value);
    }

    /// Takes a register of the instruction's size.
    pub(super) fn source(&mut self) -> Result<Source, Error> {
        self.sized_register(self.state.bytes).map(|register| self.read(register))
    }

    /// Takes a register of either size.
    pub(super) fn any_source(&mut self) -> Result<(Source, u8), Error> {
        self.register().map(|register| (self.read(register), bytes_of(register)))
    }

    /// Takes the last operand of a sum or of a logical instruction, and the shift or extension after it.
    pub(super) fn flexible_operand(&mut self) -> Result<Source, Error> {
        let value = match (self.peek(), self.rest().get(1)) {
            (Some(Operand::Immediate(_)), _) => self.number().map(|number| self.code.int(number))?,
            (Some(Operand::Constant(constant)), _) => {
                self.take();
                self.low_part(constant)?
            }
            (_, Some(Operand::Shift(shift))) if extension(&shift.kind).is_some() => self.any_source()?.0,
            _ => self.source()?,
        };
        let Some(Operand::Shift(shift)) = self.peek() else { return Ok(value) };
        self.take();
        self.shifted(value, shift, self.state.bytes)
    }

    /// Applies a shift or an extension to a value of this many bytes.
    pub(super) fn shifted(
        &mut self,
        value: Source,
        shift: &machine::Shift,
        bytes: u8,
    ) -> Result<Source, Error> {
        let count = match shift.amount {
            None if extension(&shift.kind).is_some() => ZERO,
            Some(Operand::Immediate(count)) if (0..8 * i64::from(bytes)).contains(&count) => {
                self.code.int(count)
            }
            _ => return Err(self.expected(&format!("shifted by a number from 0 to {}", 8 * bytes - 1))),
        };
        let (value, kind) = match extension(&shift.kind) {
            Some((bytes, signed)) => (self.code.widen(value, bytes, signed), Some(Shift::Left)),
            None => (value, Shift::named(&shift.kind)),
        };
        Ok(kind.ok_or_else(|| self.expected("a shift of AArch64"))?.apply(self.code, bytes, value, count))
    }

    /// The value of `:lo12:x`. Code adds that to the page of `x`, and an address here is a symbol. So the low
    /// part is all of it, and the page is 0.
    pub(super) fn low_part(&mut self, constant: &Constant) -> Result<Source, Error> {
        if constant.relocation != ":lo12:" {
            return Err(self.expected("a number, or the low part of an address, as in `:lo12:x`"));
        }
        self.code.constant(constant)
    }
}
