//! A write commits ahead of the earlier accesses to its location, and a read may then take it: `LB+data+pos-data`.
//!
//! Coherence still holds. Each of those accesses, when it commits, puts the write that it is or takes before the later ones.

use crate::config::{Config, Power};
use overtake_program::set::Set;

impl<S: Set> Power<'_, S> {
    /// Those of the earlier accesses to its location that an access waits for. For a read they are the last write and the
    /// reads after it, which lose nothing by going first.
    #[inline]
    pub fn awaited_out_of_order(&self, config: &Config<S>, access: usize, same_location: S) -> S {
        let writes = config.paths.kinds.writes;
        if writes.has(access) {
            S::EMPTY
        } else {
            same_location - S::below((same_location & writes).last().unwrap_or(0))
        }
    }

    #[inline]
    fn later_writes(&self, config: &Config<S>, access: usize) -> S {
        config.writes_to(config.paths.cell(access)) & self.slots.later(access)
    }

    /// Whether a read may take a write, or with none the initial value, and so put the `known` ones before that.
    #[inline]
    pub fn may_take_out_of_order(
        &self,
        config: &Config<S>,
        read: usize,
        write: Option<usize>,
        known: S,
    ) -> bool {
        let same_location = self.same_location(config, read);
        // To take another thread's write, it must come after all that its own thread has done there.
        let is_ready = same_location.is_within(config.committed)
            || write == (same_location & config.paths.kinds.writes).last();
        let is_before = |later| {
            write.is_none_or(|write| {
                write != later && config.order.allows(known | S::one(write), later) && !known.has(later)
            })
        };
        is_ready && self.later_writes(config, read).iter().all(is_before)
    }

    /// Puts the write that an access is or took before its thread's later ones there. Returns false if it cannot be.
    pub fn put_before_later_writes(&self, config: &mut Config<S>, access: usize) -> bool {
        let took = config.took[access];
        self.later_writes(config, access).iter().all(|later| {
            let is_allowed = config.order.allows(took, later);
            if is_allowed {
                config.order.add(config.committed_writes(), took, later);
            }
            is_allowed
        })
    }
}
