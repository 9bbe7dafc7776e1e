//! The ways to visit fewer configurations. Each file has its argument at the top.

mod collect;
pub mod commute;
mod footprint;
pub mod forget;
mod lookahead;
mod propagation;
pub mod spins;
mod symmetry;

pub use footprint::{Footprint, Uses};
pub use lookahead::Lookahead;
