//! What the syntax of an instruction set must say, and the pieces of operands that several share.

use crate::machine::{Constant, Instruction, Operand, Part, Register};
use crate::scanner::{Alphabet, Scanner};
use crate::{Error, Feature, Name, Position};
use compact_str::format_compact;
use overtake_base::quoted;
use std::fmt::{self, Formatter};

/// Writes the name that a label has in herd7's hash.
pub(crate) type WriteLabel<'a> = &'a dyn Fn(&Name, &mut String);

/// An operand in one syntax.
pub(crate) struct SpeltOperand<'a>(pub &'a dyn Assembly, pub &'a Operand);

impl fmt::Display for SpeltOperand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.1 {
            Operand::Function(name) => f.write_str(name),
            operand => self.0.write_operand(f, operand),
        }
    }
}

/// How the instructions of one instruction set are written.
pub(crate) trait Assembly: Sync {
    /// The register that `word` names in a declaration or a condition, where it has no `%`.
    fn register(&self, word: &str) -> Option<Register>;

    /// The whole registers, for suggestions.
    fn register_names(&self) -> Vec<&'static str>;

    /// Where a register comes in herd7's logs.
    fn rank(&self, name: &str) -> Option<usize>;

    /// Whether tests call registers by other names than logs do, as `a0` for `x10`.
    fn has_aliases(&self) -> bool {
        false
    }

    /// Whether a symbolic register may bear the name of a real one, as `%r1`.
    fn symbolic_may_shadow(&self) -> bool {
        false
    }

    /// What starts a comment in a compiler's output.
    fn comment_mark(&self) -> &'static str {
        "#"
    }

    /// The size of every instruction, if all have one size. Only then can a branch go to `.+8`.
    fn instruction_bytes(&self) -> Option<i64> {
        None
    }

    /// Whether an assembler may turn this into several instructions, so that no distance across it is known.
    fn may_expand(&self, _instruction: &Instruction) -> bool {
        false
    }

    /// Whether code loads constants from words that lie among its instructions.
    fn has_pools(&self) -> bool {
        false
    }

    /// Whether code loads addresses from a table of contents.
    fn has_table_of_contents(&self) -> bool {
        false
    }

    /// Whether an instruction's operands may be the targets of a branch.
    fn is_branch(&self, mnemonic: &str) -> bool;

    /// Whether an instruction calls a function.
    fn is_call(&self, mnemonic: &str) -> bool;

    /// Whether it does so with some operands.
    fn may_call(&self, mnemonic: &str) -> bool {
        self.is_call(mnemonic)
    }

    /// The feature out of scope that an instruction belongs to, if any.
    fn feature_of(&self, _mnemonic: &str) -> Option<Feature> {
        None
    }

    /// The feature out of scope that has a register of this name, if any.
    fn feature_of_register(&self, _word: &str) -> Option<Feature> {
        None
    }

    /// Whether a word belongs to the instruction after it, as `lock` does.
    fn is_prefix(&self, _word: &str) -> bool {
        false
    }

    /// Makes a prefix part of its instruction. Returns false if the two do not go together.
    fn join_prefix(&self, _prefix: &str, _instruction: &mut Instruction) -> bool {
        false
    }

    /// Takes one operand. A bare name that is no register is a label.
    fn read_operand(&self, scanner: &mut Scanner) -> Result<Operand, Error>;

    /// What to say of a bare name that is neither a register nor a label.
    fn explain_bare_name(&self, error: Error, name: &str) -> Error {
        error.suggesting(name, self.register_names())
    }

    /// Writes an instruction's prefix and mnemonic.
    fn write_mnemonic(&self, f: &mut Formatter<'_>, instruction: &Instruction) -> fmt::Result {
        f.write_str(&instruction.mnemonic)
    }

    /// Writes an operand so that it reads back the same.
    fn write_operand(&self, f: &mut Formatter<'_>, operand: &Operand) -> fmt::Result;

    /// Writes an instruction as herd7 prints it for its hash.
    fn write_for_hash(&self, instruction: &Instruction, write_label: WriteLabel<'_>, out: &mut String);

    /// The error for a word that stands where only a register can.
    #[cold]
    fn unknown_register(&self, word: &str, language: &str, at: Position) -> Error {
        if let Some(feature) = self.feature_of_register(word) {
            return feature.refusal(at, &format!("the register {}", quoted(word)));
        }
        let names = self.register_names();
        Error::new(at, format!("{} is not a register of {language}", quoted(word)))
            .with_help(format!("its registers are `{}`, `{}` and so on", names[0], names[1]))
            .suggesting(word, names)
    }
}

/// The number that one or two digits spell, if it is below `count`.
#[inline]
pub(super) fn numbered_register(digits: &[u8], count: usize) -> Option<usize> {
    let digit = |byte: u8| usize::from(byte - b'0');
    let number = match *digits {
        [units @ b'0'..=b'9'] => digit(units),
        [tens @ b'1'..=b'9', units @ b'0'..=b'9'] => 10 * digit(tens) + digit(units),
        _ => return None,
    };
    (number < count).then_some(number)
}

/// Takes `%name`, and gives the name.
pub(super) fn marked_name<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, Error> {
    scanner.expect("%")?;
    scanner.name(Alphabet::Word, "a register")
}

/// The symbolic register `%name`.
pub(super) fn symbolic(name: &str) -> Register {
    Register { name: format_compact!("%{name}"), part: Part::Whole }
}

/// Takes the bracket that opens an address, and gives the one that must close it. herd7 takes either kind.
#[inline]
pub(super) fn open_address(scanner: &mut Scanner) -> Result<&'static str, Error> {
    if scanner.eat("[") { Ok("]") } else { scanner.expect("(").map(|()| ")") }
}

/// Takes a sum of numbers and at most one symbol: `8`, `x`, `x+4`, `4+x` or `x@toc@l+4`.
pub(crate) fn constant(scanner: &mut Scanner) -> Result<Constant, Error> {
    let mut constant = Constant::default();
    loop {
        if matches!(scanner.peek(), b'0'..=b'9' | b'-') {
            constant.offset = constant.offset.wrapping_add(scanner.number()?);
        } else if constant.symbol.is_none() {
            constant.symbol = Some(Name::new(scanner.name(Alphabet::Word, "a number or a location")?));
        } else {
            return Err(scanner.expected("a number"));
        }
        while scanner.eat("@") {
            constant.relocation.push('@');
            constant.relocation.push_str(scanner.name(Alphabet::Word, "a relocation")?);
        }
        // A minus is the sign of the next number.
        if scanner.peek() != b'-' && !scanner.eat("+") {
            return Ok(constant);
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Constant { symbol, offset, relocation } = self;
        match (symbol, offset) {
            (None, _) => write!(f, "{offset}{relocation}"),
            (Some(symbol), 0) => write!(f, "{symbol}{relocation}"),
            (Some(symbol), _) => write!(f, "{symbol}{offset:+}{relocation}"),
        }
    }
}
