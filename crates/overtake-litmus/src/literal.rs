//! The constants that a test gives its places.

use crate::Name;

/// A constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// An integer. One above `i64::MAX` keeps its 64 bits.
    Int(i64),
    /// `tt` or `ff`, in `ML`.
    Bool(bool),
    /// `()`, in `ML`.
    Unit,
    /// `v` or `v+4`: the address of a location, and a number of bytes past it.
    Address(Name, u32),
    /// `v[4]`: the address of an element of an array, other than the first.
    Element(Name, u32),
    /// `{1,2}`: the elements of a whole array. Only in a condition.
    Array(Vec<Literal>),
}
