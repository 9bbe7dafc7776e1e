//! The model `arm`, on the engine of `power`.
//!
//! `DMB` is a `sync`, and `ISB` an `isync`. But ARM has two orders less than PowerPC:
//!
//! - An access does not wait for the earlier ones to its location. In a program with no branch, `out_of_order.rs` lets a
//!   write commit ahead of them. That would not do in a lock, where every thread's `STREX` would commit at the start.
//! - A conditional instruction does not wait for its condition, which this engine cannot guess.
//!
//! So a program that branches keeps both orders. It suits this engine if `in_order.rs` shows that they lose no run.

mod in_order;
mod out_of_order;

pub(crate) use in_order::fit;

use crate::engine::PowerEngine;
use crate::waits::Architecture;
use overtake_program::engine::Model;

/// The model `arm`, for the tests that suit this engine. `twin` is the same model as axioms.
pub fn arm(twin: &Model) -> Model {
    twin.run_by(PowerEngine { architecture: Architecture::Arm, conventions: twin.conventions().clone() })
}
