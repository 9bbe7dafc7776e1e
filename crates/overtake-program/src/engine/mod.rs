//! What a memory model must offer to run threads, and the questions that it can then answer.
//!
//! A [`ThreadEngine`] turns a program into a transition system and searches it. Most work on unfolded paths, and
//! get their search and their witnesses by being a [`PathEngine`] too. A [`Model`] makes a whole engine of one.

mod contract;
mod count;
mod goal;
mod model;
pub mod paths;
mod plan;
mod preparation;
mod questions;
mod scouts;
mod stepping;
mod watch;

pub use contract::{Fit, ThreadEngine};
pub use goal::{Goal, Wanted};
pub use model::{Model, Reading};
pub use paths::{PathEngine, PathSystem};
pub use plan::{Plan, find_run};
pub use stepping::{Stepwise, crossroads};
pub use watch::Watched;
