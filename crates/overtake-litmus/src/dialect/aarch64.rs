//! The syntax of AArch64, as herd7, GNU `as`, LLVM and `objdump` have it.

use super::assembly::{Assembly, WriteLabel, numbered_register, symbolic};
use super::brackets::{self, Registers};
use crate::machine::{Instruction, Operand, Part, Register};
use crate::scanner::Scanner;
use crate::{Error, Feature, Name};
use std::fmt::{self, Formatter, Write};

#[rustfmt::skip]
const REGISTERS: [&str; 33] = [
    "X0", "X1", "X2", "X3", "X4", "X5", "X6", "X7", "X8", "X9", "X10", "X11", "X12", "X13", "X14", "X15",
    "X16", "X17", "X18", "X19", "X20", "X21", "X22", "X23", "X24", "X25", "X26", "X27", "X28", "X29", "X30",
    "XZR", "SP",
];

/// The names that are not a letter and a number, each with its place in [`REGISTERS`].
const OTHER_NAMES: [(&str, usize, Part); 6] = [
    ("XZR", 31, Part::Whole),
    ("WZR", 31, Part::Low32),
    ("SP", 32, Part::Whole),
    ("WSP", 32, Part::Low32),
    ("FP", 29, Part::Whole),
    ("LR", 30, Part::Whole),
];

pub(super) struct AArch64;

impl Assembly for AArch64 {
    /// As in herd7, `0:W1` is `0:X1`.
    fn register(&self, word: &str) -> Option<Register> {
        self.in_code(word).map(|register| Register { part: Part::Whole, ..register })
    }

    fn register_names(&self) -> Vec<&'static str> {
        REGISTERS.to_vec()
    }

    fn rank(&self, name: &str) -> Option<usize> {
        find(name).map(|(index, _)| index)
    }

    fn has_aliases(&self) -> bool {
        true
    }

    fn symbolic_may_shadow(&self) -> bool {
        true
    }

    fn comment_mark(&self) -> &'static str {
        "//"
    }

    fn instruction_bytes(&self) -> Option<i64> {
        Some(4)
    }

    fn is_branch(&self, mnemonic: &str) -> bool {
        matches!(mnemonic, "b" | "cbz" | "cbnz" | "tbz" | "tbnz") || branch_condition(mnemonic).is_some()
    }

    fn is_call(&self, mnemonic: &str) -> bool {
        matches!(mnemonic, "bl" | "blr")
    }

    fn feature_of(&self, mnemonic: &str) -> Option<Feature> {
        Some(match mnemonic {
            "tlbi" | "at" => Feature::VirtualMemory,
            "stg" | "stzg" | "st2g" | "stz2g" | "stgp" | "ldg" | "irg" | "addg" | "subg" | "gmi" => {
                Feature::MemoryTags
            }
            "ic" | "dc" => Feature::InstructionFetch,
            "ldiapp" | "stilp" => Feature::OtherPairs,
            "smstart" | "smstop" | "rdvl" | "addvl" | "cntb" | "cnth" | "cntw" | "cntd" => Feature::Vectors,
            "mrs" | "msr" | "svc" | "hvc" | "smc" | "eret" => Feature::System,
            _ => return None,
        })
    }

    fn feature_of_register(&self, word: &str) -> Option<Feature> {
        brackets::is_vector_register(word).then_some(Feature::Vectors)
    }

    fn read_operand(&self, scanner: &mut Scanner) -> Result<Operand, Error> {
        brackets::read(scanner, self)
    }

    fn write_mnemonic(&self, f: &mut Formatter<'_>, instruction: &Instruction) -> fmt::Result {
        brackets::write_mnemonic(f, instruction)
    }

    fn write_operand(&self, f: &mut Formatter<'_>, operand: &Operand) -> fmt::Result {
        brackets::write(f, operand, write_register)
    }

    fn write_for_hash(&self, instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String) {
        let operands = &instruction.operands[..];
        let mut write = |mnemonic: &str, operands: &[Operand]| {
            brackets::hashed(self, (mnemonic, operands), write_label, out);
        };
        // herd7 prints an instruction that has two names under one of them.
        match (instruction.mnemonic.as_str(), operands) {
            (mnemonic @ ("neg" | "negs"), [Operand::Register(target), rest @ ..]) => {
                let zero = Register { name: Name::const_new("XZR"), part: target.part };
                let first = [target.clone(), zero].map(Operand::Register);
                write(&mnemonic.replace("neg", "sub"), &[&first, rest].concat());
            }
            ("subs", [Operand::Register(target), rest @ ..]) if target.name == "XZR" => write("cmp", rest),
            ("ands", [Operand::Register(target), rest @ ..]) if target.name == "XZR" => write("tst", rest),
            (
                "csinc" | "csinv",
                [target, first @ Operand::Register(both), second, Operand::Word(condition)],
            ) if first == second && (both.name == "XZR" || instruction.mnemonic == "csinc") => {
                let (target, opposite) = (target.clone(), Operand::Word(opposite(condition).into()));
                match (both.name == "XZR", instruction.mnemonic == "csinc") {
                    (true, true) => write("cset", &[target, opposite]),
                    (true, false) => write("csetm", &[target, opposite]),
                    (false, _) => write("cinc", &[target, first.clone(), opposite]),
                }
            }
            (mnemonic, _) => match branch_condition(mnemonic) {
                Some("hs") => write("b.cs", operands),
                Some("lo") => write("b.cc", operands),
                Some(condition) => write(&["b.", condition].concat(), operands),
                None => write(mnemonic, operands),
            },
        }
    }
}

impl Registers for AArch64 {
    fn language(&self) -> &'static str {
        "AArch64"
    }

    #[inline]
    fn in_code(&self, word: &str) -> Option<Register> {
        find(word).map(|(index, part)| Register { name: Name::const_new(REGISTERS[index]), part })
    }

    fn sized_symbolic(&self, letter: &str, name: &str) -> Option<Register> {
        part_of(letter.as_bytes().first().filter(|_| letter.len() == 1)?)
            .map(|part| Register { part, ..symbolic(name) })
    }
}

/// The condition of `b.ne`, or of GCC's `bne`.
fn branch_condition(mnemonic: &str) -> Option<&str> {
    let rest = mnemonic.strip_prefix('b')?;
    Some(rest.strip_prefix('.').unwrap_or(rest)).filter(|rest| brackets::is_condition(rest))
}

/// The condition that holds just when this one does not.
fn opposite(condition: &str) -> &str {
    const CONDITIONS: [&str; 14] =
        ["eq", "ne", "cs", "cc", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le"];
    let index = CONDITIONS.iter().position(|known| known.eq_ignore_ascii_case(condition));
    index.map_or(condition, |index| CONDITIONS[index ^ 1])
}

fn part_of(letter: &u8) -> Option<Part> {
    match letter {
        b'X' | b'x' => Some(Part::Whole),
        b'W' | b'w' => Some(Part::Low32),
        _ => None,
    }
}

/// Where `word` is in [`REGISTERS`], and the part that it names.
#[inline]
fn find(word: &str) -> Option<(usize, Part)> {
    let (letter, digits) = word.as_bytes().split_first()?;
    numbered_register(digits, 31).zip(part_of(letter)).or_else(|| {
        let other = OTHER_NAMES.iter().find(|other| other.0.eq_ignore_ascii_case(word));
        other.map(|&(_, index, part)| (index, part))
    })
}

fn write_register(register: &Register, out: &mut dyn Write) -> fmt::Result {
    if register.is_whole() {
        return out.write_str(&register.name);
    }
    out.write_char('W')?;
    out.write_str(register.name.strip_prefix('X').unwrap_or(&register.name))
}
