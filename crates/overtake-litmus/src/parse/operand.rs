//! The operands of an instruction, in the syntax of each architecture.

use super::place::unknown_register;
use super::scanner::{Alphabet, Scanner};
use crate::machine::{Operand, Part, Register};
use crate::render::quoted;
use crate::{Arch, Error, register};
use compact_str::format_compact;

/// Takes one operand.
#[inline]
pub(super) fn read(scanner: &mut Scanner, arch: Arch) -> Result<Operand, Error> {
    match scanner.peek() {
        b'0'..=b'9' | b'-' => {
            let number = scanner.number()?;
            match scanner.peek() {
                b'(' | b'[' => memory(scanner, arch, Some(number)),
                _ => Ok(Operand::Immediate(number)),
            }
        }
        b'$' => {
            scanner.take(1);
            scanner.number().map(Operand::Immediate)
        }
        b'(' | b'[' => memory(scanner, arch, None),
        b'%' => {
            let register = marked_register(scanner, arch)?;
            // Compilers put the code segment before padding. It moves no address.
            if register.name == "cs" && scanner.eat(":") {
                let displacement = if scanner.peek() == b'(' { None } else { Some(scanner.number()?) };
                return memory(scanner, arch, displacement);
            }
            Ok(Operand::Register(register))
        }
        _ => {
            let word = scanner.name(Alphabet::Symbol, "an operand")?;
            Ok(bare_register(word, arch).map_or_else(|| Operand::Label(word.into()), Operand::Register))
        }
    }
}

/// AT&T syntax has no register without `%`.
#[inline]
fn bare_register(word: &str, arch: Arch) -> Option<Register> {
    if arch == Arch::X86_64 { None } else { register::find(arch, word) }
}

/// Takes `%name`: a register of x86-64, or else a symbolic one.
fn marked_register(scanner: &mut Scanner, arch: Arch) -> Result<Register, Error> {
    let at = scanner.at();
    scanner.expect("%")?;
    let word = scanner.name(Alphabet::Word, "a register")?;
    let is_vector = || ["xmm", "ymm", "zmm"].iter().any(|kind| word.to_ascii_lowercase().starts_with(kind));
    match (arch, register::find(arch, word)) {
        (Arch::X86_64, Some(register)) => Ok(register),
        (Arch::X86_64, None) if is_vector() => {
            Err(Error::new(at, format!("the vector register {} is not supported", quoted(word))))
        }
        (Arch::X86, Some(register)) => Err(Error::new(at, "a register of X86 has no `%`")
            .with_help(format!("write `{}`, or use `X86_64` for AT&T syntax", register.name))),
        _ => Ok(Register { name: format_compact!("%{word}"), part: Part::Whole }),
    }
}

/// Takes an address in parentheses or brackets, whose displacement, if any, has been read.
fn memory(scanner: &mut Scanner, arch: Arch, displacement: Option<i64>) -> Result<Operand, Error> {
    let (open, close) = if scanner.peek() == b'[' { ("[", "]") } else { ("(", ")") };
    scanner.expect(open)?;
    let word = scanner.peek_name(Alphabet::Word);
    let operand = if scanner.peek() == b'%' {
        let base = marked_register(scanner, arch)?;
        based(scanner, arch, base, displacement)?
    } else if let Some(base) = bare_register(word, arch) {
        scanner.take(word.len());
        based(scanner, arch, base, displacement)?
    } else if arch != Arch::Ppc && displacement.is_none() {
        Operand::Location(scanner.name(Alphabet::Symbol, "a register or a location")?.into())
    } else if word.is_empty() || arch == Arch::X86_64 {
        return Err(scanner.expected("a register"));
    } else {
        return Err(unknown_register(word, arch, scanner.at()));
    };
    scanner.expect(close)?;
    Ok(operand)
}

/// Takes what may follow a base register: Intel's displacement, or AT&T's index and scale.
#[inline]
fn based(
    scanner: &mut Scanner,
    arch: Arch,
    base: Register,
    displacement: Option<i64>,
) -> Result<Operand, Error> {
    match (arch, scanner.peek(), displacement) {
        (Arch::X86, sign @ (b'+' | b'-'), None) => {
            scanner.take(1);
            let number = scanner.number()?;
            Ok(Operand::Indirect(base, if sign == b'-' { number.wrapping_neg() } else { number }))
        }
        (Arch::X86_64, b',', _) => {
            scanner.take(1);
            let index = marked_register(scanner, arch)?;
            let scale = if scanner.eat(",") { scanner.small_number("a scale")? } else { 1 };
            Ok(Operand::Indexed(Box::new((base, index, scale, displacement.unwrap_or(0)))))
        }
        _ => Ok(Operand::Indirect(base, displacement.unwrap_or(0))),
    }
}
