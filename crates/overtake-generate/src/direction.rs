//! The two directions of an access.

use Direction::{Read, Write};

/// Whether an access writes or reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    /// It writes.
    Write,
    /// It reads.
    Read,
}

impl Direction {
    /// Both directions.
    pub const BOTH: [Direction; 2] = [Write, Read];

    /// `W` or `R`.
    pub fn letter(self) -> char {
        if self == Write { 'W' } else { 'R' }
    }

    /// The word for such an access.
    pub fn noun(self) -> &'static str {
        if self == Write { "write" } else { "read" }
    }
}
