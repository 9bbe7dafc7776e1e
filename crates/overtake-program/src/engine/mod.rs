//! What a memory model must offer, and the questions that can then be asked of it.
//!
//! An [`Engine`] turns a program into a transition system and searches it. Most work on unfolded paths, and
//! get their search and their witnesses by being a [`PathEngine`] too.

mod contract;
mod count;
mod goal;
mod model;
pub mod paths;
mod plan;
mod questions;
mod stepping;
mod watch;

pub use contract::{Engine, Traits};
pub use count::{Count, Rung};
pub use goal::{Explanation, Goal, Wanted};
pub use model::{Model, Reading};
pub use paths::{PathEngine, PathSystem};
pub use plan::{Plan, find_run};
pub use questions::{check, count, explain, refute, replay, step};
pub use stepping::{Aim, Crossroads, Picks, Stepwise, Taken, crossroads};
pub use watch::UntilSettled;
