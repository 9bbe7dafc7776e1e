//! Threads unfolded ahead of the search, for every engine but the literal one.
//!
//! A thread runs with identifiers for the values that it reads, so the operations that it issues depend
//! only on the way it takes at each branch. Each such path is worked out once. A configuration then
//! names a path for each thread, and an operation by its slot: its thread's first slot plus its place in
//! the path. No step of the search runs any code.

mod ending;
mod forest;
mod future;
mod order;
mod residue;
mod slots;
mod spins;
mod state;
mod symmetry;
mod trail;
mod twin_ends;

pub use forest::{End, Forest, Path};
pub use future::Future;
pub use order::Order;
pub use residue::Residues;
pub use slots::{Context, Kinds, PathFacts, Slot, Slots};
pub use spins::Prospect;
pub use state::PathState;
pub use symmetry::Symmetry;
pub use trail::{Move, Trail};
