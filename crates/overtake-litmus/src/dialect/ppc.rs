//! The syntax of PowerPC, as herd7, GNU `as`, LLVM and `objdump` have it.
//!
//! Compilers write `r9` as a bare `9`. Only the instruction knows whether that is a register, so it is
//! read as a number.

use super::assembly::{
    Assembly, SpeltOperand, WriteLabel, constant, marked_name, numbered_register, open_address, symbolic,
};
use crate::machine::{Address, Constant, Instruction, Operand, Part, Register};
use crate::number::push_number;
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Name};
use std::fmt::{self, Display, Formatter, Write};

#[rustfmt::skip]
const REGISTERS: [&str; 42] = [
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15",
    "r16", "r17", "r18", "r19", "r20", "r21", "r22", "r23", "r24", "r25", "r26", "r27", "r28", "r29", "r30",
    "r31", "cr0", "cr1", "cr2", "cr3", "cr4", "cr5", "cr6", "cr7", "LR", "CTR",
];

/// How many of [`REGISTERS`] are general registers. The condition fields come next.
const GENERAL: usize = 32;

/// The bits of a condition field.
const CONDITION_BITS: [&str; 4] = ["lt", "gt", "eq", "so"];

pub(super) struct PowerPc;

impl Assembly for PowerPc {
    #[inline]
    fn register(&self, word: &str) -> Option<Register> {
        index(word).map(numbered)
    }

    fn register_names(&self) -> Vec<&'static str> {
        REGISTERS.to_vec()
    }

    fn rank(&self, name: &str) -> Option<usize> {
        index(name).filter(|&index| index < GENERAL)
    }

    fn symbolic_may_shadow(&self) -> bool {
        true
    }

    fn instruction_bytes(&self) -> Option<i64> {
        Some(4)
    }

    fn has_table_of_contents(&self) -> bool {
        true
    }

    fn is_branch(&self, mnemonic: &str) -> bool {
        mnemonic.starts_with('b')
    }

    fn is_call(&self, mnemonic: &str) -> bool {
        matches!(mnemonic, "bl" | "bla" | "bctrl" | "blrl")
    }

    fn read_operand(&self, scanner: &mut Scanner) -> Result<Operand, Error> {
        match scanner.peek() {
            b'0'..=b'9' | b'-' => {
                let number = scanner.number()?;
                match scanner.peek() {
                    b'(' | b'[' => Ok(Operand::Indirect(base(scanner)?, number)),
                    b'*' if number == 4 => condition_bit(scanner),
                    _ => Ok(Operand::Immediate(number)),
                }
            }
            b'$' => {
                scanner.take(1);
                scanner.number().map(Operand::Immediate)
            }
            b'(' | b'[' => Ok(Operand::Indirect(base(scanner)?, 0)),
            b'%' => Ok(Operand::Register(symbolic(marked_name(scanner)?))),
            _ => named_operand(scanner),
        }
    }

    fn write_for_hash(&self, instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String) {
        hashed(instruction, write_label, out);
    }

    fn write_operand(&self, f: &mut Formatter<'_>, operand: &Operand) -> fmt::Result {
        match operand {
            Operand::Register(register) => f.write_str(&register.name),
            Operand::Immediate(number) => number.fmt(f),
            Operand::Constant(constant) => constant.fmt(f),
            Operand::Label(name) | Operand::Location(name) => f.write_str(name),
            Operand::Indirect(base, offset) => write!(f, "{offset}({})", base.name),
            Operand::Address(address) => {
                address.displacement.fmt(f)?;
                address.base.iter().try_for_each(|base| write!(f, "({})", base.name))
            }
            _ => Err(fmt::Error),
        }
    }
}

/// Where `word` is in [`REGISTERS`]. Most words of a test come here, so it does not search for the common ones.
#[inline]
fn index(word: &str) -> Option<usize> {
    match word.as_bytes() {
        [b'r' | b'R', digits @ ..] => numbered_register(digits, GENERAL),
        _ => (GENERAL..REGISTERS.len()).find(|&index| REGISTERS[index].eq_ignore_ascii_case(word)),
    }
}

#[inline]
fn numbered(index: usize) -> Register {
    Register { name: Name::const_new(REGISTERS[index]), part: Part::Whole }
}

/// Takes a register, a label, a bit of `cr0`, or a part of an address such as `x@toc@l(9)`.
#[inline]
fn named_operand(scanner: &mut Scanner) -> Result<Operand, Error> {
    let start = *scanner;
    let word = scanner.name(Alphabet::Symbol, "an operand")?;
    if !matches!(scanner.peek(), b'@' | b'+') {
        return Ok(match index(word) {
            Some(index) => Operand::Register(numbered(index)),
            None => bit_number(word).map_or_else(|| Operand::Label(word.into()), Operand::Immediate),
        });
    }
    *scanner = start;
    let displacement =
        if word.starts_with(".TOC.") { table_of_contents(scanner)? } else { constant(scanner)? };
    if scanner.peek() != b'(' {
        return Ok(Operand::Constant(Box::new(displacement)));
    }
    Ok(Operand::Address(Box::new(Address { displacement, base: Some(base(scanner)?), index: None })))
}

/// Takes `.TOC.-.LCF0@ha`, from the prologue that points `r2` at the table of contents. A location's address
/// is a symbol here, and needs no table, so this is 0.
fn table_of_contents(scanner: &mut Scanner) -> Result<Constant, Error> {
    scanner.name(Alphabet::Symbol, "`.TOC.`")?;
    scanner.expect("@")?;
    let relocation = format!("@{}", scanner.name(Alphabet::Word, "a relocation")?).into();
    Ok(Constant { symbol: Some(".TOC.".into()), offset: 0, relocation })
}

/// Takes `(r2)`, `(2)` or `(%a)`.
#[inline]
fn base(scanner: &mut Scanner) -> Result<Register, Error> {
    let close = open_address(scanner)?;
    let at = scanner.at();
    let register = match scanner.peek() {
        b'%' => symbolic(marked_name(scanner)?),
        b'0'..=b'9' => match scanner.small_number("a register")? {
            number @ 0..GENERAL => numbered(number),
            number => return Err(Error::new(at, format!("{number} is out of range for a register"))),
        },
        _ => {
            let word = scanner.name(Alphabet::Word, "a register")?;
            numbered(index(word).ok_or_else(|| PowerPc.unknown_register(word, "PPC", at))?)
        }
    };
    scanner.expect(close)?;
    Ok(register)
}

/// Takes the rest of `4*cr7+eq`, which is the number of a bit of the condition register.
fn condition_bit(scanner: &mut Scanner) -> Result<Operand, Error> {
    scanner.expect("*")?;
    let at = scanner.at();
    let field = index(scanner.name(Alphabet::Word, "a condition field")?);
    let field = field.and_then(|index| index.checked_sub(GENERAL)).filter(|&field| field < 8);
    scanner.expect("+")?;
    match (field, bit_number(scanner.name(Alphabet::Word, "`lt`, `gt`, `eq` or `so`")?)) {
        (Some(field), Some(bit)) => Ok(Operand::Immediate(4 * field as i64 + bit)),
        _ => Err(Error::new(at, "a bit of the condition register is written as in `4*cr7+eq`")),
    }
}

fn bit_number(word: &str) -> Option<i64> {
    CONDITION_BITS.iter().position(|&bit| bit == word).map(|bit| bit as i64)
}

/// Every space counts, however odd.
fn hashed(instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String) {
    let written = instruction.mnemonic.as_str();
    let mut operands = &instruction.operands[..];
    // An access of 8 bytes is hashed as one of 4, and each alias as what it stands for.
    let mnemonic = match written {
        "ld" => "lwz",
        "ldx" => "lwzx",
        "std" => "stw",
        "stdx" => "stwx",
        "hwsync" => "sync",
        "subi" => "addi",
        "bnl" => "bge",
        "bng" => "ble",
        _ => written,
    };
    out.push_str(mnemonic);
    match operands {
        [Operand::Register(field), rest @ ..] if field.name == "cr0" => operands = rest,
        [Operand::Label(_)] => out.push_str(if mnemonic.len() < 3 { "  " } else { " " }),
        _ => {}
    }
    for (index, operand) in operands.iter().enumerate() {
        // `stw r1,4,r2` is an old way to write `stw r1,4(r2)`.
        if let (2, Operand::Immediate(_), Operand::Register(base)) = (index, &operands[index.min(1)], operand)
        {
            out.extend(["(", &base.name, ")"]);
            continue;
        }
        out.push_str(match (index, mnemonic) {
            (0, _) => " ",
            (1, "extsw") | (3, "rlwinm" | "rlwimi") => ", ",
            _ => ",",
        });
        match operand {
            Operand::Register(register) => out.push_str(&register.name),
            Operand::Immediate(number) if written == "subi" => push_number(number.wrapping_neg(), out),
            Operand::Immediate(number) => push_number(*number, out),
            Operand::Label(name) => write_label(name, out),
            Operand::Indirect(base, offset) => {
                push_number(*offset, out);
                out.extend(["(", &base.name, ")"]);
            }
            _ => _ = write!(out, "{}", SpeltOperand(&PowerPc, operand)),
        }
    }
}
