//! The operands of one PowerPC instruction, which are taken from left to right.

use crate::cursor::Cursor;
use crate::micro_op::{Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::{Constant, Operand};

#[rustfmt::skip]
const GENERAL: [&str; 32] = [
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15",
    "r16", "r17", "r18", "r19", "r20", "r21", "r22", "r23", "r24", "r25", "r26", "r27", "r28", "r29", "r30",
    "r31",
];

/// The fields of the condition register, from its high end.
pub(super) const FIELDS: [&str; 8] = ["cr0", "cr1", "cr2", "cr3", "cr4", "cr5", "cr6", "cr7"];

/// What the end of a mnemonic says.
pub(super) struct Dot {
    /// Whether its result is compared with 0, into `cr0`.
    pub records: bool,
}

pub(super) type Lowering<'c, 'm, 'a> = Cursor<'c, 'm, 'a, Dot>;

impl<'a> Lowering<'_, '_, 'a> {
    /// A general register, by its name or by its bare number.
    #[inline]
    pub fn register_name(&mut self) -> Result<&'a str, Error> {
        match self.take() {
            Some(Operand::Register(register)) if !register.name.starts_with("cr") => {
                Ok(self.real(&register.name))
            }
            Some(&Operand::Immediate(number @ 0..32)) => Ok(GENERAL[number as usize]),
            _ => Err(self.expected("a register, from `r0` to `r31`")),
        }
    }

    /// To GNU `as`, `%r3` is `r3`. To herd7 it is a symbolic register, which it stays if the test sets it.
    #[inline]
    pub fn real(&self, name: &'a str) -> &'a str {
        match name.strip_prefix('%') {
            Some(bare)
                if (GENERAL.contains(&bare) || FIELDS.contains(&bare)) && !self.code.is_initialised(name) =>
            {
                bare
            }
            _ => name,
        }
    }

    #[inline]
    pub fn register(&mut self) -> Result<Register, Error> {
        self.register_name().map(|name| self.code.register(name))
    }

    #[inline]
    pub fn source(&mut self) -> Result<Source, Error> {
        self.register().map(Source::Register)
    }

    /// A register, where `r0` stands for the number 0.
    pub fn source_or_zero(&mut self) -> Result<Source, Error> {
        self.register_name().map(|name| if name == "r0" { ZERO } else { self.code.value_of(name) })
    }

    /// A field of the condition register, by its name or by its bare number.
    pub fn field(&mut self) -> Result<Register, Error> {
        let name = match self.take() {
            Some(Operand::Register(register)) => {
                FIELDS.into_iter().find(|&field| field == self.real(&register.name))
            }
            Some(&Operand::Immediate(number @ 0..8)) => Some(FIELDS[number as usize]),
            _ => None,
        };
        name.map(|name| self.code.register(name)).ok_or_else(|| self.expected("a field, from `cr0` to `cr7`"))
    }

    /// The field that comes before the `others` last operands. If it is left out, it is `cr0`.
    pub fn optional_field(&mut self, others: usize) -> Result<Register, Error> {
        if self.operands_left() > others { self.field() } else { Ok(self.code.register(FIELDS[0])) }
    }

    /// The value of `x@l` or `x@toc@ha`. Code adds the two halves of an address, and an address here is a
    /// symbol, so the low half is all of it and the high half is 0.
    pub fn half_of_address(&mut self, constant: &Constant) -> Result<Source, Error> {
        match constant.relocation.as_str() {
            "@ha" | "@toc@ha" => Ok(ZERO),
            "@l" if constant.symbol.as_deref() == Some(".TOC.") => Ok(ZERO),
            "@l" | "@toc@l" if constant.symbol.is_some() => self.code.constant(constant),
            _ => Err(self.expected("a number, or a half of an address such as `x@toc@l`")),
        }
    }
}
