//! `lookahead`: what the threads may yet issue, worked out from their paths.
//!
//! The other reductions ask whether something yet to come could tell two steps apart. With this one off, or in a
//! program with locks or spawns, the answer is yes as long as any thread has a branch ahead.

use super::config::{Config, Ordered};
use overtake_program::set::Set;
use overtake_program::unfold::Future;

impl<S: Set> Ordered<'_, S> {
    /// What `threads` may do past the ends of their paths.
    #[inline]
    pub(super) fn future(&self, config: &Config<S>, threads: S) -> Future<S> {
        let mut future = Future::default();
        if self.shortcuts.uses.lookahead {
            for thread in (config.paths.open & threads).iter() {
                future.add(self.slots.facts_of(&config.paths, thread).future);
            }
        } else if config.is_open() {
            future = Future::anything(S::below(self.slots.cells));
        }
        future
    }

    /// The threads that have operations on their paths behind a guard.
    #[inline]
    pub(super) fn waiting_threads(&self, config: &Config<S>) -> S {
        let unissued = config.unissued();
        if unissued.is_empty() {
            return S::EMPTY;
        }
        self.all_threads().keep(|thread| unissued.meets(self.slots.own[thread]))
    }

    /// Whether a thread other than that of `op` may yet issue something. A step puts all that is ahead of `op` before
    /// that. Its own thread's operations come behind `op` in any case.
    #[inline]
    pub(super) fn others_may_issue(&self, config: &Config<S>, op: usize) -> bool {
        if self.shortcuts.uses.lookahead {
            config.paths.open.meets(self.other_threads(op))
                || !config.unissued().is_within(self.slots.siblings(op))
        } else {
            config.is_open() || !config.unissued().is_empty()
        }
    }

    /// The waiting threads that may yet issue a write to the cell of `access`.
    pub(super) fn later_writers(&self, config: &Config<S>, waiting: S, access: usize) -> S {
        self.later_users(config, waiting, access, config.paths.kinds.writes, |future| future.writes)
    }

    /// The waiting threads that may yet issue a read of the cell of `access`.
    pub(super) fn later_readers(&self, config: &Config<S>, waiting: S, access: usize) -> S {
        self.later_users(config, waiting, access, config.paths.kinds.reads, |future| future.reads)
    }

    #[inline]
    fn later_users(
        &self,
        config: &Config<S>,
        waiting: S,
        access: usize,
        kind: S,
        cells: fn(Future<S>) -> S,
    ) -> S {
        let on_paths = config.paths.may_alias(access) & kind & config.unissued();
        waiting.keep(|thread| {
            on_paths.meets(self.slots.own[thread])
                || cells(self.future(config, S::one(thread))).has(config.paths.cell(access))
        })
    }

    /// The accesses of the paths that may go to one of `cells`.
    #[inline]
    pub(super) fn accesses_to(&self, config: &Config<S>, cells: S) -> S {
        cells.gather(|cell| config.paths.users[cell] | config.paths.wild)
    }
}
