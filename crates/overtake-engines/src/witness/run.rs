//! A run, step by step, and the execution that it makes.

use crate::State;
use overtake_litmus::{Error, Place};
use serde::{Deserialize, Serialize};

/// An operation, by its thread and its place among that thread's operations. Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct OperationId {
    /// The thread that issued it.
    pub thread: u32,
    /// How many operations the thread had issued before it.
    pub index: u32,
}

/// The rule that a step applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rule {
    /// Figure 2: a thread runs on until it issues an operation.
    #[serde(rename = "issue")]
    Issue,
    /// A read takes its value from memory.
    R1,
    /// A read takes its value early, from a pending write.
    R2,
    /// A read mark is dropped.
    R3,
    /// A write reaches memory.
    R4,
    /// A write becomes visible to more threads.
    R5,
    /// A barrier is performed.
    R6,
    /// A read and a write in one step: a locked x86 instruction.
    #[serde(rename = "update")]
    Update,
    /// In `power`: a read is answered, and commits.
    #[serde(rename = "answer")]
    Answer,
    /// In `power`: a write, a guard or a light barrier commits.
    #[serde(rename = "commit")]
    Commit,
    /// In `power`: a `sync` is performed.
    #[serde(rename = "sync")]
    Sync,
    /// In `power`: a write is the last at its location, and gives the final value.
    #[serde(rename = "last")]
    Last,
}

/// An operation in the temporary store. In `power`, one that has not committed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pending {
    /// Which it is.
    pub operation: OperationId,
    /// What it is, such as `W x=1`, `R y`, `mark` or `lwsync`.
    pub text: String,
    /// The threads that see it, for a write.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub visibility: Vec<u32>,
}

/// One step. A replay takes the choices from `rule`, `operation`, `from` and `visibility`, and checks
/// every other field but `line` and `note` against what the rules then give.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// The rule.
    pub rule: Rule,
    /// The operation that it issues or works on.
    pub operation: OperationId,
    /// The write that a read takes, if that is pending, or in `power` not the initial value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from: Option<OperationId>,
    /// The new visibility, for R5.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub visibility: Vec<u32>,
    /// The operation's line in the source.
    pub line: u32,
    /// The operation, with the value read if this step reads: `W x=1`, `R y=0`, `lwsync`.
    pub text: String,
    /// What the step does, as a phrase: `takes 0 from memory`.
    pub note: String,
    /// The earlier operations of its thread that it overtakes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub overtakes: Vec<OperationId>,
    /// The temporary store after the step, oldest first.
    pub store: Vec<Pending>,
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
    /// A barrier, or an operation on a lock or a thread.
    Barrier,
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
    /// Its line in the source.
    pub line: u32,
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

/// How a run ends.
#[derive(Clone, Debug)]
pub enum Ending {
    /// In a final state of the observed places.
    State(Vec<Place>, State),
    /// In a type error, a bad access or a deadlock.
    Fault(Error),
}

/// A run that the model allows.
#[derive(Clone, Debug)]
pub struct Run {
    /// Its steps.
    pub steps: Vec<Step>,
    /// Its events, sorted by thread and program order.
    pub events: Vec<Event>,
    /// The arrows between them.
    pub edges: Vec<Edge>,
    /// A sentence or two that name the reorderings or early reads that it needs.
    pub reasons: Vec<String>,
    /// How it ends.
    pub ending: Ending,
}

/// Why a replay failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The index of the first step that is not allowed, or the number of steps if the run is unfinished.
    pub step: usize,
    /// The cause, as a lower-case phrase.
    pub reason: String,
}
