//! The list of engines and their built-in models.
//!
//! A new engine is registered in [`models`]. Everything else here is `overtake-program`'s, gathered so that
//! a crate which only asks questions about tests needs this one alone.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod models;

pub use overtake_program::answer::{Answer, Completion, Size, State, Value};
pub use overtake_program::engine::{
    Aim, Count, Crossroads, Explanation, Goal, Model, Picks, Reading, Rung, Taken, check, count, explain,
    refute, replay, step,
};
pub use overtake_program::execution::{
    Dependency, DependencyKind, Edge, Event, EventKind, Execution, Link, OperationId, Refutation,
    Refutations, Relation,
};
pub use overtake_program::settings::{Reduction, STACK_BYTES, Settings, Share, Strategy};
pub use overtake_program::witness::{Ending, Pending, Refusal, Rule, Run, Step};
pub use overtake_store::{Grain, Operation, interleave};
