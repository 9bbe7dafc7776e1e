//! The list of languages, and that of engines with their built-in models.
//!
//! A new language is registered in [`front_end`], and a new engine in [`models`]. The rest is gathered here so that a
//! crate which only asks questions about tests needs this one alone.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod arm;
mod languages;
pub mod models;

pub use languages::front_end;
pub use overtake_engine::answer::{Answer, Completion, Size, State, Value};
pub use overtake_engine::execution::{
    Dependency, DependencyKind, Edge, Event, EventKind, Execution, Link, OperationId, Refutation,
    Refutations, Relation,
};
pub use overtake_engine::fault::{Fault, FaultKind};
pub use overtake_engine::settings::{Reduction, STACK_BYTES, Settings, Share, Strategy};
pub use overtake_engine::witness::{Ending, Pending, Refusal, Rule, Run, Step};
pub use overtake_engine::{Aim, Count, Crossroads, Engine, Explanation, NoAnswer, Picks, Taken};
pub use overtake_program::engine::{Goal, Model, Reading};
pub use overtake_store::{Grain, Operation, Rung, interleave};
