//! The paper: threads issue operations into a temporary store, and a model says which may overtake which.
//!
//! - `model` has the models: precedences, barriers and the write grain, from a file or a predicate.
//! - `literal` has the rules as the paper states them. Figure 2 is `literal/threads.rs`, and Figure 3, with a
//!   function for each of R1 to R6, is `literal/memory.rs`.
//! - `ordered` reaches the same final states from far fewer configurations, and is what `check` runs.
//! - `sequential` is Figure 1, the interleaving semantics.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod builtin;
mod count;
mod engine;
mod interleavings;
mod literal;
mod model;
mod ordered;
mod rung;
mod sequential;
mod witness;

pub use engine::{custom, from_toml};
pub use model::{Grain, Operation};
pub use rung::Rung;
pub use sequential::interleave;
