//! The barriers that advice may add, the acquires and releases too, and what each costs.

use crate::conventions::Conventions;
use crate::operation::Annotations;
use overtake_litmus::Name;

/// More than any number of light barriers.
const FULL: u64 = 1 << 24;

/// What any barrier costs, however little it orders. So one barrier is cheaper than two that order as much.
const LEAST: u64 = 3;

/// How many times as much a light barrier weighs in a loop. With this, the lightest barrier in a loop is dearer
/// than any light one after it.
const PASSES: u64 = 3;

/// A barrier that advice may add, or an order that it may give to an access.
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
    /// Whether it orders everything.
    pub is_full: bool,
    /// The other barriers that order just what it does.
    pub equals: &'static [&'static str],
    /// What it makes of an access, if it is no instruction of its own.
    pub annotation: Option<Annotations>,
}

impl FenceOption {
    /// A barrier that keeps `orders` of the four orders between accesses. Waiting for the writes of other
    /// threads counts as one more.
    pub fn light(name: &str, orders: u32) -> Self {
        Self {
            name: name.into(),
            cost: LEAST + u64::from(orders),
            covers: &[],
            needs_branch: false,
            lets_reads_pass: false,
            is_full: false,
            equals: &[],
            annotation: None,
        }
    }

    /// An acquire and a release, if the model knows of them. Each is cheaper than any barrier, since it orders
    /// only one access with the rest. Two are dearer than a barrier that does the work of both.
    pub fn annotations(conventions: &Conventions) -> impl Iterator<Item = Self> {
        let option = |(name, own)| Self { annotation: Some(own), ..Self::light(name, 0) };
        let both = [("acquire", Annotations::ACQUIRE), ("release", Annotations::RELEASE)];
        conventions.has_annotations.then(|| both.map(option)).into_iter().flatten()
    }

    /// The language's barrier that orders everything.
    pub fn full(name: &str) -> Self {
        Self { cost: FULL, is_full: true, ..Self::light(name, 0) }
    }

    /// A user's barrier that is full in all but name. The language's own is advised before it.
    pub fn another_full(name: &str) -> Self {
        Self { cost: FULL + 1, ..Self::full(name) }
    }

    /// Whether it is advised only if no number of lighter barriers will do.
    pub fn is_last_resort(&self) -> bool {
        self.cost >= FULL
    }

    /// What it costs where each pass of a loop runs it. Fewer full barriers are still better than more.
    pub fn cost_in_a_loop(&self) -> u64 {
        match self.annotation {
            // A lock acquires with the read on which it spins, and that adds no instruction to a pass.
            Some(_) => self.cost,
            None if self.is_last_resort() => self.cost + FULL / 256,
            None => self.cost * PASSES,
        }
    }

    /// Whether the barrier of this name is it, or orders the same.
    pub fn stands_for(&self, name: &str) -> bool {
        [self.name.as_str()].iter().chain(self.equals).any(|own| own.eq_ignore_ascii_case(name))
    }

    /// Whether `other` would add nothing beside it.
    pub fn is_stronger_than(&self, other: &FenceOption) -> bool {
        self.cost == FULL && other.cost != FULL || self.covers.contains(&other.name.as_str())
    }
}
