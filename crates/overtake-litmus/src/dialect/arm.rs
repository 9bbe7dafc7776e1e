//! The syntax of 32-bit ARM, as herd7, GNU `as`, LLVM and `objdump` have it. Thumb is written the same way.

use super::assembly::{Assembly, WriteLabel, numbered_register};
use super::brackets::{self, Registers};
use crate::machine::{Instruction, Operand, Part, Register};
use crate::scanner::Scanner;
use crate::{Error, Feature, Name};
use std::fmt::{self, Formatter};

const REGISTERS: [&str; 16] =
    ["R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9", "R10", "R11", "R12", "SP", "LR", "PC"];

/// The other names of `R9` and those after it.
const OTHER_NAMES: [&str; 7] = ["SB", "SL", "FP", "IP", "SP", "LR", "PC"];

pub(super) struct Arm;

impl Assembly for Arm {
    fn register(&self, word: &str) -> Option<Register> {
        self.in_code(word)
    }

    fn register_names(&self) -> Vec<&'static str> {
        REGISTERS.to_vec()
    }

    fn rank(&self, name: &str) -> Option<usize> {
        index(name)
    }

    fn has_aliases(&self) -> bool {
        true
    }

    fn symbolic_may_shadow(&self) -> bool {
        true
    }

    fn comment_mark(&self) -> &'static str {
        "@"
    }

    fn has_pools(&self) -> bool {
        true
    }

    fn is_branch(&self, mnemonic: &str) -> bool {
        matches!(mnemonic, "cbz" | "cbnz") || is_conditional_form(mnemonic, "b")
    }

    fn is_call(&self, mnemonic: &str) -> bool {
        is_conditional_form(mnemonic, "bl") || is_conditional_form(mnemonic, "blx")
    }

    fn feature_of(&self, mnemonic: &str) -> Option<Feature> {
        match mnemonic {
            "ldrexd" | "strexd" => Some(Feature::OtherPairs),
            "mcr" | "mrc" | "mrs" | "msr" | "svc" | "swi" => Some(Feature::System),
            _ => mnemonic.starts_with('v').then_some(Feature::Vectors),
        }
    }

    fn read_operand(&self, scanner: &mut Scanner) -> Result<Operand, Error> {
        brackets::read(scanner, self)
    }

    fn write_mnemonic(&self, f: &mut Formatter<'_>, instruction: &Instruction) -> fmt::Result {
        brackets::write_mnemonic(f, instruction)
    }

    fn write_operand(&self, f: &mut Formatter<'_>, operand: &Operand) -> fmt::Result {
        brackets::write(f, operand, |register, out| out.write_str(&register.name))
    }

    fn write_for_hash(&self, instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String) {
        let mnemonic = instruction.mnemonic.as_str();
        let mut write = |operands: &[Operand]| brackets::hashed(self, (mnemonic, operands), write_label, out);
        match &instruction.operands[..] {
            [Operand::Word(option)] if option.eq_ignore_ascii_case("sy") => write(&[]),
            // `LDR R0,R1` is an old way to write `LDR R0,[R1]`.
            [value, Operand::Register(base)]
                if mnemonic.starts_with("ldr") || mnemonic.starts_with("str") =>
            {
                write(&[value.clone(), Operand::Indirect(base.clone(), 0)]);
            }
            operands => write(operands),
        }
    }
}

impl Registers for Arm {
    fn language(&self) -> &'static str {
        "ARM"
    }

    #[inline]
    fn in_code(&self, word: &str) -> Option<Register> {
        index(word).map(|index| Register { name: Name::const_new(REGISTERS[index]), part: Part::Whole })
    }
}

/// Whether a mnemonic is `stem`, perhaps with a condition, and perhaps with one of Thumb's sizes after that.
fn is_conditional_form(mnemonic: &str, stem: &str) -> bool {
    let Some(rest) = mnemonic.strip_prefix(stem) else { return false };
    let condition = rest.strip_suffix(".w").or(rest.strip_suffix(".n")).unwrap_or(rest);
    condition.is_empty() || brackets::is_condition(condition)
}

/// Where `word` is in [`REGISTERS`].
#[inline]
fn index(word: &str) -> Option<usize> {
    match word.as_bytes() {
        [b'R' | b'r', digits @ ..] => numbered_register(digits, REGISTERS.len()),
        _ => OTHER_NAMES.iter().position(|name| name.eq_ignore_ascii_case(word)).map(|index| 9 + index),
    }
}
