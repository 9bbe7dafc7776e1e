//! The operands of one PowerPC instruction, which are taken from left to right.

use crate::language::machine::assembler::Assembler;
use crate::language::machine::micro_op::{Register, Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::{Constant, Instruction, Operand};

#[rustfmt::skip]
const GENERAL: [&str; 32] = [
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15",
    "r16", "r17", "r18", "r19", "r20", "r21", "r22", "r23", "r24", "r25", "r26", "r27", "r28", "r29", "r30",
    "r31",
];

/// The fields of the condition register, from its high end.
pub(super) const FIELDS: [&str; 8] = ["cr0", "cr1", "cr2", "cr3", "cr4", "cr5", "cr6", "cr7"];

/// One instruction on its way to micro-operations.
pub(super) struct Lowering<'c, 'm, 'a> {
    pub code: &'c mut Assembler<'m, 'a>,
    /// Whether its result is compared with 0, into `cr0`.
    pub records: bool,
    instruction: &'a Instruction,
    taken: usize,
}

impl<'c, 'm, 'a> Lowering<'c, 'm, 'a> {
    pub fn new(code: &'c mut Assembler<'m, 'a>, instruction: &'a Instruction, records: bool) -> Self {
        Self { code, records, instruction, taken: 0 }
    }

    pub fn finish(self) -> Result<(), Error> {
        match self.operands_left() {
            0 => Ok(()),
            _ => Err(self.code.error(format!("`{}` has too many operands", self.mnemonic()))),
        }
    }

    pub fn mnemonic(&self) -> &'a str {
        &self.instruction.mnemonic
    }

    pub fn operands_left(&self) -> usize {
        self.instruction.operands.len().saturating_sub(self.taken)
    }

    pub fn peek(&self) -> Option<&'a Operand> {
        self.instruction.operands.get(self.taken)
    }

    pub fn take(&mut self) -> Option<&'a Operand> {
        let operand = self.peek();
        self.taken += 1;
        operand
    }

    /// The error for the operand last taken.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        self.code.error(format!("operand {} of `{}` must be {what}", self.taken, self.mnemonic()))
    }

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

    pub fn number(&mut self) -> Result<i64, Error> {
        match self.take() {
            Some(Operand::Immediate(number)) => Ok(*number),
            _ => Err(self.expected("a number")),
        }
    }

    pub fn number_below(&mut self, limit: i64) -> Result<i64, Error> {
        let number = Some(self.number()?).filter(|number| (0..limit).contains(number));
        number.ok_or_else(|| self.expected(&format!("from 0 to {}", limit - 1)))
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

    pub fn label(&mut self) -> Result<&'a str, Error> {
        match self.take() {
            Some(Operand::Label(name)) => Ok(name),
            _ => Err(self.expected("a label")),
        }
    }
}
