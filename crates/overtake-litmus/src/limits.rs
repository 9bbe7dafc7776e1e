//! What the readers refuse. Each limit is far above what people write.

use crate::{Error, Position};

/// The bytes of a test file.
pub const TEST_BYTES: u64 = 1 << 20;

/// The bytes of a list or a kinds file.
pub const LIST_BYTES: u64 = 256 << 20;

/// The bytes of a log, once inflated.
pub const LOG_BYTES: u64 = 2 << 30;

/// The height of an expression or a proposition, and the depth of parentheses. Code that walks a tree
/// by recursion can rely on it.
pub const NESTING: usize = 200;

/// The threads that a test starts with.
pub const THREADS: usize = 32;

/// The instructions and labels of a thread, its statements in C, or the parts of all its sequences in `ML`.
pub const STATEMENTS: usize = 4096;

/// The declarations between a test's braces.
pub const DECLARATIONS: usize = 4096;

/// The macros of a `.def` file.
pub const MACROS: usize = 4096;
/// The elements of an array.
pub const ARRAY_LENGTH: usize = 4096;
/// The parameters of a function, or the fields of a structure.
pub const LIST_LENGTH: usize = 256;

/// Refuses a `count` of `what` that is above `limit`.
#[inline]
pub(crate) fn check(count: usize, limit: usize, what: &str, at: Position) -> Result<(), Error> {
    if count > limit { Err(exceeded(limit, what, at)) } else { Ok(()) }
}

/// Refuses a tree, or parentheses, deeper than [`NESTING`].
#[inline]
pub(crate) fn check_nesting(depth: usize, at: Position) -> Result<(), Error> {
    check(depth, NESTING, "levels of nesting", at)
}

#[cold]
fn exceeded(limit: usize, what: &str, at: Position) -> Error {
    Error::new(at, format!("too many {what}: the limit is {limit}"))
}

/// Refuses a file of more than `limit` bytes.
pub(crate) fn check_size(bytes: u64, limit: u64) -> Result<(), Error> {
    if bytes <= limit {
        return Ok(());
    }
    let limit =
        if limit.is_multiple_of(1 << 20) { format!("{} MiB", limit >> 20) } else { format!("{limit} bytes") };
    Err(Error::new(Position::default(), format!("the file is too large: the limit is {limit}")))
}
