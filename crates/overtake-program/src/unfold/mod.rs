//! Threads unfolded ahead of the search, for every engine but the literal one.
//!
//! A thread runs with identifiers for the values that it reads, so the operations that it issues depend
//! only on the way it takes at each branch. Each such path is worked out once. A configuration then
//! names a path for each thread, and an operation by its slot: its thread's first slot plus its place in
//! the path. No step of the search runs any code.

mod attempt;
mod continuation;
mod ending;
mod exchanges;
mod forest;
mod future;
mod order;
mod reservations;
mod retries;
mod sections;
mod slots;
mod spins;
mod state;
mod stretch;
mod symmetry;
mod trail;

pub use attempt::{Attempt, Unfolding};
pub use continuation::Continuations;
pub use forest::{End, Forest, Path};
pub use future::Future;
pub use order::Order;
pub use retries::FailedPass;
pub use slots::{Context, Kinds, PathFacts, Slot, Slots};
pub use spins::Prospect;
pub use state::PathState;
pub use stretch::Stretch;
pub use symmetry::Symmetry;
pub(crate) use symmetry::is_alike;
pub use trail::{Move, Trail};
