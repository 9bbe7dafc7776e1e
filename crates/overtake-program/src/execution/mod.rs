//! Executions: the events of a run, with `po`, `rf`, `co` and dependencies.

mod builder;
mod graph;

pub use builder::ExecutionBuilder;
pub use graph::{Edge, Event, EventKind, Execution, OperationId, Relation};
