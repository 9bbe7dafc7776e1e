//! What a final state shows, and what the final states say of a proposition.

use crate::Name;
use std::fmt::{self, Display, Formatter, Write};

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

/// `0:r1`, `[x]` or `v[1]`. With `{:#}`, a location has no brackets.
impl Display for Place {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Place::Register(thread, name) => {
                // Nearly every thread has one digit, which needs none of the formatter's work.
                match char::from_digit(*thread, 10) {
                    Some(digit) => f.write_char(digit)?,
                    None => write!(f, "{thread}")?,
                }
                f.write_char(':')?;
                f.write_str(name)
            }
            Place::Memory(name) if !f.alternate() => {
                ["[", name, "]"].into_iter().try_for_each(|part| f.write_str(part))
            }
            Place::Symbolic(name) | Place::Memory(name) => f.write_str(name),
            Place::Element(name, index) => write!(f, "{name}[{index}]"),
        }
    }
}

/// How many of a test's final states satisfy its proposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observation {
    /// None.
    Never,
    /// Some, but not all.
    Sometimes,
    /// All.
    Always,
}
