//! What a search found.

use crate::slice_set::SliceSet;
use crate::{Natural, Stop};
use std::ops::AddAssign;

/// About how many times larger outcomes become, as values and then as text.
const OUTCOME_GROWTH: usize = 16;

/// How much of a larger system some configurations stand for.
#[derive(Clone, Debug, Default)]
pub struct Weight {
    /// Its configurations.
    pub configurations: Natural,
    /// The steps from those.
    pub transitions: Natural,
}

impl AddAssign for Weight {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.configurations += other.configurations;
        self.transitions += other.transitions;
    }
}

/// The outcomes and the size of a search, or of several joined.
#[derive(Default)]
pub struct Exploration {
    /// Why it ended.
    pub stop: Stop,
    /// The configurations stored, summed over partitions.
    pub configurations: u64,
    /// The steps taken to a stored configuration, new or not.
    pub transitions: u64,
    /// How many visited sets were used.
    pub partitions: u64,
    /// The configurations of the largest partition.
    pub largest: u64,
    /// The memory that the largest visited set held.
    pub bytes: usize,
    /// The sum of what the system gave to [`Successors::weigh`](crate::Successors::weigh).
    pub weight: Weight,
    pub(crate) outcomes: SliceSet<u32>,
}

impl Exploration {
    /// The distinct outcomes, in no particular order.
    pub fn outcomes(&self) -> impl Iterator<Item = &[u32]> {
        self.outcomes.iter()
    }

    /// Adds what another search found.
    pub fn join(mut self, mut other: Self) -> Self {
        if other.outcomes.len() > self.outcomes.len() {
            std::mem::swap(&mut self.outcomes, &mut other.outcomes);
        }
        for outcome in other.outcomes.iter() {
            self.outcomes.insert(outcome);
        }
        self.stop = self.stop.max(other.stop);
        self.configurations += other.configurations;
        self.transitions += other.transitions;
        self.weight += other.weight;
        self.partitions += other.partitions;
        self.largest = self.largest.max(other.largest);
        self.bytes = self.bytes.max(other.bytes);
        self
    }

    /// Whether the outcomes will fit a budget, which no split can help with.
    pub(crate) fn outcomes_fit(&self, budget: usize) -> bool {
        self.outcomes.bytes() < budget / OUTCOME_GROWTH
    }

    /// Records that all of this search was one partition.
    pub(crate) fn into_partition(self, bytes: usize) -> Self {
        Self { partitions: 1, largest: self.configurations, bytes, ..self }
    }
}
