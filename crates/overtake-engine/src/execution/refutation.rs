//! Why a model forbids an execution: the check that it breaks, and the cycle that breaks it.

use super::graph::{Execution, OperationId};

/// An execution that would reach an outcome, and what forbids it.
#[derive(Clone, Debug)]
pub struct Refutation {
    /// The execution.
    pub execution: Execution,
    /// The first check of the model that it fails.
    pub check: BrokenCheck,
    /// A shortest cycle that fails the check. Of a check that asks for no pair at all, it may be a path that is not
    /// closed. It is empty if the check is not about the pairs that are there, as in `~empty`.
    pub cycle: Vec<Link>,
}

/// A check of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BrokenCheck {
    /// The name that the model gives it, or else its first word.
    pub name: String,
    /// Where it is, such as `line 7 of mine.cat`.
    pub place: String,
    /// That line.
    pub text: String,
}

/// An edge of a cycle, from one access to the next.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// Where it starts.
    pub from: OperationId,
    /// Where it ends.
    pub to: OperationId,
    /// What the field calls it, such as `rf`, `addr` or `lwsync`.
    pub relation: String,
    /// The model's definitions through which the check comes to it, from the outermost in.
    pub names: Vec<String>,
}

/// The ways to reach an outcome that a model forbids.
#[derive(Clone, Debug, Default)]
pub struct Refutations {
    /// Those that pass more of the model's checks come first. No two have the same cycle.
    pub found: Vec<Refutation>,
    /// Whether there is sure to be no other.
    pub is_all: bool,
}

impl Refutations {
    /// The most that are looked for.
    pub const MOST: usize = 8;
}
