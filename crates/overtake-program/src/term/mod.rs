//! Values and expressions, hash-consed: two terms are equal exactly when their handles are.

mod address_bits;
mod fault;
mod operator;
mod table;

use crate::capacity::{LOCATION_BITS, THREAD_BITS};

pub use fault::{Fault, Site};
pub use operator::{ADDRESS_BYTES, Flag, Operator, extend, truncate, width_of};
pub use table::{Node, NodeKind, Terms};

/// A term in one word: a tag, and either a small value or the index of a [`Node`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub u32);

const TAG_BITS: u32 = 3;
const INT: u32 = 0;
const ATOM: u32 = 1;
const ADDRESS: u32 = 2;
const IDENTIFIER: u32 = 3;
const VARIABLE: u32 = 4;
const THREAD: u32 = 5;
const WRONG: u32 = 6;
const NODE: u32 = 7;

impl Term {
    /// The integer 0.
    pub const ZERO: Term = Term::tagged(INT, 0);
    /// `ff`
    pub const FALSE: Term = Term::tagged(ATOM, 0);
    /// `tt`
    pub const TRUE: Term = Term::tagged(ATOM, 1);
    /// `()`
    pub const UNIT: Term = Term::tagged(ATOM, 2);
    /// No term: an absent operand, a cell that was never written, a reservation that is not held.
    pub const NONE: Term = Term::tagged(ATOM, 3);
    /// Stands for a term past the limits on size. A run that meets it is cut, not faulty.
    pub const TOO_LARGE: Term = Term::tagged(WRONG, u32::MAX >> TAG_BITS);

    const fn tagged(tag: u32, payload: u32) -> Term {
        Term(payload << TAG_BITS | tag)
    }

    #[inline]
    fn payload(self, tag: u32) -> Option<u32> {
        (self.0 % (1 << TAG_BITS) == tag).then_some(self.0 >> TAG_BITS)
    }

    /// The payload with its sign.
    #[inline]
    fn signed(self) -> i64 {
        i64::from(self.0 as i32 >> TAG_BITS)
    }

    /// `tt` or `ff`.
    #[inline]
    pub fn bool(truth: bool) -> Term {
        if truth { Term::TRUE } else { Term::FALSE }
    }

    /// Its truth, if it is `tt` or `ff`.
    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        (self == Term::TRUE || self == Term::FALSE).then_some(self == Term::TRUE)
    }

    /// The address of a location.
    pub fn reference(location: usize) -> Term {
        Term::tagged(ADDRESS, location as u32)
    }

    /// An address some bytes from a location, unless that is too far to be one.
    #[inline]
    pub fn address(location: usize, offset: i64) -> Option<Term> {
        let term = Term::tagged(ADDRESS, (offset as u32) << LOCATION_BITS | location as u32);
        (term.signed() >> LOCATION_BITS == offset).then_some(term)
    }

    /// Its location and its offset, if it is an address.
    #[inline]
    pub fn as_address(self) -> Option<(usize, i64)> {
        let location = self.payload(ADDRESS)? % (1 << LOCATION_BITS);
        Some((location as usize, self.signed() >> LOCATION_BITS))
    }

    /// What stands for the result of an operation of `thread` until it is answered.
    #[inline]
    pub fn identifier(thread: usize, number: usize) -> Term {
        Term::tagged(IDENTIFIER, (number << THREAD_BITS | thread) as u32)
    }

    /// Its thread and its number, if it is an identifier.
    #[inline]
    pub fn as_identifier(self) -> Option<(usize, usize)> {
        let payload = self.payload(IDENTIFIER)? as usize;
        Some((payload % (1 << THREAD_BITS), payload >> THREAD_BITS))
    }

    /// A variable, by how many binders lie between it and its own. So terms are equal up to renaming.
    pub fn variable(index: usize) -> Term {
        Term::tagged(VARIABLE, index as u32)
    }

    /// What `spawn` gives for the thread of this number.
    pub fn thread(thread: usize) -> Term {
        Term::tagged(THREAD, thread as u32)
    }

    /// The number of the thread, if it is one.
    pub fn as_thread(self) -> Option<usize> {
        self.payload(THREAD).map(|thread| thread as usize)
    }

    /// Whether it is the result of a fault. Operators hand such a value on.
    #[inline]
    pub fn is_wrong(self) -> bool {
        self.payload(WRONG).is_some()
    }

    /// Whether an identifier occurs in it. A node's handle says so in its lowest bit.
    #[inline]
    pub fn has_identifiers(self) -> bool {
        self.payload(IDENTIFIER).is_some() || self.payload(NODE).is_some_and(|payload| payload & 1 == 1)
    }
}
