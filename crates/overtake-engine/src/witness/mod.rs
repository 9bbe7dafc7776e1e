//! Witnesses: runs that say why a state is reached, step by step. Each engine checks its own.

pub mod reasons;
mod replay;
mod run;

pub use replay::Replay;
pub use run::{Ending, Pending, Refusal, Rule, Run, Step, name};
