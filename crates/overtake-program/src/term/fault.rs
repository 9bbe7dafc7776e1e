//! What can go wrong in a run, and where.

use overtake_litmus::{Error, Position};

/// A position in the source, in one word. Unlike positions, sites differ when their places do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(pub u32);

const COLUMNS: u32 = 1 << 11;

impl From<Position> for Site {
    fn from(at: Position) -> Self {
        Site(at.line.saturating_mul(COLUMNS) | if at.column < COLUMNS { at.column } else { 0 })
    }
}

impl Site {
    /// Its line and column.
    pub fn position(self) -> Position {
        Position { line: self.0 / COLUMNS, column: self.0 % COLUMNS }
    }
}

/// Why a run is faulty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fault {
    /// An access through a number.
    NoAddress,
    /// An access past the end of a location.
    OutOfBounds,
    /// An access whose address is no multiple of its size.
    NotAligned,
    /// Arithmetic on an address that depends on where locations lie.
    AddressArithmetic,
    /// A division by zero.
    DivisionByZero,
    /// A division whose dividend does not fit one register.
    WideDividend,
    /// A trap instruction.
    Trap,
    /// A thread runs into data.
    Data,
    /// An `assert` that does not hold.
    Assertion,
    /// A call of `abort`.
    Abort,
    /// A use of a symbol such as `.LC0`, whose data is not in the test.
    CompilersSymbol,
    /// A type error: a reference was needed.
    NoReference,
    /// A type error: `tt` or `ff` was needed.
    NoBoolean,
    /// A type error: an integer was needed.
    NoInteger,
    /// A type error: a function was needed.
    NoFunction,
    /// A type error: a thread was needed.
    NoThread,
    /// A type error: functions cannot be compared.
    FunctionsCompared,
    /// A thread waits for a lock or a thread for ever.
    Deadlock,
}

impl Fault {
    /// The report of this fault at a site.
    pub fn error(self, site: Site) -> Error {
        let message = match self {
            Fault::NoAddress => "a run accesses memory through a value that is no address",
            Fault::OutOfBounds => "a run accesses an address that is no location and no element of an array",
            Fault::NotAligned => "a run makes an access that is not aligned",
            Fault::AddressArithmetic => "a run computes with an address in a way that has no meaning",
            Fault::DivisionByZero => "a run divides by zero",
            Fault::WideDividend => "a run divides a number that needs two registers, which is not supported",
            Fault::Trap => "a run reaches a trap",
            Fault::Data => "a run reaches data in the code: write the instruction that it encodes",
            Fault::Assertion => "an assertion fails in some run",
            Fault::Abort => "a run calls `abort`",
            Fault::CompilersSymbol => "a run uses a compiler's own symbol, which names no location",
            Fault::NoReference => "type error: a run has no reference where this needs one",
            Fault::NoBoolean => "type error: a run has neither `tt` nor `ff` where this needs one",
            Fault::NoInteger => "type error: a run has no integer where this needs one",
            Fault::NoFunction => "type error: a run calls a value that is no function",
            Fault::NoThread => "type error: a run joins a value that is no thread",
            Fault::FunctionsCompared => "type error: a run compares a function",
            Fault::Deadlock => "deadlock: in some run a thread waits here for ever",
        };
        let help = match self {
            Fault::NoFunction => Some("if these are two statements, a `;` is missing".into()),
            Fault::NotAligned => {
                Some("such an access need not be atomic, and overtake does not model that".into())
            }
            _ => None,
        };
        Error { help, ..Error::new(site.position(), message) }
    }
}
