//! The flags N, Z, C and V, and the conditions on them.
//!
//! Many of ARM's instructions leave C or V alone, and a branch must depend only on the instructions that set what
//! it tests. So there are three hidden registers. Each holds a word of [`Flag`]s, of which only its own count.

use crate::assembler::Assembler;
use crate::cursor::Cursor;
use crate::micro_op::{Source, ZERO};
use overtake_litmus::Error;
use overtake_litmus::machine::Operand;
use overtake_program::term::Flag;
use overtake_program::term::Operator::{self, *};

const SIGN_AND_ZERO: &str = "<nz>";
/// C is set where a difference does not borrow. This holds the opposite, so that a comparison needs no more steps.
const BORROW: &str = "<borrow>";
const OVERFLOW: &str = "<v>";

/// A condition on the flags.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Condition {
    question: Question,
    /// The answer for which it holds.
    answer: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Question {
    /// Whether this register has this flag.
    Has(&'static str, i64),
    Higher,
    Less,
    Greater,
    Always,
}

impl Condition {
    /// The condition that two letters in either case name.
    pub fn named(word: &str) -> Option<Self> {
        use Question::*;
        let letters = <[u8; 2]>::try_from(word.as_bytes()).ok()?.map(|letter| letter.to_ascii_lowercase());
        let (question, answer) = match &letters {
            b"eq" | b"ne" => (Has(SIGN_AND_ZERO, Flag::ZERO), &letters == b"eq"),
            b"mi" | b"pl" => (Has(SIGN_AND_ZERO, Flag::SIGN), &letters == b"mi"),
            b"vs" | b"vc" => (Has(OVERFLOW, Flag::OVERFLOW), &letters == b"vs"),
            b"cc" | b"lo" => (Has(BORROW, Flag::CARRY), true),
            b"cs" | b"hs" => (Has(BORROW, Flag::CARRY), false),
            b"hi" | b"ls" => (Higher, &letters == b"hi"),
            b"lt" | b"ge" => (Less, &letters == b"lt"),
            b"gt" | b"le" => (Greater, &letters == b"gt"),
            b"al" => (Always, true),
            _ => return None,
        };
        Some(Self { question, answer })
    }

    /// Whether it holds, as the flags are now.
    pub fn test(self, code: &mut Assembler) -> Source {
        let answer = match self.question {
            Question::Has(register, flag) => return has(code, register, flag, self.answer),
            Question::Always => code.compute(Equal(true), ZERO, ZERO),
            Question::Less => is_less(code, true),
            Question::Higher | Question::Greater => {
                let is_not_below = match self.question {
                    Question::Higher => has(code, BORROW, Flag::CARRY, false),
                    _ => is_less(code, false),
                };
                let differs = has(code, SIGN_AND_ZERO, Flag::ZERO, false);
                code.compute(Both, is_not_below, differs)
            }
        };
        if self.answer { answer } else { code.unary(Not, answer) }
    }
}

fn has(code: &mut Assembler, register: &'static str, flag: i64, wanted: bool) -> Source {
    let word = code.value_of(register);
    code.has_flag(word, flag, wanted)
}

fn is_less(code: &mut Assembler, wanted: bool) -> Source {
    let (sign, overflow) =
        (has(code, SIGN_AND_ZERO, Flag::SIGN, true), has(code, OVERFLOW, Flag::OVERFLOW, true));
    code.compute(Equal(!wanted), sign, overflow)
}

impl<S> Cursor<'_, '_, '_, S> {
    /// Takes a condition such as `EQ`, and gives whether it holds.
    pub fn arm_condition(&mut self) -> Result<Source, Error> {
        let condition =
            if let Some(Operand::Word(word)) = self.take() { Condition::named(word) } else { None };
        Ok(condition.ok_or_else(|| self.expected("a condition, such as `EQ`"))?.test(self.code))
    }
}

/// The ways to add.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sum {
    Plain,
    Difference,
    WithCarry,
    DifferenceWithCarry,
}

/// The result of a sum. Its bytes above those of the instruction are left as they come.
pub(crate) fn sum(code: &mut Assembler, kind: Sum, left: Source, right: Source) -> Source {
    match kind {
        Sum::Plain => code.sum(left, right),
        Sum::Difference => code.compute(Subtract, left, right),
        Sum::WithCarry | Sum::DifferenceWithCarry => {
            let (right, carry) = with_carry(code, kind, right);
            let partial = code.compute(Add, left, right);
            code.compute(Add, partial, carry)
        }
    }
}

/// The word of flags that a sum of this many bytes gives.
pub(crate) fn of_sum(code: &mut Assembler, kind: Sum, bytes: u8, [left, right]: [Source; 2]) -> Source {
    let with_true_carry = match kind {
        Sum::Difference => return code.compute(FlagsOfDifference(bytes), left, right),
        Sum::Plain => code.compute(FlagsOfSum(bytes), left, right),
        Sum::WithCarry | Sum::DifferenceWithCarry => {
            // At most one of the two sums carries, and if both overflow, the second has undone the first.
            let (right, carry) = with_carry(code, kind, right);
            let (first, partial) =
                (code.compute(FlagsOfSum(bytes), left, right), code.compute(Add, left, right));
            let first = code.compute_with(And, first, Flag::CARRY | Flag::OVERFLOW);
            let second = code.compute(FlagsOfSum(bytes), partial, carry);
            code.compute(Xor, first, second)
        }
    };
    code.compute_with(Xor, with_true_carry, Flag::CARRY)
}

/// What is added to the first operand: the second or its complement, and C.
fn with_carry(code: &mut Assembler, kind: Sum, right: Source) -> (Source, Source) {
    (if kind == Sum::WithCarry { right } else { code.complement(right) }, carry(code))
}

/// C, as 0 or 1.
pub(crate) fn carry(code: &mut Assembler) -> Source {
    let is_set = has(code, BORROW, Flag::CARRY, false);
    code.number_if(is_set, 1)
}

/// The word of flags that has N and Z as a result has them, and neither C nor V.
pub(crate) fn of_result(code: &mut Assembler, bytes: u8, result: Source) -> Source {
    let compared = code.compute(FlagsOfDifference(bytes), result, ZERO);
    code.compute_with(Or, compared, Flag::CARRY)
}

/// The word of flags for the four bits N, Z, C and V of a number.
pub(crate) fn of_number(nzcv: i64) -> i64 {
    let flags = [Flag::OVERFLOW, Flag::CARRY, Flag::ZERO, Flag::SIGN];
    (0..).zip(flags).map(|(bit, flag)| (nzcv >> bit & 1) * flag).sum::<i64>() ^ Flag::CARRY
}

pub(crate) fn set_all(code: &mut Assembler, word: Source) {
    [SIGN_AND_ZERO, BORROW, OVERFLOW].into_iter().for_each(|name| set(code, name, word));
}

/// Sets N and Z by a result, and C to the lowest bit of `carry` if there is one. The others stay.
pub(crate) fn set_by_result(code: &mut Assembler, bytes: u8, result: Source, carry: Option<Source>) {
    let word = code.compute(Operator::FlagsOfDifference(bytes), result, ZERO);
    if let Some(carry) = carry {
        let bit = code.compute_with(And, carry, 1);
        let is_clear = code.compute(Equal(true), bit, ZERO);
        let borrow = code.number_if(is_clear, Flag::CARRY);
        set(code, BORROW, borrow);
    }
    set(code, SIGN_AND_ZERO, word);
}

fn set(code: &mut Assembler, name: &'static str, word: Source) {
    let register = code.register(name);
    code.assign(register, word);
}
