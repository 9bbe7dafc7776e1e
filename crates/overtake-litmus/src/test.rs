//! A litmus test as written.

use crate::condition::{Condition, Prop};
use crate::{Arch, Name, Position, machine, ml};

/// A litmus test.
#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    /// Its language.
    pub arch: Arch,
    /// Its name, from the first line.
    pub name: Name,
    /// The quoted title.
    pub title: Option<String>,
    /// The `Key=value` lines of the header.
    pub info: Vec<(Name, Name)>,
    /// The `Unroll=` header, which is not in `info`.
    pub unroll: Option<u32>,
    /// The declarations between the braces.
    pub init: Vec<Init>,
    /// The threads.
    pub code: Code,
    /// The places of `locations [...]`, each with the type it is given there.
    pub locations: Vec<(Place, Option<Type>)>,
    /// Only final states that satisfy this count.
    pub filter: Option<Prop>,
    /// The question that the test asks.
    pub condition: Option<Condition>,
}

/// The threads of a test, in the order `P0`, `P1`, and so on.
#[derive(Clone, Debug, PartialEq)]
pub enum Code {
    /// A column of instructions for each thread.
    Machine(Vec<Vec<machine::Statement>>),
    /// An expression for each thread.
    Ml(Vec<ml::Expr>),
}

impl Code {
    /// How many threads the test starts with.
    pub fn threads(&self) -> usize {
        match self {
            Code::Machine(threads) => threads.len(),
            Code::Ml(threads) => threads.len(),
        }
    }
}

/// One declaration between the braces.
#[derive(Clone, Debug, PartialEq)]
pub struct Init {
    /// What it declares. Never an element of an array.
    pub place: Place,
    /// Its type, or that of its elements.
    pub ty: Option<Type>,
    /// The number of elements, for an array.
    pub length: Option<u32>,
    /// No value, one value, or one for each element.
    pub values: smallvec::SmallVec<[Literal; 1]>,
    /// Where it is written.
    pub at: Position,
}

/// A declared type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// An integer of 1, 2, 4 or 8 bytes.
    Integer {
        /// Its size.
        bytes: u8,
        /// Whether it prints with a sign.
        signed: bool,
    },
    /// Any pointer.
    Pointer,
}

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
    /// The address of a location, and the number written in brackets after it, or 0.
    Address(Name, u32),
    /// `{1,2}`: the elements of a whole array. Only in a condition.
    Array(Vec<Literal>),
}
