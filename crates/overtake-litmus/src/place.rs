//! The places that hold values, and the constants that a test gives them.

use crate::Name;

/// Something that holds a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A thread's register, under the name that logs give it: `r3`, `EAX`, `rax` or `%x0`.
    Register(u32, Name),
    /// A symbolic register such as `%x0`, set in every thread. Only among the initial values.
    Symbolic(Name),
    /// A memory location, or a whole array.
    Memory(Name),
    /// An element of an array.
    Element(Name, u32),
}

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
