//! What a thread may yet do past the end of its path, worked out from the paths that extend it.
//!
//! A way that is not yet unfolded adds nothing. That is safe, since the search starts again if a run takes it.

use crate::set::Set;

/// All that the paths which extend one path add to it.
#[derive(Clone, Copy, Default)]
pub struct Future<S> {
    /// The cells that they may read.
    pub reads: S,
    /// The cells that they may write.
    pub writes: S,
    /// The cells that they may access before their first global operation.
    pub unfenced: S,
    /// Whether they have a barrier.
    pub has_barrier: bool,
    /// Whether they have one of the [`Kinds::global`](super::Kinds::global) operations.
    pub has_global: bool,
}

impl<S: Set> Future<S> {
    /// That of a thread of which nothing is known, in a program with these cells.
    pub fn anything(cells: S) -> Self {
        Self { reads: cells, writes: cells, unfenced: cells, has_barrier: true, has_global: true }
    }

    /// Adds what another future has.
    pub fn add(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.unfenced |= other.unfenced;
        self.has_barrier |= other.has_barrier;
        self.has_global |= other.has_global;
    }
}
