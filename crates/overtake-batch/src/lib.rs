//! Runs searches: the workers, their limits, and whole batches of tests.
//!
//! A [`Session`] has the workers and the limits. [`inputs`] names the files of a batch, and [`jobs`] spreads
//! them over the workers and puts their output back in order. [`check`], [`count`] and [`report`] are what
//! the commands of those names do. The library and the command line of `overtake` both go through them.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod check;
pub mod compile;
pub mod count;
mod heap;
pub mod inputs;
pub mod jobs;
mod memory;
pub mod model;
pub mod output;
pub mod print;
pub mod programs;
pub mod record;
pub mod report;
mod search;
mod session;
mod shard;
mod sources;

pub use heap::{RecyclingAllocator, keep_little_freed_memory};
pub use memory::less_what_is_held;
pub use search::search;
pub use session::{Allowance, Session};
pub use sources::Sources;
