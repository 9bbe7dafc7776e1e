//! A run, step by step, and the execution that it makes.

use crate::answer::State;
use crate::execution::{Edge, Execution, OperationId};
use overtake_base::{Error, Place, Position};
use serde::{Deserialize, Serialize};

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

impl Step {
    /// Whether it does what `other` does, whatever else is pending.
    pub fn is_same_choice(&self, other: &Step) -> bool {
        (self.rule, self.operation, self.from, &self.visibility, &self.text)
            == (other.rule, other.operation, other.from, &other.visibility, &other.text)
    }

    /// Whether its operation is pending after it. Of a conditional write that is issued, this tells that it
    /// is to succeed.
    pub fn leaves_its_operation_pending(&self) -> bool {
        self.store.iter().any(|pending| pending.operation == self.operation)
    }
}

/// How a run ends.
#[derive(Clone, Debug)]
pub enum Ending {
    /// In a final state of the observed places.
    State(Vec<Place>, State),
    /// In a type error, a bad access or a deadlock.
    Fault(Error),
    /// With these threads spinning for ever, each in the loop at its position.
    Hang(Vec<(u32, Position)>),
}

/// A run that the model allows.
#[derive(Clone, Debug)]
pub struct Run {
    /// Its steps.
    pub steps: Vec<Step>,
    /// Its events, and the relations between them.
    pub execution: Execution,
    /// A sentence or two that name the reorderings or early reads that it needs.
    pub reasons: Vec<String>,
    /// The pairs of accesses on its [cycle](Execution::cycle) that the model is known to let change places.
    pub unordered: Vec<Edge>,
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

/// How a sentence names an operation.
pub fn name(operation: OperationId, text: &str) -> String {
    format!("P{}'s `{text}`", operation.thread)
}
