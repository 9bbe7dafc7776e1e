//! What an engine is: the questions that it is asked about a program, and its answers, executions and witnesses.
//!
//! This crate knows no language, no instruction and no model. Batches, limits, baselines and pictures need no more of
//! an engine than is here.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod answer;
mod contract;
pub mod execution;
pub mod fault;
mod questions;
pub mod settings;
pub mod witness;

pub use contract::{Engine, Traits};
pub use questions::{Aim, Count, Crossroads, Explanation, Goal, NoAnswer, Picks, Taken, measure};
