//! The limits and the outcomes of a search that keeps its own visited set.

use crate::limits::Claim;
use crate::{Exploration, Limits, Stop};

const EXPANSIONS_BETWEEN_POLLS: u64 = 16;

/// Holds a search on one worker to its limits, reports its progress, and gathers its outcomes.
pub struct Bookkeeper<'a> {
    limits: Limits<'a>,
    claim: Claim<'a>,
    found: Exploration,
}

impl<'a> Bookkeeper<'a> {
    /// For a search that starts now.
    pub fn new(limits: Limits<'a>) -> Self {
        Self { limits, claim: Claim::new(limits.resources), found: Exploration::default() }
    }

    /// A run ends with `outcome`.
    pub fn end(&mut self, outcome: &[u32]) {
        self.found.outcomes.insert(outcome);
    }

    /// Counts one more configuration, and tells whether the search may go on. Now and then it asks for the
    /// `bytes` that the search holds, which are `None` if it can hold no more.
    pub fn goes_on(&mut self, bytes: impl FnOnce() -> Option<usize>) -> bool {
        self.found.configurations += 1;
        if self.found.configurations % EXPANSIONS_BETWEEN_POLLS == 1 {
            let fits = bytes().is_some_and(|bytes| self.claim.raise_to(bytes));
            let stop = self.limits.expired_for_a_search().or((!fits).then_some(Stop::Memory));
            self.found.stop =
                stop.or_else(|| self.found.make_room_for_outcomes(self.limits)).unwrap_or_default();
        } else if self.found.configurations.is_multiple_of(EXPANSIONS_BETWEEN_POLLS) {
            self.limits.resources.add_visited(EXPANSIONS_BETWEEN_POLLS);
        }
        self.found.stop == Stop::Complete
    }

    /// What the search found.
    pub fn finish(self) -> Exploration {
        self.found.into_partition(self.claim.bytes())
    }
}
