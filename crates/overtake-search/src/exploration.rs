//! What a search found.

use crate::limits::GRACE;
use crate::slice_set::SliceSet;
use crate::{Limits, Reservation, Stop};
use std::time::{Duration, Instant};

/// About how many times larger outcomes become, as values and then as text.
const OUTCOME_GROWTH: usize = 12;
/// About how long it takes to sort and print a byte of outcomes.
const NANOSECONDS_PER_BYTE: u64 = 30;
/// Outcomes of fewer bytes than this are not worth holding to the limits.
const FEW_OUTCOMES: usize = 32 << 10;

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
    pub(crate) outcomes: SliceSet<u32>,
    /// The memory that the outcomes will need later.
    reservation: Option<Reservation>,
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
            std::mem::swap(&mut self.reservation, &mut other.reservation);
        }
        for outcome in other.outcomes.iter() {
            self.outcomes.insert(outcome);
        }
        self.stop = self.stop.max(other.stop);
        self.configurations += other.configurations;
        self.transitions += other.transitions;
        self.partitions += other.partitions;
        self.largest = self.largest.max(other.largest);
        self.bytes = self.bytes.max(other.bytes);
        self
    }

    /// Whether it has enough outcomes for them to matter to the limits.
    pub(crate) fn has_many_outcomes(&self) -> bool {
        self.outcomes.bytes() >= FEW_OUTCOMES
    }

    /// Takes over the outcomes of `other`.
    pub(crate) fn take_outcomes(&mut self, other: &mut Self) {
        other.outcomes.iter().for_each(|outcome| _ = self.outcomes.insert(outcome));
        other.outcomes.clear();
    }

    /// Sets aside the memory and the time that it will take to print the outcomes. Says why the search must
    /// stop, if the limits have no room for more.
    pub(crate) fn make_room_for_outcomes(&mut self, limits: Limits<'_>) -> Option<Stop> {
        if !self.has_many_outcomes() {
            return None;
        }
        let bytes = self.outcomes.bytes();
        self.reservation = None;
        self.reservation = Some(limits.resources.reserve(OUTCOME_GROWTH * bytes));
        // WebAssembly has no clock, so it is read only where there is a deadline.
        let printed = || Instant::now() + Duration::from_nanos(NANOSECONDS_PER_BYTE * bytes as u64);
        if limits.deadline.is_some_and(|deadline| printed().saturating_duration_since(deadline) > GRACE) {
            return Some(Stop::Timeout);
        }
        (!limits.resources.is_within_budget()).then_some(Stop::Memory)
    }

    /// Whether the outcomes leave a quarter of a budget for searching. If not, no split can help.
    pub(crate) fn outcomes_fit(&self, budget: usize) -> bool {
        self.outcomes.bytes() * OUTCOME_GROWTH < budget / 4 * 3
    }

    /// Records that all of this search was one partition.
    pub(crate) fn into_partition(self, bytes: usize) -> Self {
        Self { partitions: 1, largest: self.configurations, bytes, ..self }
    }
}
