//! What an operation takes over from the earlier ones of its thread.
//!
//! Each is a union over some kinds of them. The rules read those operations through these methods, and a key that has
//! forgotten which operation brought what keeps just these unions: see `Inheritance`.

use crate::config::Config;
use crate::waits::Earlier;
use overtake_program::set::Set;

impl<S: Set> Config<S> {
    /// What any access knows before it runs.
    #[inline]
    pub fn after_isyncs(&self, earlier: &Earlier<S>) -> S {
        self.late_of(earlier.isyncs)
    }

    /// What a read knows besides.
    #[inline]
    pub fn for_a_read(&self, earlier: &Earlier<S>) -> S {
        self.early_of(earlier.fences)
    }

    /// What a write carries besides what it knows.
    #[inline]
    pub fn for_a_write(&self, earlier: &Earlier<S>) -> S {
        self.carry_of(earlier.fences | earlier.eieios)
    }

    /// What an `lwsync` tells later reads: only what the earlier reads knew, since it does not order a write before a read.
    #[inline]
    pub fn for_an_lwsync(&self, earlier: &Earlier<S>) -> S {
        self.early_of(earlier.all & self.paths.kinds.reads)
    }

    /// What an `eieio` passes on.
    #[inline]
    pub fn for_an_eieio(&self, earlier: &Earlier<S>) -> S {
        earlier.writes | self.carry_of(earlier.writes)
    }

    /// All that the thread has written, read or been passed, which a `sync` or an `lwsync` passes on.
    #[inline]
    pub fn past(&self, earlier: &Earlier<S>) -> S {
        earlier.all.gather(|op| self.took[op] | self.early[op] | self.carry[op])
    }
}
