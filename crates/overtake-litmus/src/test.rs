//! A litmus test as written.

use crate::condition::{Condition, Prop};
use crate::{Arch, Literal, Name, Place, Position, c, machine, ml};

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
    /// A function for each thread.
    C(Vec<c::Function>),
}

impl Code {
    /// How many threads the test starts with.
    pub fn threads(&self) -> usize {
        match self {
            Code::Machine(threads) => threads.len(),
            Code::Ml(threads) => threads.len(),
            Code::C(threads) => threads.len(),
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
    /// The fields, for a structure. It has no type.
    pub fields: Box<[Field]>,
    /// No value, one value, or one for each element or field.
    pub values: smallvec::SmallVec<[Literal; 1]>,
    /// Where it is written.
    pub at: Position,
}

impl Init {
    /// The declaration of a place with no type and no value.
    pub fn of(place: Place, at: Position) -> Self {
        Self { place, ty: None, length: None, fields: Box::default(), values: smallvec::SmallVec::new(), at }
    }

    /// How many elements or fields it has, if it is an array or a structure.
    pub fn members(&self) -> Option<u32> {
        self.length.or((!self.fields.is_empty()).then_some(self.fields.len() as u32))
    }
}

/// One field of a structure.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// Its name.
    pub name: Name,
    /// Its type.
    pub ty: Type,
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
