//! The syntax of RISC-V, as herd7, GNU `as`, LLVM and `objdump` have it.

use super::assembly::{
    Assembly, SpeltOperand, WriteLabel, constant, marked_name, numbered_register, symbolic,
};
use crate::machine::{Address, Constant, Instruction, Operand, Part, Register};
use crate::number::push_number;
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Feature, Name};
use std::fmt::{self, Display, Formatter, Write};

#[rustfmt::skip]
const REGISTERS: [&str; 32] = [
    "x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9", "x10", "x11", "x12", "x13", "x14", "x15",
    "x16", "x17", "x18", "x19", "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27", "x28", "x29", "x30",
    "x31",
];

/// What the calling convention calls each.
#[rustfmt::skip]
const ABI_NAMES: [&str; 32] = [
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4", "a5",
    "a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
];

pub(super) struct RiscV;

impl Assembly for RiscV {
    #[inline]
    fn register(&self, word: &str) -> Option<Register> {
        index(word).map(|index| Register { name: Name::const_new(REGISTERS[index]), part: Part::Whole })
    }

    fn register_names(&self) -> Vec<&'static str> {
        [REGISTERS, ABI_NAMES].concat()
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

    /// RV64IMA has no compressed instructions.
    fn instruction_bytes(&self) -> Option<i64> {
        Some(4)
    }

    fn may_expand(&self, instruction: &Instruction) -> bool {
        match (instruction.mnemonic.as_str(), instruction.operands.get(1)) {
            ("li", Some(Operand::Immediate(number))) => !(-2048..2048).contains(number),
            ("sext.b" | "sext.h" | "zext.h" | "zext.w", _) => true,
            ("fence", _) => false,
            // A location by name needs two.
            (_, Some(Operand::Word(_))) => true,
            (_, Some(Operand::Constant(constant))) => constant.relocation.is_empty(),
            _ => false,
        }
    }

    fn is_branch(&self, mnemonic: &str) -> bool {
        mnemonic.starts_with('b') || matches!(mnemonic, "j" | "jal")
    }

    fn is_call(&self, mnemonic: &str) -> bool {
        matches!(mnemonic, "call" | "tail")
    }

    fn may_call(&self, mnemonic: &str) -> bool {
        self.is_call(mnemonic) || mnemonic == "jal"
    }

    fn feature_of(&self, mnemonic: &str) -> Option<Feature> {
        match mnemonic.as_bytes() {
            b"sfence.vma" | b"sinval.vma" | b"hfence.vvma" | b"hfence.gvma" => Some(Feature::VirtualMemory),
            b"ecall" | b"mret" | b"sret" | [b'c', b's', b'r', ..] => Some(Feature::System),
            [b'f', b'e', b'n', ..] => None,
            [b'v' | b'f', ..] => Some(Feature::Vectors),
            _ => None,
        }
    }

    fn read_operand(&self, scanner: &mut Scanner) -> Result<Operand, Error> {
        match scanner.peek() {
            b'0'..=b'9' | b'-' => {
                let number = scanner.number()?;
                if scanner.peek() == b'(' {
                    return Ok(Operand::Indirect(base(scanner)?, number));
                }
                Ok(Operand::Immediate(number))
            }
            b'(' => Ok(Operand::Indirect(base(scanner)?, 0)),
            b'%' => marked_operand(scanner),
            _ => {
                let start = *scanner;
                let word = scanner.name(Alphabet::Word, "an operand")?;
                // In `x5 -1` a comma is missing.
                let is_register_alone = || start.ahead(word.len()) == b' ' && self.register(word).is_some();
                if matches!(scanner.peek(), b'+' | b'-') && !is_register_alone() {
                    *scanner = start;
                    return Ok(Operand::Constant(Box::new(constant(scanner)?)));
                }
                Ok(self.register(word).map_or_else(|| Operand::Word(word.into()), Operand::Register))
            }
        }
    }

    fn write_operand(&self, f: &mut Formatter<'_>, operand: &Operand) -> fmt::Result {
        match operand {
            Operand::Register(register) => f.write_str(&register.name),
            Operand::Immediate(number) => number.fmt(f),
            Operand::Constant(constant) => write_constant(f, constant),
            Operand::Label(name) | Operand::Location(name) | Operand::Word(name) => f.write_str(name),
            Operand::Indirect(base, offset) => write!(f, "{offset}({})", base.name),
            Operand::Address(address) => {
                write_constant(f, &address.displacement)?;
                address.base.iter().try_for_each(|base| write!(f, "({})", base.name))
            }
            _ => Err(fmt::Error),
        }
    }

    fn write_for_hash(&self, instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String) {
        let mut write = |mnemonic: &str, operands: &[Operand]| hashed(mnemonic, operands, write_label, out);
        // herd7 prints an instruction that has two names under one of them.
        match (instruction.mnemonic.as_str(), &instruction.operands[..]) {
            ("li", [target, value]) => {
                let zero = Register { name: Name::const_new(REGISTERS[0]), part: Part::Whole };
                write("ori", &[target.clone(), Operand::Register(zero), value.clone()]);
            }
            ("addi", [operands @ .., Operand::Immediate(0)]) => write("mv", operands),
            ("xori", operands) => write(" xori", operands),
            (mnemonic @ ("lr.w.rl" | "lr.d.rl" | "sc.w.aq" | "sc.d.aq"), operands) => {
                write(&mnemonic[..4], operands)
            }
            ("fence", []) => write("fence rw,rw", &[]),
            (mnemonic, operands) => match mnemonic.strip_suffix(".aq.rl") {
                Some(stem) => write(&[stem, ".aqrl"].concat(), operands),
                None => write(mnemonic, operands),
            },
        }
    }
}

/// Where `word` is in [`REGISTERS`].
#[inline]
fn index(word: &str) -> Option<usize> {
    match word.as_bytes() {
        [b'x', digits @ ..] => numbered_register(digits, REGISTERS.len()),
        b"fp" => Some(8),
        _ => ABI_NAMES.iter().position(|&name| name == word),
    }
}

/// Takes a symbolic register, or a part of an address: `%hi(x)`, or `%lo(x)(a5)`.
fn marked_operand(scanner: &mut Scanner) -> Result<Operand, Error> {
    let name = marked_name(scanner)?;
    if !scanner.eat("(") {
        return Ok(Operand::Register(symbolic(name)));
    }
    let displacement = Constant { relocation: format!("%{name}").into(), ..constant(scanner)? };
    scanner.expect(")")?;
    if scanner.peek() != b'(' {
        return Ok(Operand::Constant(Box::new(displacement)));
    }
    Ok(Operand::Address(Box::new(Address { displacement, base: Some(base(scanner)?), index: None })))
}

/// Takes `(a0)` or `(%a)`.
#[inline]
fn base(scanner: &mut Scanner) -> Result<Register, Error> {
    scanner.expect("(")?;
    let at = scanner.at();
    let register = if scanner.peek() == b'%' {
        symbolic(marked_name(scanner)?)
    } else {
        let word = scanner.name(Alphabet::Word, "a register")?;
        RiscV.register(word).ok_or_else(|| RiscV.unknown_register(word, "RISCV", at))?
    };
    scanner.expect(")").map(|()| register)
}

fn write_constant(f: &mut Formatter<'_>, constant: &Constant) -> fmt::Result {
    let whole = Constant { relocation: Name::default(), ..constant.clone() };
    if constant.relocation.is_empty() { whole.fmt(f) } else { write!(f, "{}({whole})", constant.relocation) }
}

fn hashed(mnemonic: &str, operands: &[Operand], write_label: WriteLabel<'_>, out: &mut String) {
    out.push_str(mnemonic);
    for (index, operand) in operands.iter().enumerate() {
        out.push(if index == 0 { ' ' } else { ',' });
        match operand {
            Operand::Register(register) => out.push_str(&register.name),
            Operand::Label(name) => write_label(name, out),
            Operand::Indirect(base, offset) => {
                if !mnemonic.starts_with("amo") {
                    push_number(*offset, out);
                }
                out.extend(["(", &base.name, ")"]);
            }
            _ => _ = write!(out, "{}", SpeltOperand(&RiscV, operand)),
        }
    }
}
