//! A program and a model make a transition system: literal, ordered or power.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.
#![allow(dead_code, unused_variables)]

mod answer;
#[path = "witness/run.rs"]
mod run;
mod settings;

pub use answer::{Answer, Size, State, Status, Value};
pub use run::*;
pub use settings::{Reduction, STACK_BYTES, Settings, Share, Strategy};

use overtake_litmus::condition::Prop;
use overtake_litmus::{Arch, Error, Test};
use overtake_search::{BigUint, Limits};

/// A memory model. Clones are cheap.
#[derive(Clone)]
pub struct Model;

/// The sets of threads that a write may be visible to before it reaches memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Grain {
    /// The writer alone.
    Own,
    /// Any set of threads.
    Any,
    /// The writer alone, or one of these groups that has the writer.
    Groups(Vec<Vec<u32>>),
}

/// An operation in the temporary store, as a commutability predicate sees it.
#[derive(Clone, Copy, Debug)]
pub struct Operation<'a>(&'a ());

impl Operation<'_> {
    /// The thread that issued it.
    pub fn thread(&self) -> usize {
        unimplemented!()
    }
    /// Whether it reads.
    pub fn is_read(&self) -> bool {
        unimplemented!()
    }
    /// Whether it writes.
    pub fn is_write(&self) -> bool {
        unimplemented!()
    }
    /// Its name, if it is a barrier.
    pub fn barrier(&self) -> Option<&str> {
        unimplemented!()
    }
    /// Whether both are accesses whose references are the same, or not yet known.
    pub fn may_alias(&self, other: &Operation<'_>) -> bool {
        unimplemented!()
    }
    /// Whether it is a write that `thread` can see.
    pub fn is_visible_to(&self, thread: usize) -> bool {
        unimplemented!()
    }
}

impl Model {
    /// The names of the built-in models.
    pub const BUILTIN: [&str; 6] = ["sc", "tso", "pso", "rmo", "relaxed", "power"];
    /// The built-in model of that name.
    pub fn builtin(name: &str) -> Option<Model> {
        unimplemented!()
    }
    /// The model for a test that is given none.
    pub fn default_for(arch: Arch) -> Model {
        unimplemented!()
    }
    /// Reads a model file. `fallback` is its name if it states none.
    pub fn from_toml(text: &str, fallback: &str) -> Result<Model, Error> {
        unimplemented!()
    }
    /// A model in which an operation may overtake the operations ahead of it when `commutes` says so,
    /// and the minimal precedence and the built-in barriers allow it. The literal engine runs it.
    pub fn custom(
        name: &str,
        grain: Grain,
        commutes: impl Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync + 'static,
    ) -> Model {
        unimplemented!()
    }
    /// Its name.
    pub fn name(&self) -> &str {
        unimplemented!()
    }
    /// What it is, in a line.
    pub fn description(&self) -> &str {
        unimplemented!()
    }
    /// The text of its file. `power` and models written in Rust have none.
    pub fn source(&self) -> Option<&str> {
        unimplemented!()
    }
    /// Whether it is `power`.
    pub fn is_power(&self) -> bool {
        unimplemented!()
    }
    /// The barriers that an `ML` program can name in it.
    pub fn barriers(&self) -> impl Iterator<Item = &str> {
        std::iter::empty()
    }
}

/// Finds every final state. An error says why the test cannot be run at all.
pub fn check(test: &Test, model: &Model, settings: &Settings, limits: Limits<'_>) -> Result<Answer, Error> {
    unimplemented!()
}

/// A rung of the paper's ladder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Rung {
    Tree,
    Dag,
    Refined,
    Registers,
    ThreadsFirst,
    Partitioned,
    Ordered,
}

impl Rung {
    /// The ladder, from the top. `power` has only the last two rungs.
    pub const ALL: [Rung; 7] = [
        Rung::Tree,
        Rung::Dag,
        Rung::Refined,
        Rung::Registers,
        Rung::ThreadsFirst,
        Rung::Partitioned,
        Rung::Ordered,
    ];
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        unimplemented!()
    }
}

/// The size of a state space. Unless the status is complete, each figure is a lower bound.
#[derive(Clone, Debug)]
pub struct Count {
    /// Why the search ended.
    pub status: Status,
    /// The configurations, or the nodes of the tree.
    pub configurations: BigUint,
    /// The transitions.
    pub transitions: BigUint,
    /// The distinct final configurations.
    pub finals: u64,
    /// The search that gave these, for its partitions and its memory.
    pub size: Size,
    /// What the reader must know, such as a shortcut that was left out.
    pub note: Option<String>,
}

/// Measures a state space on one rung.
pub fn count(
    test: &Test,
    model: &Model,
    rung: Rung,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Count, Error> {
    unimplemented!()
}

/// What a witness must reach.
#[derive(Clone, Copy, Debug)]
pub enum Goal<'a> {
    /// A final state that passes the filter and satisfies this. Its places are observed too.
    State(&'a Prop),
    /// A type error, a bad access or a deadlock.
    Fault,
}

/// What the search for a witness found.
#[derive(Clone, Debug)]
pub enum Explanation {
    /// A short run that reaches the goal.
    Run(Box<Run>),
    /// No run does.
    Unreachable,
    /// None was found, and the search was cut short.
    Unknown(Status),
}

/// Finds a run that reaches `goal`, with as few reorderings as it can.
pub fn explain(
    test: &Test,
    model: &Model,
    goal: Goal<'_>,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Explanation, Error> {
    unimplemented!()
}

/// Checks `steps` against the rules, with no search. If the run ends in a state, the places of `outcome`
/// are observed too, and `State::satisfies` tells whether it holds there and the filter lets it pass.
pub fn replay(
    test: &Test,
    model: &Model,
    steps: &[Step],
    outcome: &Prop,
    settings: &Settings,
) -> Result<Result<Run, Refusal>, Error> {
    unimplemented!()
}
