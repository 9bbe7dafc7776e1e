//! The two syntaxes of x86: Intel's for `X86`, and AT&T's for `X86_64`.

use super::assembly::{Assembly, SpeltOperand, WriteLabel, constant, marked_name, open_address, symbolic};
use crate::machine::{Address, Constant, Instruction, Operand, Part, Register};
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Name, nearest};
use overtake_base::quoted;
use std::fmt::{self, Display, Formatter, Write};

/// The names of each register and of its parts, in the order of herd7's logs.
struct Registers {
    /// What each position in a list of names stands for.
    parts: &'static [Part],
    names: &'static [&'static [&'static str]],
}

const REGISTERS_32: Registers = Registers {
    parts: &[Part::Whole, Part::Low16, Part::Low8, Part::High8],
    names: &[
        &["EAX", "AX", "AL", "AH"],
        &["EBX", "BX", "BL", "BH"],
        &["ECX", "CX", "CL", "CH"],
        &["EDX", "DX", "DL", "DH"],
        &["ESI", "SI"],
        &["EDI", "DI"],
        &["EBP", "BP"],
        &["ESP", "SP"],
        &["EIP"],
    ],
};

const REGISTERS_64: Registers = Registers {
    parts: &[Part::Whole, Part::Low32, Part::Low16, Part::Low8, Part::High8],
    names: &[
        &["rax", "eax", "ax", "al", "ah"],
        &["rbx", "ebx", "bx", "bl", "bh"],
        &["rcx", "ecx", "cx", "cl", "ch"],
        &["rdx", "edx", "dx", "dl", "dh"],
        &["rsi", "esi", "si", "sil"],
        &["rdi", "edi", "di", "dil"],
        &["rbp", "ebp", "bp", "bpl"],
        &["rsp", "esp", "sp", "spl"],
        &["r8", "r8d", "r8w", "r8b"],
        &["r9", "r9d", "r9w", "r9b"],
        &["r10", "r10d", "r10w", "r10b"],
        &["r11", "r11d", "r11w", "r11b"],
        &["r12", "r12d", "r12w", "r12b"],
        &["r13", "r13d", "r13w", "r13b"],
        &["r14", "r14d", "r14w", "r14b"],
        &["r15", "r15d", "r15w", "r15b"],
        &["rip"],
        &["cs"],
    ],
};

/// These count only in capitals, so that `[sf]` stays a location.
const FLAGS: [&str; 3] = ["ZF", "SF", "CF"];

/// The prefixes that only pad an instruction or give the processor a hint.
const IDLE_PREFIXES: [&str; 5] = ["data16", "cs", "notrack", "xacquire", "xrelease"];

impl Registers {
    /// The register that `word` names, in either case.
    fn find(&self, word: &str) -> Option<Register> {
        self.names.iter().find_map(|names| {
            let index = names.iter().position(|name| name.eq_ignore_ascii_case(word))?;
            Some(Register { name: Name::const_new(names[0]), part: self.parts[index] })
        })
    }

    fn whole(&self) -> impl Iterator<Item = &'static str> {
        self.names.iter().map(|names| names[0])
    }

    /// The name of the part that is meant. A symbolic register has none.
    fn spelling(&self, register: &Register) -> Option<&'static str> {
        let names = self.names.iter().find(|names| names[0] == register.name)?;
        names.get(self.parts.iter().position(|&part| part == register.part)?).copied()
    }
}

fn is_prefix(word: &str) -> bool {
    matches!(word, "lock" | "rep" | "repz" | "repe") || IDLE_PREFIXES.contains(&word)
}

fn join_prefix(prefix: &str, instruction: &mut Instruction) -> bool {
    if prefix == "lock" {
        instruction.locked = true;
    } else if prefix.starts_with("rep") {
        // These are older spellings of instructions that repeat nothing.
        match instruction.mnemonic.as_str() {
            "nop" => instruction.mnemonic = "pause".into(),
            "ret" | "retq" => {}
            scan if scan.starts_with("bsf") => instruction.mnemonic = scan.replace("bsf", "tzcnt").into(),
            _ => return false,
        }
    }
    true
}

/// The syntax of `X86`.
pub(super) struct Intel;

impl Assembly for Intel {
    fn register(&self, word: &str) -> Option<Register> {
        let flag = || FLAGS.contains(&word).then(|| Register { name: word.into(), part: Part::Whole });
        REGISTERS_32.find(word).or_else(flag)
    }

    fn register_names(&self) -> Vec<&'static str> {
        REGISTERS_32.whole().chain(FLAGS).collect()
    }

    fn rank(&self, name: &str) -> Option<usize> {
        REGISTERS_32.whole().position(|known| known == name)
    }

    fn is_branch(&self, mnemonic: &str) -> bool {
        mnemonic.starts_with('j')
    }

    fn is_call(&self, mnemonic: &str) -> bool {
        mnemonic.starts_with("call")
    }

    fn is_prefix(&self, word: &str) -> bool {
        is_prefix(word)
    }

    fn join_prefix(&self, prefix: &str, instruction: &mut Instruction) -> bool {
        join_prefix(prefix, instruction)
    }

    fn read_operand(&self, scanner: &mut Scanner) -> Result<Operand, Error> {
        match scanner.peek() {
            b'0'..=b'9' | b'-' => {
                let number = scanner.number()?;
                match scanner.peek() {
                    b'(' | b'[' => intel_memory(scanner, Some(number)),
                    _ => Ok(Operand::Immediate(number)),
                }
            }
            b'$' => {
                scanner.take(1);
                scanner.number().map(Operand::Immediate)
            }
            b'(' | b'[' => intel_memory(scanner, None),
            b'%' => intel_symbolic(scanner).map(Operand::Register),
            _ => {
                let word = scanner.name(Alphabet::Symbol, "an operand")?;
                Ok(match self.register(word) {
                    Some(register) => Operand::Register(register),
                    // This is refused later, unless it is a label. A slip in a register's name must not make a location.
                    None if nearest(word, REGISTERS_32.whole()).is_some() => Operand::Label(word.into()),
                    None => Operand::Location(word.into()),
                })
            }
        }
    }

    fn explain_bare_name(&self, error: Error, name: &str) -> Error {
        error.with_help("a location is written as `[x]`").suggesting(name, self.register_names())
    }

    fn write_mnemonic(&self, f: &mut Formatter<'_>, instruction: &Instruction) -> fmt::Result {
        let prefix = if instruction.locked { "LOCK " } else { "" };
        write!(f, "{prefix}{}", instruction.mnemonic.to_uppercase())
    }

    fn write_for_hash(&self, instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String) {
        hashed(instruction, true, write_label, out);
    }

    fn write_operand(&self, f: &mut Formatter<'_>, operand: &Operand) -> fmt::Result {
        match operand {
            Operand::Register(register) => {
                f.write_str(REGISTERS_32.spelling(register).unwrap_or(&register.name))
            }
            Operand::Indirect(base, 0) => write!(f, "[{}]", base.name),
            Operand::Indirect(base, offset) => write!(f, "[{}{offset:+}]", base.name),
            Operand::Location(name) => write!(f, "[{name}]"),
            _ => Att.write_operand(f, operand),
        }
    }
}

fn intel_symbolic(scanner: &mut Scanner) -> Result<Register, Error> {
    let at = scanner.at();
    let word = marked_name(scanner)?;
    match Intel.register(word).filter(|register| register.part == Part::Whole) {
        Some(register) => Err(Error::new(at, "a register of X86 has no `%`")
            .with_help(format!("write `{}`, or use `X86_64` for AT&T syntax", register.name))),
        None => Ok(symbolic(word)),
    }
}

/// Takes `[x]`, `[EBX]` or `[EBX+4]`. `displacement` is the number before the bracket, if there was one.
fn intel_memory(scanner: &mut Scanner, displacement: Option<i64>) -> Result<Operand, Error> {
    let close = open_address(scanner)?;
    let word = scanner.peek_name(Alphabet::Word);
    // Only a whole register holds an address, so `[si]` is a location.
    let base = match Intel.register(word).filter(|register| register.part == Part::Whole) {
        Some(base) => {
            scanner.take(word.len());
            base
        }
        None if scanner.peek() == b'%' => intel_symbolic(scanner)?,
        None if displacement.is_none() => return location(scanner, close),
        None if word.is_empty() => return Err(scanner.expected("a register")),
        None => return Err(Intel.unknown_register(word, "X86", scanner.at())),
    };
    let offset = match displacement {
        Some(offset) => offset,
        None if scanner.eat("+") => scanner.number()?,
        None if scanner.eat("-") => scanner.number()?.wrapping_neg(),
        None => 0,
    };
    scanner.expect(close)?;
    Ok(Operand::Indirect(base, offset))
}

/// Takes the name of a location, and the bracket after it.
fn location(scanner: &mut Scanner, close: &str) -> Result<Operand, Error> {
    let name = scanner.name(Alphabet::Symbol, "a register or a location")?;
    scanner.expect(close)?;
    Ok(Operand::Location(name.into()))
}

/// The syntax of `X86_64`.
pub(super) struct Att;

impl Assembly for Att {
    fn register(&self, word: &str) -> Option<Register> {
        REGISTERS_64.find(word)
    }

    fn register_names(&self) -> Vec<&'static str> {
        REGISTERS_64.whole().collect()
    }

    fn rank(&self, name: &str) -> Option<usize> {
        REGISTERS_64.whole().position(|known| known == name)
    }

    fn is_branch(&self, mnemonic: &str) -> bool {
        Intel.is_branch(mnemonic)
    }

    fn is_call(&self, mnemonic: &str) -> bool {
        Intel.is_call(mnemonic)
    }

    fn is_prefix(&self, word: &str) -> bool {
        is_prefix(word)
    }

    fn join_prefix(&self, prefix: &str, instruction: &mut Instruction) -> bool {
        join_prefix(prefix, instruction)
    }

    fn read_operand(&self, scanner: &mut Scanner) -> Result<Operand, Error> {
        match scanner.peek() {
            b'$' => {
                scanner.take(1);
                constant(scanner).map(immediate)
            }
            b'%' => {
                let register = att_register(scanner)?;
                // Compilers put the code segment before padding. It moves no address.
                if register.name == "cs" && scanner.eat(":") {
                    return att_address_or_number(scanner);
                }
                Ok(Operand::Register(register))
            }
            b'(' | b'[' | b'0'..=b'9' | b'-' => att_address_or_number(scanner),
            _ => {
                let start = *scanner;
                let word = scanner.name(Alphabet::Symbol, "an operand")?;
                // This is refused later, unless it is a label. A `%` that is forgotten must not make a location.
                if self.register(word).is_some() && !matches!(scanner.peek(), b'(' | b'+' | b'@') {
                    return Ok(Operand::Label(word.into()));
                }
                *scanner = start;
                att_address_or_number(scanner)
            }
        }
    }

    fn explain_bare_name(&self, error: Error, _: &str) -> Error {
        error.with_help("a register is written as `%rax`, and a location as `(x)`")
    }

    fn write_mnemonic(&self, f: &mut Formatter<'_>, instruction: &Instruction) -> fmt::Result {
        write!(f, "{}{}", if instruction.locked { "lock " } else { "" }, instruction.mnemonic)
    }

    fn write_for_hash(&self, instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String) {
        hashed(instruction, false, write_label, out);
    }

    fn write_operand(&self, f: &mut Formatter<'_>, operand: &Operand) -> fmt::Result {
        match operand {
            Operand::Register(register) => Marked(register).fmt(f),
            Operand::Immediate(number) => write!(f, "${number}"),
            Operand::Constant(constant) => write!(f, "${constant}"),
            Operand::Label(name) => f.write_str(name),
            Operand::Location(name) => write!(f, "({name})"),
            Operand::Indirect(base, 0) => write!(f, "({})", Marked(base)),
            Operand::Indirect(base, offset) => write!(f, "{offset}({})", Marked(base)),
            Operand::Address(address) if address.base.is_none() && address.index.is_none() => {
                address.displacement.fmt(f)
            }
            Operand::Address(address) => {
                write!(f, "{}(", address.displacement)?;
                address.base.iter().try_for_each(|base| Marked(base).fmt(f))?;
                address
                    .index
                    .iter()
                    .try_for_each(|(index, scale)| write!(f, ",{},{scale}", Marked(index)))?;
                f.write_str(")")
            }
            _ => Err(fmt::Error),
        }
    }
}

/// A register with its `%`.
struct Marked<'a>(&'a Register);

impl Display for Marked<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match REGISTERS_64.spelling(self.0) {
            Some(name) => write!(f, "%{name}"),
            None => f.write_str(&self.0.name),
        }
    }
}

fn immediate(constant: Constant) -> Operand {
    constant.as_number().map_or_else(|| Operand::Constant(Box::new(constant)), Operand::Immediate)
}

/// Takes `%name`: a real register, or else a symbolic one.
fn att_register(scanner: &mut Scanner) -> Result<Register, Error> {
    let at = scanner.at();
    let word = marked_name(scanner)?;
    if let Some(register) = REGISTERS_64.find(word) {
        return Ok(register);
    }
    let lower_case = word.to_ascii_lowercase();
    if ["xmm", "ymm", "zmm"].iter().any(|kind| lower_case.starts_with(kind)) {
        return Err(Error::new(at, format!("the vector register {} is not supported", quoted(word)))
            .with_help("compile with `-mgeneral-regs-only`"));
    }
    if matches!(word, "fs" | "gs") && scanner.peek() == b':' {
        return Err(Error::new(at, "thread-local storage is not supported")
            .with_help("if this is the stack protector, compile with `-fno-stack-protector`"));
    }
    Ok(symbolic(word))
}

/// Takes an address or a number. A number alone is a constant, as in herd7.
fn att_address_or_number(scanner: &mut Scanner) -> Result<Operand, Error> {
    if matches!(scanner.peek(), b'(' | b'[') {
        return att_memory(scanner, None);
    }
    let displacement = constant(scanner)?;
    match (scanner.peek(), &displacement) {
        (b'(' | b'[', _) => att_memory(scanner, Some(displacement)),
        (_, Constant { relocation, .. }) if !relocation.is_empty() => Err(scanner.expected("`(`")),
        (_, Constant { symbol: None, offset, .. }) => Ok(Operand::Immediate(*offset)),
        (_, Constant { symbol: Some(name), offset: 0, .. }) => Ok(Operand::Location(name.clone())),
        _ => Ok(Operand::Address(Box::new(Address { displacement, base: None, index: None }))),
    }
}

/// Takes `(x)`, or `(base,index,scale)` with any part left out.
fn att_memory(scanner: &mut Scanner, displacement: Option<Constant>) -> Result<Operand, Error> {
    let close = open_address(scanner)?;
    let base = match scanner.peek() {
        b'%' => Some(att_register(scanner)?),
        b',' => None,
        _ if displacement.is_none() => return location(scanner, close),
        _ => return Err(scanner.expected("a register")),
    };
    let mut index = None;
    if scanner.eat(",") {
        let register = att_register(scanner)?;
        index = Some((register, if scanner.eat(",") { scanner.small_number("a scale")? } else { 1 }));
    }
    scanner.expect(close)?;
    let displacement = displacement.unwrap_or_default();
    Ok(match (displacement.as_number(), base, index) {
        (Some(offset), Some(base), None) => Operand::Indirect(base, offset),
        (_, base, index) => Operand::Address(Box::new(Address { displacement, base, index })),
    })
}

/// Writes an instruction as herd7 does for its hash. Every space counts, however odd.
fn hashed(instruction: &Instruction, is_intel: bool, write_label: WriteLabel<'_>, out: &mut String) {
    let start = out.len();
    let syntax: &dyn Assembly = if is_intel { &Intel } else { &Att };
    out.push_str(if instruction.locked { "lock; " } else { "" });
    out.push_str(match instruction.mnemonic.as_str() {
        "movb" | "movw" | "movl" | "movq" if is_intel => "mov",
        "inc" if is_intel => "inc ",
        "dec" if is_intel => "dec ",
        "cmp" if is_intel => "cmp ",
        "jlt" => "jl",
        "jgt" => "jg",
        "nop" | "endbr64" => return out.push_str("NOP"),
        written => written,
    });
    if is_intel {
        out[start..].make_ascii_uppercase();
    }
    for (index, operand) in instruction.operands.iter().enumerate() {
        out.push(if index == 0 { ' ' } else { ',' });
        match operand {
            Operand::Label(name) => write_label(name, out),
            _ => _ = write!(out, "{}", SpeltOperand(syntax, operand)),
        }
    }
}
