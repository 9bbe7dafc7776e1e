//! What a commutability predicate written in Rust sees.

use overtake_program::capacity::Threads;
use overtake_program::operation::Kind;
use overtake_program::set::Set;

/// Whether an operation may overtake those ahead of it in the temporary store, oldest first.
pub(crate) type Predicate = dyn Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync;

/// An operation in the temporary store, as a commutability predicate sees it. It sees no read marks.
#[derive(Clone, Copy, Debug)]
pub struct Operation<'a> {
    pub(crate) thread: usize,
    pub(crate) kind: Kind,
    pub(crate) barrier: Option<&'a str>,
    /// The cell of an access, once it is known.
    pub(crate) cell: Option<usize>,
    pub(crate) visibility: Threads,
}

impl Operation<'_> {
    /// The thread that issued it.
    pub fn thread(&self) -> usize {
        self.thread
    }

    /// Whether it reads.
    pub fn is_read(&self) -> bool {
        self.kind.reads()
    }

    /// Whether it writes.
    pub fn is_write(&self) -> bool {
        self.kind.is_write()
    }

    /// Its name, if it is a barrier.
    pub fn barrier(&self) -> Option<&str> {
        self.barrier
    }

    /// Whether both are accesses whose references are the same, or not yet known.
    pub fn may_alias(&self, other: &Operation<'_>) -> bool {
        let cells = self.cell.zip(other.cell);
        self.kind.is_access() && other.kind.is_access() && cells.is_none_or(|(one, other)| one == other)
    }

    /// Whether it is a write that `thread` can see.
    pub fn is_visible_to(&self, thread: usize) -> bool {
        thread < Threads::WIDTH && self.visibility.has(thread)
    }
}
