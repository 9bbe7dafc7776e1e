//! The events of a run, and the relations between them.

use super::Annotations;
use serde::{Deserialize, Serialize};

/// An operation, by its thread and its place among that thread's operations. Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct OperationId {
    /// The thread that issued it.
    pub thread: u32,
    /// How many operations the thread had issued before it.
    pub index: u32,
}

/// The kinds of event in a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// A read.
    Read,
    /// A write.
    Write,
    /// A read and a write in one step.
    Update,
    /// A barrier.
    Barrier,
    /// An operation on a lock or a thread.
    Effect,
}

impl EventKind {
    /// Whether it reads or writes memory.
    pub fn is_access(self) -> bool {
        matches!(self, EventKind::Read | EventKind::Write | EventKind::Update)
    }
}

/// An operation of the run, with its values known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    /// Which it is.
    pub operation: OperationId,
    /// Its kind.
    pub kind: EventKind,
    /// What it is, such as `W x=1`, `R y=0` or `lwsync`.
    pub text: String,
    /// What it orders by itself.
    pub annotations: Annotations,
    /// Its line in the source.
    pub line: u32,
    /// Whether it reads the value that its location starts with.
    pub reads_initial_value: bool,
    /// Whether it is a further part of the atomic access of the event before it. Only mixed sizes make parts.
    pub is_joined: bool,
}

/// The relations that a picture draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// From an event to the next of its thread.
    Po,
    /// From a write to a read that took its value. A read of the initial value has none.
    Rf,
    /// From a write to the next write at its location.
    Co,
    /// From a read to the write that replaces the value it took.
    Fr,
    /// From one part of an atomic access to another. Only a cycle has such an edge.
    Sm,
}

impl Relation {
    /// What the field calls it.
    pub fn name(self) -> &'static str {
        match self {
            Relation::Po => "po",
            Relation::Rf => "rf",
            Relation::Co => "co",
            Relation::Fr => "fr",
            Relation::Sm => "sm",
        }
    }
}

/// An arrow between two events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// What it stands for.
    pub relation: Relation,
    /// Where it starts.
    pub from: OperationId,
    /// Where it ends.
    pub to: OperationId,
}

/// How an event depends on an earlier read of its thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DependencyKind {
    /// Its address is computed from the value read.
    Addr,
    /// The value that it writes is.
    Data,
    /// It comes after a branch whose condition is.
    Ctrl,
    /// The value read only chooses its address or its value, as the condition of `CSEL` does.
    Pick,
}

impl DependencyKind {
    /// What the field calls it.
    pub fn name(self) -> &'static str {
        match self {
            DependencyKind::Addr => "addr",
            DependencyKind::Data => "data",
            DependencyKind::Ctrl => "ctrl",
            DependencyKind::Pick => "pick",
        }
    }
}

/// A dependency of one event on a read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Dependency {
    /// The read.
    pub from: OperationId,
    /// The event that depends on it.
    pub to: OperationId,
    /// How.
    pub kind: DependencyKind,
}

/// What a run did, without the order of its steps. It is the same for every engine.
#[derive(Clone, Debug, Default)]
pub struct Execution {
    /// Its events, sorted by thread and program order.
    pub events: Vec<Event>,
    /// The arrows between them.
    pub edges: Vec<Edge>,
    /// What depends on the values read, within each thread.
    pub dependencies: Vec<Dependency>,
}

impl Execution {
    /// The event of an operation. A write that only keeps a result has none.
    pub fn event(&self, operation: OperationId) -> Option<&Event> {
        let place = self.events.binary_search_by_key(&operation, |event| event.operation).ok()?;
        Some(&self.events[place])
    }

    /// The first part of the atomic access that an operation belongs to. Mostly that is the operation itself.
    pub fn whole(&self, mut operation: OperationId) -> OperationId {
        while self.event(operation).is_some_and(|event| event.is_joined) {
            operation.index -= 1;
        }
        operation
    }

    /// What an operation is, such as `W x=1`.
    pub fn text(&self, operation: OperationId) -> &str {
        self.event(operation).map_or("", |event| &event.text)
    }

    /// The barriers that lie between two operations of a thread.
    pub fn barriers_between(&self, first: OperationId, second: OperationId) -> impl Iterator<Item = &Event> {
        let is_between = move |event: &&Event| first < event.operation && event.operation < second;
        self.events.iter().filter(is_between).filter(|event| event.kind == EventKind::Barrier)
    }

    /// The ways in which `second` depends on `first`.
    pub fn dependencies_between(
        &self,
        first: OperationId,
        second: OperationId,
    ) -> impl Iterator<Item = DependencyKind> {
        let joins = move |dependency: &&Dependency| (dependency.from, dependency.to) == (first, second);
        self.dependencies.iter().filter(joins).map(|dependency| dependency.kind)
    }
}
