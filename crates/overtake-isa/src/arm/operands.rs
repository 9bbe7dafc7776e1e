//! The registers and the numbers of an ARM instruction.
//!
//! A register holds its 32 bits with copies of their sign above them. So a negative offset moves an address back.

use super::table::Recipe;
use crate::arm_family::bits::Shift;
use crate::arm_family::flags;
use crate::cursor::Cursor;
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::{self, Operand, Register};
use overtake_program::term::Operator::*;
use overtake_program::term::extend;

/// The size of a register.
pub(super) const WORD: u8 = 4;
pub(super) const PROGRAM_COUNTER: &str = "PC";

/// What the end of a mnemonic says.
pub(super) struct Suffix {
    pub sets_flags: bool,
}

pub(super) type Lowering<'c, 'm, 'a> = Cursor<'c, 'm, 'a, Suffix>;

/// An operand that may have been shifted.
#[derive(Clone, Copy)]
pub(super) struct Shifted {
    pub value: Source,
    /// For an instruction that sets the flags, a value whose lowest bit is the last that was shifted out.
    pub carry: Option<Source>,
}

impl<'a> Lowering<'_, '_, 'a> {
    pub(super) fn register(&mut self) -> Result<&'a Register, Error> {
        self.take().and_then(Operand::as_register).ok_or_else(|| self.expected("a register"))
    }

    pub(super) fn read(&mut self, name: &'a str) -> Result<Source, Error> {
        self.refuse_program_counter(name).map(|()| self.code.value_of(name))
    }

    pub(super) fn source(&mut self) -> Result<Source, Error> {
        self.register().and_then(|register| self.read(&register.name))
    }

    /// Sets a register to a value that already has the right bytes above its own.
    pub(super) fn set(&mut self, name: &'a str, value: Source) -> Result<(), Error> {
        let target = self.refuse_program_counter(name).map(|()| self.code.register(name))?;
        self.code.assign(target, value);
        Ok(())
    }

    /// Sets a register to the low word of a value.
    pub(super) fn write(&mut self, name: &'a str, value: Source) -> Result<(), Error> {
        let word = self.code.widen(value, WORD, true);
        self.set(name, word)
    }

    fn refuse_program_counter(&self, name: &str) -> Result<(), Error> {
        if name != PROGRAM_COUNTER {
            return Ok(());
        }
        Err(self
            .code
            .error("`PC` can only be set to return, since code has no address here")
            .with_help("compile with `-fno-pie`"))
    }

    /// Whether this is `pop {pc}`, `ldr pc,[sp],#4` or `mov pc,lr`, which return.
    pub(super) fn sets_program_counter(&self, recipe: Recipe) -> bool {
        let is_it = |register: &Register| register.name == PROGRAM_COUNTER;
        match (recipe, self.rest()) {
            (Recipe::Multiple(_), [.., Operand::List(registers)]) => registers.iter().any(is_it),
            (_, [Operand::Register(first), ..]) => is_it(first),
            _ => false,
        }
    }

    /// Takes a number, or a register and the shift after it.
    pub(super) fn flexible_operand(&mut self) -> Result<Shifted, Error> {
        if let Some(Operand::Immediate(_)) = self.peek() {
            let number = extend(self.number()?, WORD);
            // A number that is encoded with a rotation sets C to its top bit.
            let carry = is_rotated(number as u32).then(|| self.code.int(number >> 31 & 1));
            return Ok(Shifted { value: self.code.int(number), carry });
        }
        let value = self.source()?;
        let Some(Operand::Shift(shift)) = self.peek() else { return Ok(Shifted { value, carry: None }) };
        self.take();
        self.shifted(value, shift)
    }

    pub(super) fn shifted(&mut self, value: Source, shift: &'a machine::Shift) -> Result<Shifted, Error> {
        match (Shift::named(&shift.kind), &shift.amount) {
            (Some(kind), Some(amount)) => self.shift(kind, value, amount),
            (None, None) if shift.kind == "rrx" => Ok(self.rotate_through_carry(value)),
            _ => Err(self.expected("a shift such as `LSL #2`")),
        }
    }

    /// Shifts by a number, or by the low byte of a register.
    pub(super) fn shift(
        &mut self,
        kind: Shift,
        value: Source,
        amount: &'a Operand,
    ) -> Result<Shifted, Error> {
        let count = match amount {
            Operand::Immediate(count @ 0..=32) => self.code.int(*count),
            Operand::Register(register) => {
                self.read(&register.name).map(|count| self.code.truncate(count, 1))?
            }
            _ => return Err(self.expected("a shift by a register, or by a number from 0 to 32")),
        };
        let result = kind.apply(self.code, WORD, value, count);
        let carry = (self.state.sets_flags && count != ZERO).then(|| {
            let last_out = match kind {
                Shift::RotateRight => self.code.compute_with(ShiftRight { signed: false }, result, 31),
                _ => {
                    let one_less = self.code.compute_with(Subtract, count, 1);
                    let before = kind.apply(self.code, WORD, value, one_less);
                    self.code.compute_with(
                        ShiftRight { signed: false },
                        before,
                        if kind == Shift::Left { 31 } else { 0 },
                    )
                }
            };
            if let Source::Constant(_) = count {
                return last_out;
            }
            let (is_idle, old) = (self.code.compute(Equal(true), count, ZERO), flags::carry(self.code));
            self.code.select(is_idle, old, last_out)
        });
        Ok(Shifted { value: result, carry })
    }

    pub(super) fn rotate_through_carry(&mut self, value: Source) -> Shifted {
        let (low, carry) =
            (Shift::Right.apply(self.code, WORD, value, self.code.int(1)), flags::carry(self.code));
        let top = self.code.compute_with(ShiftLeft, carry, 31);
        Shifted { value: self.code.compute(Or, top, low), carry: Some(value) }
    }
}

/// Whether a number is a byte that has been rotated out of the low end.
fn is_rotated(number: u32) -> bool {
    number > 0xff && (1..32).any(|count| number.rotate_left(count) <= 0xff)
}
