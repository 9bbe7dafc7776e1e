//! What an engine is asked for besides final states, and what it answers.

use crate::answer::{Completion, Size};
use crate::witness::{Pending, Run, Step};
use overtake_base::Error;
use overtake_search::{BigUint, Reach};

/// Why a question got no answer.
#[derive(Clone, Debug)]
pub enum NoAnswer {
    /// The test cannot be run.
    Error(Error),
    /// A limit ended a search.
    CutShort(Completion),
}

impl From<Error> for NoAnswer {
    fn from(error: Error) -> Self {
        NoAnswer::Error(error)
    }
}

/// What a witness must reach.
#[derive(Clone, Copy, Debug)]
pub enum Goal<Outcome> {
    /// A final state that passes the filter and has this outcome. Its places are observed too.
    State(Outcome),
    /// A fault.
    Fault,
    /// A thread that spins for ever.
    Hang,
}

/// What the search for a witness found.
#[derive(Clone, Debug)]
pub enum Explanation<R = Run> {
    /// A short run that reaches the goal.
    Run(Box<R>),
    /// No run does.
    Unreachable,
    /// None was found, and the search was cut short.
    Unknown(Completion),
}

/// Where some picks have led, and the ways on from there.
#[derive(Clone, Debug)]
pub struct Crossroads {
    /// The steps so far.
    pub taken: Vec<Step>,
    /// The temporary store, or what the engine has in its place.
    pub store: Vec<Pending>,
    /// What memory holds, such as `x=1`.
    pub memory: Vec<String>,
    /// Each step that the rules allow, and whether the [`Aim`] can be reached after it.
    pub choices: Vec<(Step, Reach)>,
    /// With no step left: the whole run, or why it is none.
    pub end: Option<Result<Run, String>>,
    /// Whether the test has a loop.
    pub has_loops: bool,
}

/// What to find out about a run by hand.
#[derive(Clone, Copy)]
pub struct Picks<'a> {
    /// The steps so far.
    pub taken: Taken<'a>,
    /// What the choices are marked for.
    pub aim: Aim,
}

/// The steps so far of a run by hand.
#[derive(Clone, Copy)]
pub enum Taken<'a> {
    /// Each by its place among the choices that there were.
    Numbers(&'a [usize]),
    /// As they were taken under other settings for loops, which may have listed other choices.
    Steps(&'a [Step]),
}

/// The end of a run that is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// None, so no choice needs a search.
    Nothing,
    /// A final state in which the outcome holds.
    Outcome,
    /// Any final state, or a fault.
    AnyEnd,
}

/// The size of a state space. Unless the status is complete, each figure is a lower bound.
#[derive(Clone, Debug)]
pub struct Count {
    /// Why the search ended.
    pub status: Completion,
    /// The configurations, the nodes of the tree, or the executions.
    pub configurations: BigUint,
    /// The transitions.
    pub transitions: BigUint,
    /// The final configurations that differ in memory or in an observed register.
    pub finals: u64,
    /// The search that gave these, for its partitions and its memory.
    pub size: Size,
    /// What the reader must know, such as a shortcut that was left out.
    pub note: Option<String>,
}

impl Count {
    /// The same count, with one more thing that the reader must know.
    pub fn noting(self, more: &str) -> Self {
        Self { note: Some(self.note.map_or(more.into(), |note| format!("{note}; {more}"))), ..self }
    }
}

/// The names of the ways to count that mean the same in every engine. An engine may have others.
pub mod measure {
    /// The configurations of the search that `check` runs.
    pub const ORDERED: &str = "ordered";
    /// The sum over the partitions of a search.
    pub const PARTITIONED: &str = "partitioned";
    /// The executions that the model allows.
    pub const EXECUTIONS: &str = "executions";
}
