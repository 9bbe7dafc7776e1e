//! Executions: the events of a run, with `po`, `rf`, `co`, `fr` and dependencies.
//!
//! An engine tells an [`ExecutionBuilder`] its events, which write each read took, and the order of the writes.

mod annotations;
mod builder;
mod cycle;
mod graph;
mod refutation;

pub use annotations::Annotations;
pub use builder::ExecutionBuilder;
pub use graph::{Dependency, DependencyKind, Edge, Event, EventKind, Execution, OperationId, Relation};
pub use refutation::{BrokenCheck, Link, Refutation, Refutations};
