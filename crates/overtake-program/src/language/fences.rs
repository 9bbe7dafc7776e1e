//! The barriers that advice may add, and what each costs.

use overtake_litmus::Name;

/// More than any number of light barriers.
const FULL: u64 = 1 << 24;

/// What any barrier costs, however little it orders. So one barrier is cheaper than two that order as much.
const LEAST: u64 = 3;

/// How many times as much a light barrier weighs in a loop. With this, the lightest barrier in a loop is dearer
/// than any light one after it.
const PASSES: u64 = 3;

/// A barrier that advice may add.
#[derive(Clone, Debug)]
pub struct FenceOption {
    /// What code calls it.
    pub name: Name,
    /// Advice makes the sum of these the least.
    pub cost: u64,
    /// The light barriers that would add nothing beside it.
    pub covers: &'static [&'static str],
    /// Whether it orders nothing unless a branch comes before it.
    pub needs_branch: bool,
    /// Whether it lets earlier reads pass. Such a barrier is no release, and is not advised after a read.
    pub lets_reads_pass: bool,
}

impl FenceOption {
    /// A barrier that keeps `orders` of the four orders between accesses. Waiting for the writes of other
    /// threads counts as one more.
    pub(super) fn light(name: &str, orders: u32) -> Self {
        let cost = LEAST + u64::from(orders);
        Self { name: name.into(), cost, covers: &[], needs_branch: false, lets_reads_pass: false }
    }

    /// The language's barrier that orders everything.
    pub(super) fn full(name: &str) -> Self {
        Self { cost: FULL, ..Self::light(name, 0) }
    }

    /// A user's barrier that is full in all but name. The language's own is advised before it.
    pub(super) fn another_full(name: &str) -> Self {
        Self { cost: FULL + 1, ..Self::light(name, 0) }
    }

    /// Whether it orders everything.
    pub fn is_full(&self) -> bool {
        self.cost >= FULL
    }

    /// What it costs where each pass of a loop runs it. Fewer full barriers are still better than more.
    pub fn cost_in_a_loop(&self) -> u64 {
        if self.is_full() { self.cost + FULL / 256 } else { self.cost * PASSES }
    }

    /// Whether `other` would add nothing beside it.
    pub fn is_stronger_than(&self, other: &FenceOption) -> bool {
        self.cost == FULL && other.cost != FULL || self.covers.contains(&other.name.as_str())
    }
}
