//! Exhaustive parallel search of a transition system. This crate knows no instruction and no model.
//!
//! A search begins on one worker, with a private visited set and no locking. If it grows large it
//! moves to a sharded set of hash-consed configurations, and idle workers of the current rayon pool
//! join it. States are always compared whole.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod bookkeeper;
mod cache;
mod chance;
mod cheapest;
mod exploration;
mod interner;
mod key;
mod limits;
mod natural;
mod partition;
mod poller;
mod private;
mod reach;
mod root_set;
mod shared;
mod slice_set;
mod tree;

pub use bookkeeper::Bookkeeper;
pub use chance::Wanderer;
pub use cheapest::{Found, cheapest};
pub use exploration::Exploration;
pub use key::{Key, Spelling};
pub use limits::{Gauge, Limits, Reservation, Resources, Stop};
pub use natural::Natural;
pub use num_bigint::BigUint;
pub use partition::{explore_each, explore_split, explore_within_budget};
pub use private::explore;
pub use reach::{Reach, Reachability};
pub use tree::explore_tree;

/// A transition system.
pub trait System: Sync {
    /// A configuration, in the form that steps work on.
    type Config: Clone + Send + Sync;

    /// Writes all that tells `config` from others. Configurations with equal keys must have
    /// successors with equal keys, or counts would depend on the order of the search.
    fn pack(&self, config: &Self::Config, key: &mut Key);

    /// The memory that a configuration holds outside itself.
    fn heap_bytes(_: &Self::Config) -> usize {
        0
    }

    /// The memory of what its configurations share, such as tables that grow as it is searched.
    fn shared_bytes(&self) -> usize {
        0
    }

    /// Gives `next` the successors of `config`, and the outcomes of the runs that end from it.
    fn expand(&self, config: &Self::Config, next: &mut dyn Successors<Self::Config>);
}

/// About how much memory `count` configurations like `sample` hold.
fn bytes_of<S: System>(count: usize, sample: Option<&S::Config>) -> usize {
    count * (size_of::<S::Config>() + sample.map_or(0, S::heap_bytes))
}

/// How many steps and ends a search may take between two looks at the memory that it holds. Large configurations are slow to make,
/// and soon fill the memory, so they get fewer.
const fn work_between_audits<S: System>() -> u64 {
    let work = (1 << 20) / (size_of::<S::Config>() as u64 + 1);
    if work < 512 { work } else { 512 }
}

/// Takes what one configuration leads to.
pub trait Successors<C> {
    /// A step leads to `config`, which is copied only if it is new.
    fn step(&mut self, config: &C);

    /// As [`Successors::step`], where `config` is another [variant](Key::variant) of the configuration that is
    /// being expanded. A large search then need not pack it.
    fn step_to_variant(&mut self, config: &C, _variant: u32) {
        self.step(config);
    }

    /// A run ends in `config`. The search keeps each distinct `outcome`, and does not read it.
    fn end(&mut self, outcome: &[u32], config: &C);

    /// Whether the search has met a limit, and so takes no more steps. A system asks this before work that may be long, and
    /// can then leave out the rest of the expansion. The search reports that limit.
    fn has_stopped(&mut self) -> bool {
        false
    }
}
