//! The operators of all languages, on operands that are known.

use super::{Fault, Term, Terms};
use std::cmp::Ordering;

/// The bits of the word in which x86 keeps its flags.
pub struct Flag;

impl Flag {
    pub const ZERO: i64 = 1;
    pub const SIGN: i64 = 2;
    pub const CARRY: i64 = 4;
    pub const OVERFLOW: i64 = 8;
    /// The sign differs from the overflow.
    pub const LESS: i64 = 16;

    /// In a word of flags or a condition field, says that these bits have no meaning: they would depend on where locations lie.
    pub const fn unknown(bits: i64) -> i64 {
        bits << 8
    }
}

/// An operator with two operands. Machine integers have 64 bits, and wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// Keeps as many low bytes as the second operand says. An address stays whole.
    Truncate,
    /// Like `Truncate`, and extends the sign.
    Extend,
    /// PowerPC's rotation of a word, which lies in both halves of the result.
    RotateWord,
    /// A PowerPC condition field: 8 for less, 4 for greater, 2 for equal.
    Compare,
    /// The [`Flag`]s of a sum of this many bytes.
    FlagsOfSum(u8),
    /// The [`Flag`]s of a difference of this many bytes.
    FlagsOfDifference(u8),
    /// `tt` or `ff`, as given, if the operands share a bit, and else the other.
    SharesBit(bool),
    /// The first operand, once the second is known too: a dependency.
    After,
    /// The second operand if the first is as given, and else 0.
    OnlyIf(bool),
    /// The operand if both are the same, and else [`Term::NONE`].
    Matching,
    Plus,
    Minus,
    Times,
    /// `=` if true, and else `<>`.
    Equal(bool),
    /// `<` if true, and else `>=`.
    Less(bool),
    Both,
    Either,
    /// The negation of the first operand.
    Not,
}

impl Operator {
    pub(super) fn apply(self, terms: &Terms, left: Term, right: Term) -> Result<Term, Fault> {
        use Operator::*;
        let truth = |term: Term| term.as_bool().ok_or(Fault::NoBoolean);
        match self {
            After => Ok(left),
            OnlyIf(wanted) => Ok(if truth(left)? == wanted { right } else { Term::ZERO }),
            Matching => Ok(if left == right { left } else { Term::NONE }),
            Equal(_) if terms.is_function(left) || terms.is_function(right) => Err(Fault::FunctionsCompared),
            Equal(wanted) => Ok(Term::bool((left == right) == wanted)),
            Both => Ok(Term::bool(truth(left)? && truth(right)?)),
            Either => Ok(Term::bool(truth(left)? || truth(right)?)),
            Not => Ok(Term::bool(!truth(left)?)),
            _ => match (terms.as_int(left), terms.as_int(right)) {
                (Some(left), Some(right)) => self.on_integers(terms, left, right),
                _ if matches!(self, Plus | Minus | Times | Less(_)) => Err(Fault::NoInteger),
                _ => self.on_addresses(terms, left, right).ok_or(Fault::AddressArithmetic),
            },
        }
    }

    /// The result for two equal operands, whatever they are.
    pub(super) fn on_equals(self, terms: &Terms) -> Option<Term> {
        match self {
            Operator::Xor | Operator::Subtract | Operator::Minus => Some(Term::ZERO),
            Operator::Compare => Some(terms.int(field(Ordering::Equal))),
            _ => None,
        }
    }

    fn on_integers(self, terms: &Terms, left: i64, right: i64) -> Result<Term, Fault> {
        use Operator::*;
        let spare = |bytes: i64| 64 - 8 * bytes;
        Ok(terms.int(match self {
            Add | Plus => left.wrapping_add(right),
            Subtract | Minus => left.wrapping_sub(right),
            Multiply | Times => left.wrapping_mul(right),
            Divide if right == 0 => return Err(Fault::DivisionByZero),
            Divide => left.wrapping_div(right),
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            ShiftLeft => left.wrapping_shl(right as u32),
            ShiftRight => (left as u64).wrapping_shr(right as u32) as i64,
            Truncate => ((left << spare(right)) as u64 >> spare(right)) as i64,
            Extend => left << spare(right) >> spare(right),
            RotateWord => rotate_word(left as u32, right as u32 % 64) as i64,
            Compare => field(left.cmp(&right)),
            FlagsOfSum(bytes) => flags(left << spare(bytes.into()), right << spare(bytes.into()), false),
            FlagsOfDifference(bytes) => {
                flags(left << spare(bytes.into()), right << spare(bytes.into()), true)
            }
            SharesBit(_) if left & Flag::unknown(right) != 0 => return Err(Fault::AddressArithmetic),
            SharesBit(wanted) => return Ok(Term::bool((left & right != 0) == wanted)),
            Less(wanted) => return Ok(Term::bool((left < right) == wanted)),
            After | OnlyIf(_) | Matching | Equal(_) | Both | Either | Not => return Err(Fault::NoBoolean),
        }))
    }

    /// An address has no number, so only what holds for any layout of memory has a meaning.
    fn on_addresses(self, terms: &Terms, left: Term, right: Term) -> Option<Term> {
        use Operator::*;
        let moved = |address: Term, by: i64| {
            let (location, offset) = address.as_address()?;
            Term::address(location, offset.checked_add(by)?)
        };
        // An address is above 0. Those of two locations differ, and have no order.
        let order = || match (left.as_address(), right.as_address()) {
            (Some(left), Some(right)) => (left.0 == right.0).then(|| left.cmp(&right)),
            _ if right == Term::ZERO => Some(Ordering::Greater),
            _ if left == Term::ZERO => Some(Ordering::Less),
            _ => None,
        };
        let not_zero = Flag::unknown(Flag::SIGN | Flag::CARRY | Flag::OVERFLOW | Flag::LESS);
        match self {
            Add => moved(left, terms.as_int(right).unwrap_or(i64::MAX))
                .or_else(|| moved(right, terms.as_int(left)?)),
            Subtract => match (left.as_address()?, right.as_address()) {
                ((location, to), Some((other, from))) => (location == other).then(|| terms.int(to - from)),
                (_, None) => moved(left, terms.as_int(right)?.checked_neg()?),
            },
            Or | Xor if right == Term::ZERO => Some(left),
            Or | Xor if left == Term::ZERO => Some(right),
            And | Multiply if left == Term::ZERO || right == Term::ZERO => Some(Term::ZERO),
            And | Or if left == right => Some(left),
            Xor if left == right => Some(Term::ZERO),
            Truncate | Extend => Some(left),
            Compare => {
                Some(terms.int(
                    order().map_or(Flag::unknown(field(Ordering::Less) | field(Ordering::Greater)), field),
                ))
            }
            FlagsOfDifference(_) => {
                Some(terms.int(order().map_or(not_zero, |order| flags(1 + order as i64, 1, true))))
            }
            FlagsOfSum(_) => Some(terms.int(not_zero)),
            _ => None,
        }
    }
}

fn field(order: Ordering) -> i64 {
    match order {
        Ordering::Less => 8,
        Ordering::Greater => 4,
        Ordering::Equal => 2,
    }
}

/// As herd7 has it, which shifts right by one bit less than a true rotation would.
fn rotate_word(word: u32, by: u32) -> u64 {
    let twice = u64::from(word) << 32 | u64::from(word);
    twice << by | twice >> (63 - by)
}

/// The flags of a sum or a difference, whose operands fill the word from its top.
fn flags(left: i64, right: i64, subtracts: bool) -> i64 {
    let ((result, overflow), (_, carry)) = match subtracts {
        true => (left.overflowing_sub(right), (left as u64).overflowing_sub(right as u64)),
        false => (left.overflowing_add(right), (left as u64).overflowing_add(right as u64)),
    };
    let bits = [
        (result == 0, Flag::ZERO),
        (result < 0, Flag::SIGN),
        (carry, Flag::CARRY),
        (overflow, Flag::OVERFLOW),
        ((result < 0) != overflow, Flag::LESS),
    ];
    bits.iter().filter(|(set, _)| *set).map(|(_, bit)| bit).sum()
}
