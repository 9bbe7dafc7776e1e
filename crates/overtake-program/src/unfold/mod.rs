//! Threads unfolded ahead of the search, for the ordered engine and for `power`.
//!
//! A thread runs with identifiers for the values that it reads, so the operations that it issues depend
//! only on the way it takes at each branch. Each such path is worked out once. A configuration then
//! names a path for each thread, and an operation by its slot: its thread's first slot plus its place in
//! the path. No step of the search runs any code.

mod forest;
mod order;
mod slots;
mod state;
mod trail;

pub use forest::{End, Forest, Path};
pub use order::Order;
pub use slots::{Context, Slot, Slots};
pub use state::PathState;
pub use trail::{Move, Trail};
