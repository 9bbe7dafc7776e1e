//! Whole C programs in RC11, as a machine of views. This crate knows no litmus test, and no file.
//!
//! RC11 has no cycle in `po | rf`, so threads run on concrete values, and each read takes a write that is already there.
//!
//! - `memory/` is the model: the writes of each location, who knows of what, races, and the order of `seq_cst`.
//! - `run/` runs one thread, and `step.rs` makes a step of that: any number of reads, and then one write.
//! - `reduce/` has the reductions, each with its argument.
//! - `search.rs` hands the steps to `overtake-search`, and `hang.rs` finds the cycles that no run can leave.
//! - `story/` tells a run that was found.
//! - `engine.rs` makes an `Engine` of all that.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod chain;
mod config;
mod engine;
mod fault;
mod hang;
mod key;
mod machine;
mod memory;
mod pile;
mod reduce;
mod run;
mod search;
mod step;
mod story;
mod thread;

pub use config::Move;
pub use machine::{Model, Subject};
pub use search::{Verdict, check};
pub use story::{Line, Story, replay};
