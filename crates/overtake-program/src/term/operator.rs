//! The operators of all languages, on operands that are known.

use super::address_bits::ALIGNMENT;
use super::{Fault, Term, Terms};
use std::cmp::Ordering;

/// The bits of a word of flags: what a sum, a difference or a comparison found.
pub struct Flag;

impl Flag {
    /// The result is zero.
    pub const ZERO: i64 = 1;
    /// The result is negative.
    pub const SIGN: i64 = 2;
    /// The carry of a sum, or the borrow of a difference.
    pub const CARRY: i64 = 4;
    /// The signed result does not fit.
    pub const OVERFLOW: i64 = 8;
    /// The low byte has an even number of ones.
    pub const PARITY: i64 = 16;

    /// The bits that [`Operator::Compare`] sets. They are those of a PowerPC condition field.
    pub const LESS: i64 = 8;
    /// The first operand is the greater.
    pub const GREATER: i64 = 4;
    /// The operands are equal.
    pub const EQUAL: i64 = 2;

    /// The mark that these bits have no meaning, since they would depend on where locations lie.
    pub const fn unknown(bits: i64) -> i64 {
        bits << 8
    }
}

/// An operator with two operands. Integers have 64 bits, and wrap. A `u8` is a size in bytes: only so many
/// low bytes of the operands count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    // Machine arithmetic. An address is a symbol, on which only a few of these have a meaning.
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The low half of the product.
    Multiply,
    /// The upper 64 bits of the product.
    MultiplyHigh {
        /// Whether the operands have signs.
        signed: bool,
    },
    /// The quotient, rounded towards zero.
    Divide {
        /// Whether the operands have signs.
        signed: bool,
    },
    /// What a division leaves.
    Remainder {
        /// Whether the operands have signs.
        signed: bool,
    },
    /// The bits that both have.
    And,
    /// The bits that either has.
    Or,
    /// The bits that just one has.
    Xor,
    /// Clears the bits of the second operand. Of an address, nothing is left once its second byte is cleared, as for `ah`.
    Clear,
    /// Puts the second operand, which has this many bytes, in place of the low ones of the first. If a number replaces those of
    /// an address, the register is being reused, and nothing is left of the address.
    ReplaceLow(u8),
    /// A count of 64 or more shifts every bit out, here and in the next.
    ShiftLeft,
    /// A shift towards the low bits.
    ShiftRight {
        /// Whether it shifts in copies of the sign.
        signed: bool,
    },
    /// A rotation within this many low bytes.
    RotateLeft(u8),
    /// Keeps the low bytes of the first operand. The next five also leave the second alone.
    Truncate(u8),
    /// Like `Truncate`, and extends the sign.
    Extend(u8),
    /// How many zeros this many low bytes start with.
    LeadingZeros(u8),
    /// How many zeros this many low bytes end with.
    TrailingZeros(u8),
    /// How many ones this many low bytes have.
    CountOnes(u8),
    /// This many low bytes, in the opposite order.
    ReverseBytes(u8),
    /// Some bytes of the first operand, as a part of an access stores them. An address lies in the first four.
    Bytes {
        /// The lowest of them.
        first: u8,
        /// How many they are.
        count: u8,
    },

    // Comparisons of machine code, which give words of flags.
    /// [`Flag::LESS`], [`Flag::GREATER`] or [`Flag::EQUAL`].
    Compare {
        /// How many low bytes it compares.
        bytes: u8,
        /// Whether they have signs.
        signed: bool,
    },
    /// The flags of x86 for a sum of this many bytes.
    FlagsOfSum(u8),
    /// The flags of x86 for a difference of this many bytes.
    FlagsOfDifference(u8),
    /// `tt` or `ff`, as given, if a word of flags has one of these flags, and else the other.
    HasFlag(bool),

    // Dependencies and choices, on values of any kind.
    /// The first operand, once the second is known too: a dependency.
    After,
    /// The first operand, for an instruction that only chooses by it. What is made of this has a pick dependency
    /// on the reads in it, and no other.
    Pick,
    /// The second operand if the first is as given, and else 0. `Or` joins two of these into a choice.
    OnlyIf(bool),
    /// The operand if both are the same, and else [`Term::NONE`].
    Matching,
    /// The first operand if the second is `tt`, and else this fault.
    Require(Fault),

    // The operators of `ML`, which check the kinds of their operands.
    /// `+`
    Plus,
    /// `-`
    Minus,
    /// `*`
    Times,
    /// `=` if true, and else `<>`.
    Equal(bool),
    /// `<` if true, and else `>=`.
    Less(bool),
    /// `&&`, on two values.
    Both,
    /// `||`, on two values.
    Either,
    /// The negation of the first operand.
    Not,
    /// The reference that is an element of an array.
    Element,
}

/// The fewest bytes through which an address passes whole. Public tests keep pointers in words.
pub const ADDRESS_BYTES: u8 = 4;

/// The low bytes of a number, with zeros above them.
#[inline]
pub fn truncate(number: i64, bytes: u8) -> i64 {
    (at_top(number, bytes) as u64 >> spare_bits(bytes)) as i64
}

/// The low bytes of a number, with copies of their sign above them.
#[inline]
pub fn extend(number: i64, bytes: u8) -> i64 {
    at_top(number, bytes) >> spare_bits(bytes)
}

/// The size of the narrowest access that keeps a number as it is.
#[inline]
pub fn width_of(number: i64) -> u8 {
    match number {
        0..=0xff => 1,
        0x100..=0xffff => 2,
        0x1_0000..=0xffff_ffff => 4,
        _ => 8,
    }
}

#[inline]
fn spare_bits(bytes: u8) -> u32 {
    64 - 8 * u32::from(bytes)
}

/// Moves the low bytes to the top of the word, where 64-bit arithmetic carries and overflows as theirs would.
#[inline]
fn at_top(number: i64, bytes: u8) -> i64 {
    number << spare_bits(bytes)
}

impl Operator {
    pub(super) fn apply(self, terms: &Terms, left: Term, right: Term) -> Result<Term, Fault> {
        use Operator::*;
        let truth = |term: Term| term.as_bool().ok_or(Fault::NoBoolean);
        match self {
            After | Pick => Ok(left),
            OnlyIf(wanted) => Ok(if truth(left)? == wanted { right } else { Term::ZERO }),
            Matching => Ok(if left == right { left } else { Term::NONE }),
            Require(fault) => truth(right)?.then_some(left).ok_or(fault),
            Equal(_) if terms.is_function(left) || terms.is_function(right) => Err(Fault::FunctionsCompared),
            Equal(wanted) => Ok(Term::bool((left == right) == wanted)),
            Both => Ok(Term::bool(truth(left)? && truth(right)?)),
            Either => Ok(Term::bool(truth(left)? || truth(right)?)),
            Not => Ok(Term::bool(!truth(left)?)),
            Element if left.as_address().is_none() => Err(Fault::NoReference),
            Element => moved(left, terms.as_int(right).ok_or(Fault::NoInteger)?).ok_or(Fault::OutOfBounds),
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
            Operator::Compare { .. } => Some(terms.int(Flag::EQUAL)),
            Operator::FlagsOfDifference(bytes) => Some(terms.int(flags_of_difference(0, 0, bytes))),
            _ => None,
        }
    }

    fn on_integers(self, terms: &Terms, left: i64, right: i64) -> Result<Term, Fault> {
        use Operator::*;
        let (unsigned_left, unsigned_right) = (left as u64, right as u64);
        let count = unsigned_right.min(64) as u32;
        Ok(terms.int(match self {
            Add | Plus => left.wrapping_add(right),
            Subtract | Minus => left.wrapping_sub(right),
            Multiply | Times => left.wrapping_mul(right),
            MultiplyHigh { signed: true } => ((i128::from(left) * i128::from(right)) >> 64) as i64,
            MultiplyHigh { .. } => ((u128::from(unsigned_left) * u128::from(unsigned_right)) >> 64) as i64,
            Divide { .. } | Remainder { .. } if right == 0 => return Err(Fault::DivisionByZero),
            Divide { signed: true } => left.wrapping_div(right),
            Divide { .. } => (unsigned_left / unsigned_right) as i64,
            Remainder { signed: true } => left.wrapping_rem(right),
            Remainder { .. } => (unsigned_left % unsigned_right) as i64,
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            Clear => left & !right,
            ReplaceLow(bytes) => left & !truncate(-1, bytes) | right,
            ShiftLeft => left.checked_shl(count).unwrap_or(0),
            ShiftRight { signed: true } => left >> count.min(63),
            ShiftRight { .. } => unsigned_left.checked_shr(count).unwrap_or(0) as i64,
            RotateLeft(bytes) => rotate_left(left, right, bytes),
            Truncate(bytes) => truncate(left, bytes),
            Extend(bytes) => extend(left, bytes),
            LeadingZeros(bytes) => (truncate(left, bytes).leading_zeros() - spare_bits(bytes)).into(),
            TrailingZeros(bytes) => (at_top(left, bytes).trailing_zeros() - spare_bits(bytes)).into(),
            CountOnes(bytes) => truncate(left, bytes).count_ones().into(),
            ReverseBytes(bytes) => at_top(left, bytes).swap_bytes(),
            Bytes { first, count } => truncate(left >> (8 * first), count),
            Compare { bytes, signed } => {
                let (left, right) = (at_top(left, bytes), at_top(right, bytes));
                flag_of(if signed { left.cmp(&right) } else { (left as u64).cmp(&(right as u64)) })
            }
            FlagsOfSum(bytes) => flags_of_sum(left, right, bytes),
            FlagsOfDifference(bytes) => flags_of_difference(left, right, bytes),
            HasFlag(_) if left & Flag::unknown(right) != 0 => return Err(Fault::AddressArithmetic),
            HasFlag(wanted) => return Ok(Term::bool((left & right != 0) == wanted)),
            Less(wanted) => return Ok(Term::bool((left < right) == wanted)),
            After | Pick | OnlyIf(_) | Matching | Require(_) | Equal(_) | Both | Either | Not | Element => {
                return Err(Fault::NoBoolean);
            }
        }))
    }

    /// An address has no number, so only what holds for any layout of memory has a meaning.
    fn on_addresses(self, terms: &Terms, left: Term, right: Term) -> Option<Term> {
        use Operator::*;
        match self {
            Add => match terms.as_int(right) {
                Some(distance) => moved(left, distance),
                None => moved(right, terms.as_int(left)?),
            },
            Subtract => match (left.as_address()?, right.as_address()) {
                ((location, to), Some((other, from))) => (location == other).then(|| terms.int(to - from)),
                (_, None) => moved(left, terms.as_int(right)?.checked_neg()?),
            },
            Or | Xor | ShiftLeft | ShiftRight { .. } if right == Term::ZERO => Some(left),
            Or | Xor if left == Term::ZERO => Some(right),
            And | Multiply if left == Term::ZERO || right == Term::ZERO => Some(Term::ZERO),
            And | Or if left == right => Some(left),
            Xor if left == right => Some(Term::ZERO),
            Clear if terms.as_int(right) == Some(0xff00) => Some(Term::ZERO),
            ReplaceLow(_) => terms.as_int(right).map(|_| right),
            Truncate(ADDRESS_BYTES..)
            | Extend(ADDRESS_BYTES..)
            | Bytes { first: 0, count: ADDRESS_BYTES.. } => Some(left),
            Bytes { first: ADDRESS_BYTES.., .. } => Some(Term::ZERO),
            Compare { bytes: ADDRESS_BYTES.., .. } | FlagsOfDifference(ADDRESS_BYTES..) => {
                Some(terms.int(flags_of_order(self, order(terms, left, right))))
            }
            FlagsOfSum(ADDRESS_BYTES..) => Some(terms.int(ALL_BUT_ZERO_UNKNOWN)),
            _ => None,
        }
    }
}

fn moved(address: Term, distance: i64) -> Option<Term> {
    let (location, offset) = address.as_address()?;
    Term::address(location, offset.checked_add(distance)?)
}

/// The order of two values of which one is an address. An address is above any mark. Those of two locations differ,
/// and have no order.
fn order(terms: &Terms, left: Term, right: Term) -> Option<Ordering> {
    let is_mark = |term| terms.as_int(term).is_some_and(|number| (0..ALIGNMENT).contains(&number));
    match (left.as_address(), right.as_address()) {
        (Some(left), Some(right)) => (left.0 == right.0).then(|| left.cmp(&right)),
        _ if is_mark(right) => Some(Ordering::Greater),
        _ if is_mark(left) => Some(Ordering::Less),
        _ => None,
    }
}

const ALL_BUT_ZERO_UNKNOWN: i64 = Flag::unknown(Flag::SIGN | Flag::CARRY | Flag::OVERFLOW | Flag::PARITY);

/// What a comparison gives for two values that are not negative, and have this order. With none, they only differ.
pub(super) fn flags_of_order(comparison: Operator, order: Option<Ordering>) -> i64 {
    match comparison {
        // Any two small numbers in that order give the same flags.
        Operator::FlagsOfDifference(bytes) => order.map_or(ALL_BUT_ZERO_UNKNOWN, |order| {
            flags_of_difference(1 + order as i64, 1, bytes) | Flag::unknown(Flag::PARITY)
        }),
        _ => order.map_or(Flag::unknown(Flag::LESS | Flag::GREATER), flag_of),
    }
}

fn flag_of(order: Ordering) -> i64 {
    match order {
        Ordering::Less => Flag::LESS,
        Ordering::Greater => Flag::GREATER,
        Ordering::Equal => Flag::EQUAL,
    }
}

pub(super) fn rotate_left(number: i64, count: i64, bytes: u8) -> i64 {
    let bits = 8 * i64::from(bytes);
    let shifted = u128::from(truncate(number, bytes) as u64) << count.rem_euclid(bits);
    truncate((shifted | shifted >> bits) as i64, bytes)
}

fn flags_of_sum(left: i64, right: i64, bytes: u8) -> i64 {
    let (left, right) = (at_top(left, bytes), at_top(right, bytes));
    let (result, overflows) = left.overflowing_add(right);
    flags(result >> spare_bits(bytes), (left as u64).overflowing_add(right as u64).1, overflows)
}

fn flags_of_difference(left: i64, right: i64, bytes: u8) -> i64 {
    let (left, right) = (at_top(left, bytes), at_top(right, bytes));
    let (result, overflows) = left.overflowing_sub(right);
    flags(result >> spare_bits(bytes), (left as u64) < right as u64, overflows)
}

fn flags(result: i64, carries: bool, overflows: bool) -> i64 {
    let bits = [
        (result == 0, Flag::ZERO),
        (result < 0, Flag::SIGN),
        (carries, Flag::CARRY),
        (overflows, Flag::OVERFLOW),
        ((result as u8).count_ones().is_multiple_of(2), Flag::PARITY),
    ];
    bits.iter().filter(|(is_set, _)| *is_set).map(|(_, bit)| bit).sum()
}
