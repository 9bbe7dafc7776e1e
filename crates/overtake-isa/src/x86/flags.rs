//! The flags, and the conditions on them.
//!
//! They lie in three hidden registers, since instructions set those groups apart: `inc` leaves the carry, and
//! `bt` the zero flag. Each holds a word of [`Flag`]s, of which only its own count.

use super::operands::Lowering;
use crate::micro_op::{Source, ZERO};
use overtake_program::term::Operator::{Either, Equal, FlagsOfDifference, Not};
use overtake_program::term::{Flag, Term};

/// The register that holds a flag.
fn home(flag: i64) -> &'static str {
    match flag {
        Flag::CARRY => "<carry>",
        Flag::OVERFLOW => "<overflow>",
        _ => "<zero, sign and parity>",
    }
}

/// What `jcc`, `setcc` and `cmovcc` ask.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    question: Question,
    wanted: bool,
}

#[derive(Clone, Copy)]
enum Question {
    IsSet(i64),
    BelowOrEqual,
    Less,
    LessOrEqual,
}

impl Condition {
    /// The condition that ends a mnemonic, such as `ne`.
    pub fn named(name: &str) -> Option<Condition> {
        let (name, negated) = name.strip_prefix('n').map_or((name, false), |name| (name, true));
        let (question, wanted) = match name {
            "e" | "z" => (Question::IsSet(Flag::ZERO), true),
            "s" => (Question::IsSet(Flag::SIGN), true),
            "o" => (Question::IsSet(Flag::OVERFLOW), true),
            "p" | "pe" => (Question::IsSet(Flag::PARITY), true),
            "po" => (Question::IsSet(Flag::PARITY), false),
            "b" | "c" => (Question::IsSet(Flag::CARRY), true),
            "ae" => (Question::IsSet(Flag::CARRY), false),
            "be" => (Question::BelowOrEqual, true),
            "a" => (Question::BelowOrEqual, false),
            "l" | "lt" => (Question::Less, true),
            "ge" => (Question::Less, false),
            "le" => (Question::LessOrEqual, true),
            "g" | "gt" => (Question::LessOrEqual, false),
            _ => return None,
        };
        Some(Condition { question, wanted: wanted != negated })
    }
}

impl Lowering<'_, '_, '_> {
    pub fn holds(&mut self, Condition { question, wanted }: Condition) -> Source {
        let strictly = match question {
            Question::IsSet(flag) => return self.flag_is(flag, wanted),
            Question::Less => return self.is_less(wanted),
            Question::BelowOrEqual => self.flag_is(Flag::CARRY, true),
            Question::LessOrEqual => self.is_less(true),
        };
        let is_equal = self.flag_is(Flag::ZERO, true);
        let either = self.code.compute(Either, strictly, is_equal);
        if wanted { either } else { self.code.unary(Not, either) }
    }

    /// A signed difference is below zero if its sign is wrong just when it overflowed.
    fn is_less(&mut self, wanted: bool) -> Source {
        let [sign, overflow] = [Flag::SIGN, Flag::OVERFLOW].map(|flag| self.flag_is(flag, true));
        self.code.compute(Equal(!wanted), sign, overflow)
    }

    pub fn flag_is(&mut self, flag: i64, wanted: bool) -> Source {
        let word = self.word_of(flag);
        self.code.has_flag(word, flag, wanted)
    }

    /// The word that holds a flag.
    pub fn word_of(&mut self, flag: i64) -> Source {
        self.code.value_of(home(flag))
    }

    /// Takes the group of `flag` from a word of flags.
    pub fn set_group(&mut self, flag: i64, word: Source) {
        let register = self.code.register(home(flag));
        self.code.assign(register, word);
    }

    pub fn set_all_flags(&mut self, word: Source) {
        [Flag::ZERO, Flag::CARRY, Flag::OVERFLOW].into_iter().for_each(|flag| self.set_group(flag, word));
    }

    /// Sets a flag if a condition holds, and clears the rest of its group.
    pub fn set_flag(&mut self, flag: i64, condition: Source) {
        let word = self.code.number_if(condition, flag);
        self.set_group(flag, word);
    }

    /// The flags that describe a result, with no carry and no overflow.
    pub fn flags_of(&mut self, result: Source) -> Source {
        self.code.compute(FlagsOfDifference(self.bytes), result, ZERO)
    }

    /// Sets the carry to `value`, or with none, flips it.
    pub fn change_carry(&mut self, value: Option<bool>) {
        let condition = match value {
            Some(truth) => Source::Constant(Term::bool(truth)),
            None => self.flag_is(Flag::CARRY, false),
        };
        self.set_flag(Flag::CARRY, condition);
    }
}
