//! The operands of `AArch64` and `ARM`, which differ only in their registers.

use super::assembly::{Assembly, SpeltOperand, WriteLabel, constant, marked_name, symbolic};
use crate::machine::{Bracketed, Constant, Instruction, Operand, Register, Shift};
use crate::number::push_number;
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Feature, Name};
use overtake_base::quoted;
use std::fmt::{self, Formatter, Write};

#[rustfmt::skip]
const SHIFTS: [&str; 13] =
    ["lsl", "lsr", "asr", "ror", "rrx", "uxtb", "uxth", "uxtw", "uxtx", "sxtb", "sxth", "sxtw", "sxtx"];

/// The registers of one of the two.
pub(super) trait Registers: Assembly {
    /// The header of its tests.
    fn language(&self) -> &'static str;

    /// The register that `word` names in an instruction.
    fn in_code(&self, word: &str) -> Option<Register>;

    /// The symbolic register that a letter and a `%` start, as in `W%a`.
    fn sized_symbolic(&self, _letter: &str, _name: &str) -> Option<Register> {
        None
    }
}

/// Takes one operand.
pub(super) fn read(scanner: &mut Scanner, set: &impl Registers) -> Result<Operand, Error> {
    match scanner.peek() {
        b'#' | b':' | b'0'..=b'9' | b'-' => immediate(scanner),
        b'[' => address(scanner, set),
        b'{' => list(scanner, set),
        b'=' => {
            scanner.take(1);
            Ok(Operand::Constant(Box::new(Constant { relocation: "=".into(), ..constant(scanner)? })))
        }
        _ => match register_if_any(scanner, set)? {
            Some(register) if scanner.eat("!") => Ok(Operand::Updated(register)),
            Some(register) => Ok(Operand::Register(register)),
            None => word(scanner, set),
        },
    }
}

/// Takes a number, or a part of an address such as `:lo12:x`. The `#` before it may be left out.
fn immediate(scanner: &mut Scanner) -> Result<Operand, Error> {
    scanner.eat("#");
    if !scanner.eat(":") {
        return scanner.number().map(Operand::Immediate);
    }
    let relocation = format!(":{}:", scanner.name(Alphabet::Word, "a relocation")?).to_lowercase().into();
    scanner.expect(":")?;
    let is_bracketed = scanner.eat("(");
    let whole = constant(scanner)?;
    if is_bracketed {
        scanner.expect(")")?;
    }
    Ok(Operand::Constant(Box::new(Constant { relocation, ..whole })))
}

#[inline]
fn register_if_any(scanner: &mut Scanner, set: &impl Registers) -> Result<Option<Register>, Error> {
    if scanner.peek() == b'%' {
        return marked_name(scanner).map(|name| Some(symbolic(name)));
    }
    let word = scanner.peek_name(Alphabet::Word);
    if let Some(register) = set.in_code(word) {
        scanner.take(word.len());
        return Ok(Some(register));
    } else if scanner.ahead(word.len()) == b'%' {
        let name = scanner.name_ahead(word.len() + 1, Alphabet::Word);
        if let Some(register) = set.sized_symbolic(word, name).filter(|_| !name.is_empty()) {
            scanner.take(word.len() + 1 + name.len());
            return Ok(Some(register));
        }
    }
    refuse_vector_register(word, scanner).map(|()| None)
}

fn register(scanner: &mut Scanner, set: &impl Registers) -> Result<Register, Error> {
    match register_if_any(scanner, set)? {
        Some(register) => Ok(register),
        None => {
            let at = scanner.at();
            Err(set.unknown_register(scanner.name(Alphabet::Word, "a register")?, set.language(), at))
        }
    }
}

/// Whether `word` is such as `Q0`, `D31` or `V2.4S`.
pub(super) fn is_vector_register(word: &str) -> bool {
    let stem = word.split('.').next().unwrap_or_default();
    let number = stem.strip_prefix(|letter: char| "bhsdqvzp".contains(letter.to_ascii_lowercase()));
    number.and_then(|number| number.parse::<u8>().ok()).is_some_and(|number| number < 32)
}

fn refuse_vector_register(word: &str, scanner: &Scanner) -> Result<(), Error> {
    if is_vector_register(word) {
        return Err(Feature::Vectors.refusal(scanner.at(), &format!("the register {}", quoted(word))));
    }
    Ok(())
}

/// Takes what starts with a name that is no register: a shift, a condition, an option, or a location.
fn word(scanner: &mut Scanner, set: &impl Registers) -> Result<Operand, Error> {
    if let Some(shift) = shift_if_any(scanner, set)? {
        return Ok(Operand::Shift(Box::new(shift)));
    }
    let start = *scanner;
    let word = scanner.name(Alphabet::Word, "an operand")?;
    if !matches!(scanner.peek(), b'+' | b'-') {
        return Ok(Operand::Word(word.into()));
    }
    *scanner = start;
    Ok(Operand::Constant(Box::new(constant(scanner)?)))
}

/// Takes `LSL #2`, `SXTW` or `LSR R3`, if such a thing comes next.
fn shift_if_any(scanner: &mut Scanner, set: &impl Registers) -> Result<Option<Shift>, Error> {
    let word = scanner.peek_name(Alphabet::Word);
    let Some(kind) = SHIFTS.into_iter().find(|kind| kind.eq_ignore_ascii_case(word)) else { return Ok(None) };
    scanner.take(word.len());
    let amount = match scanner.peek() {
        b'#' | b'0'..=b'9' => Some(immediate(scanner)?),
        _ => register_if_any(scanner, set)?.map(Operand::Register),
    };
    Ok(Some(Shift { kind: Name::const_new(kind), amount }))
}

/// Takes an address in square brackets, and the `!` after it.
fn address(scanner: &mut Scanner, set: &impl Registers) -> Result<Operand, Error> {
    scanner.expect("[")?;
    let base = register(scanner, set)?;
    let (mut offset, mut is_subtracted, mut shift) = (Operand::Immediate(0), false, None);
    if scanner.eat(",") {
        is_subtracted = !scanner.ahead(1).is_ascii_digit() && scanner.eat("-");
        offset = match scanner.peek() {
            b'#' | b':' | b'0'..=b'9' | b'-' if !is_subtracted => immediate(scanner)?,
            _ => Operand::Register(register(scanner, set)?),
        };
        if matches!(offset, Operand::Register(_)) && scanner.eat(",") {
            let found = shift_if_any(scanner, set)?;
            shift = Some(found.ok_or_else(|| scanner.expected("a shift, such as `LSL #2`"))?);
        }
    }
    scanner.expect("]")?;
    Ok(match (offset, scanner.eat("!")) {
        (Operand::Immediate(offset), false) => Operand::Indirect(base, offset),
        (offset, writes_back) => {
            Operand::Bracketed(Box::new(Bracketed { base, offset, is_subtracted, shift, writes_back }))
        }
    })
}

/// Takes `{R4, R5, LR}` or `{R4-R7}`.
fn list(scanner: &mut Scanner, set: &impl Registers) -> Result<Operand, Error> {
    scanner.expect("{")?;
    let mut registers = Vec::new();
    loop {
        let first = register(scanner, set)?;
        if scanner.eat("-") {
            let at = scanner.at();
            let ends = set.rank(&first.name).zip(set.rank(&register(scanner, set)?.name));
            let names = set.register_names();
            let range =
                ends.and_then(|(first, last)| names.get(first..=last)).filter(|range| !range.is_empty());
            let range = range.ok_or_else(|| Error::new(at, "a range of registers must go upwards"))?;
            registers.extend(range.iter().filter_map(|name| set.in_code(name)));
        } else {
            registers.push(first);
        }
        if !scanner.eat(",") {
            return scanner.expect("}").map(|()| Operand::List(registers));
        }
    }
}

/// How a register is written in an instruction.
pub(super) type WriteRegister = fn(&Register, &mut dyn Write) -> fmt::Result;

/// Writes an operand so that it reads back the same.
pub(super) fn write(out: &mut dyn Write, operand: &Operand, register: WriteRegister) -> fmt::Result {
    match operand {
        Operand::Register(own) => register(own, out),
        Operand::Updated(own) => register(own, out).and_then(|()| out.write_char('!')),
        Operand::Immediate(number) => write!(out, "#{number}"),
        Operand::Label(name) | Operand::Function(name) | Operand::Location(name) | Operand::Word(name) => {
            out.write_str(name)
        }
        Operand::Constant(constant) => {
            let mark = if constant.relocation.starts_with(':') { "#" } else { "" };
            let whole = Constant { relocation: Name::default(), ..Constant::clone(constant) };
            write!(out, "{mark}{}{whole}", constant.relocation)
        }
        Operand::Shift(shift) => write_shift(out, shift, register),
        Operand::Indirect(base, offset) => {
            out.write_char('[')?;
            register(base, out)?;
            if *offset == 0 { out.write_char(']') } else { write!(out, ",#{offset}]") }
        }
        Operand::Bracketed(address) => {
            out.write_char('[')?;
            register(&address.base, out)?;
            out.write_str(if address.is_subtracted { ",-" } else { "," })?;
            write(out, &address.offset, register)?;
            if let Some(shift) = &address.shift {
                out.write_char(',')?;
                write_shift(out, shift, register)?;
            }
            out.write_str(if address.writes_back { "]!" } else { "]" })
        }
        Operand::List(registers) => {
            for (index, own) in registers.iter().enumerate() {
                out.write_char(if index == 0 { '{' } else { ',' })?;
                register(own, out)?;
            }
            out.write_char('}')
        }
        Operand::Address(_) => Err(fmt::Error),
    }
}

fn write_shift(out: &mut dyn Write, shift: &Shift, register: WriteRegister) -> fmt::Result {
    write_upper_case(out, &shift.kind)?;
    shift.amount.iter().try_for_each(|amount| out.write_char(' ').and_then(|()| write(out, amount, register)))
}

fn write_upper_case(out: &mut dyn Write, word: &str) -> fmt::Result {
    word.chars().try_for_each(|letter| out.write_char(letter.to_ascii_uppercase()))
}

/// Writes a mnemonic as Arm's manuals do. A directive stays as it is.
pub(super) fn write_mnemonic(f: &mut Formatter<'_>, instruction: &Instruction) -> fmt::Result {
    if instruction.is_data() {
        f.write_str(&instruction.mnemonic)
    } else {
        write_upper_case(f, &instruction.mnemonic)
    }
}

/// Writes an instruction with these parts as herd7 prints most: in upper case, and with no space after a comma.
pub(super) fn hashed(
    set: &dyn Assembly,
    (mnemonic, operands): (&str, &[Operand]),
    write_label: WriteLabel<'_>,
    out: &mut String,
) {
    _ = write_upper_case(out, mnemonic);
    for (index, operand) in operands.iter().enumerate() {
        // Nothing stands between an address and the number that is added to it afterwards.
        out.push_str(match index.checked_sub(1).map(|before| &operands[before]) {
            None => " ",
            Some(Operand::Indirect(..)) => "",
            Some(_) => ",",
        });
        match operand {
            Operand::Label(name) => write_label(name, out),
            Operand::Word(word) => _ = write_upper_case(out, word),
            Operand::Immediate(number) => {
                out.push('#');
                push_number(*number, out);
            }
            _ => _ = write!(out, "{}", SpeltOperand(set, operand)),
        }
    }
}

/// Whether `word` is a condition on the flags, in lower case.
pub(super) fn is_condition(word: &str) -> bool {
    matches!(word, "eq" | "ne" | "cs" | "hs" | "cc" | "lo" | "mi" | "pl" | "vs" | "vc")
        || matches!(word, "hi" | "ls" | "ge" | "lt" | "gt" | "le" | "al")
}
