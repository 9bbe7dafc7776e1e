//! One instruction on its way to micro-operations. Its operands are taken from left to right.

use crate::assembler::Assembler;
use overtake_litmus::Error;
use overtake_litmus::machine::{Instruction, Operand};

/// Each instruction set adds the methods that take its own kinds of operand. `S` is what it keeps meanwhile.
pub(crate) struct Cursor<'c, 'm, 'a, S> {
    pub code: &'c mut Assembler<'m, 'a>,
    pub state: S,
    instruction: &'a Instruction,
    taken: usize,
}

impl<'c, 'm, 'a, S> Cursor<'c, 'm, 'a, S> {
    pub fn new(code: &'c mut Assembler<'m, 'a>, instruction: &'a Instruction, state: S) -> Self {
        Self { code, state, instruction, taken: 0 }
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

    /// The operands that are not yet taken.
    pub fn rest(&self) -> &'a [Operand] {
        self.instruction.operands.get(self.taken..).unwrap_or_default()
    }

    pub fn operands_left(&self) -> usize {
        self.rest().len()
    }

    pub fn peek(&self) -> Option<&'a Operand> {
        self.rest().first()
    }

    pub fn take(&mut self) -> Option<&'a Operand> {
        let operand = self.peek();
        self.taken += 1;
        operand
    }

    /// Takes the rest, for an instruction whose operands change nothing that a program can see.
    pub fn ignore_operands(&mut self) {
        self.taken = self.instruction.operands.len();
    }

    /// The error for the operand last taken.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let error =
            self.code.error(format!("operand {} of `{}` must be {what}", self.taken, self.mnemonic()));
        match self.instruction.operands.len() {
            given @ 1.. if given < self.taken => error.with_help("it is missing, or the comma before it is"),
            _ => error,
        }
    }

    /// The error for an instruction that exists, and is not run.
    #[cold]
    pub fn refusal(&self, reason: &str) -> Error {
        self.code.error(format!("`{}` is not supported: {reason}", self.mnemonic()))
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

    pub fn label(&mut self) -> Result<&'a str, Error> {
        match self.take() {
            Some(Operand::Label(name)) => Ok(name),
            _ => Err(self.expected("a label")),
        }
    }
}
