//! The size of a state space, on the ladder of the paper's section 5.

use crate::answer::{Completion, Size};
use crate::program::{Program, RunEnd};
use overtake_litmus::Error;
use overtake_search::{BigUint, Exploration};

const FEWER_THAN_FINAL_STATES: &str = "there are fewer configurations than final states, because the engine of \
    `check` stores a configuration only where it has a choice to make, and never a final one";

/// A rung of the ladder. Each includes those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rung {
    /// The nodes of the unshared tree, got by counting paths in the graph.
    Tree,
    /// Equal configurations are merged.
    Dag,
    /// R5 as refined with `live` and `rdt`.
    Refined,
    /// R5 never applies to a reference that serves as a register.
    Registers,
    /// No memory rule applies while a thread can move.
    ThreadsFirst,
    /// One search for each maximal store, summed.
    Partitioned,
    /// The engine that `check` runs.
    Ordered,
}

impl Rung {
    /// The ladder, from the top. An engine's traits say which rungs it has.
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
        ["tree", "dag", "refined", "registers", "threads-first", "partitioned", "ordered"][self as usize]
    }
}

/// The size of a state space. Unless the status is complete, each figure is a lower bound.
#[derive(Clone, Debug)]
pub struct Count {
    /// Why the search ended.
    pub status: Completion,
    /// The configurations, or the nodes of the tree.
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
    /// The size of the search that found this.
    pub fn of(program: &Program, found: &Exploration) -> Result<Self, Error> {
        let answer = program.answer(found)?;
        let finals = found.outcomes().filter(|record| matches!(RunEnd::of(record), RunEnd::State(_))).count();
        let fault =
            answer.fault.map(|fault| format!("some runs have no final configuration: {}", fault.message));
        let fewer = (found.configurations < finals as u64).then(|| FEWER_THAN_FINAL_STATES.to_owned());
        Ok(Self {
            status: answer.status,
            configurations: found.configurations.into(),
            transitions: found.transitions.into(),
            finals: finals as u64,
            size: answer.size,
            note: fault.into_iter().chain(fewer).reduce(|first, second| format!("{first}; {second}")),
        })
    }
}
