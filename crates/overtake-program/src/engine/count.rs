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
    /// The executions that the model allows. It is beside the ladder, and counted only where it is named.
    Executions,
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

    /// All that can be asked for by name.
    pub const NAMED: [Rung; 8] = {
        let [tree, dag, refined, registers, threads_first, partitioned, ordered] = Rung::ALL;
        [tree, dag, refined, registers, threads_first, partitioned, ordered, Rung::Executions]
    };

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["tree", "dag", "refined", "registers", "threads-first", "partitioned", "ordered", "executions"]
            [self as usize]
    }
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
    /// The size of the search that found this.
    pub fn of(program: &Program, found: &Exploration) -> Result<Self, Error> {
        let count = Self::of_search(program, found)?;
        Ok(if found.configurations < count.finals { count.noting(FEWER_THAN_FINAL_STATES) } else { count })
    }

    /// The number of executions that a search met on its way to `found`. No transitions lie between them.
    pub fn of_executions(program: &Program, found: &Exploration, executions: u64) -> Result<Self, Error> {
        let count = Self::of_search(program, found)?;
        Ok(Self { configurations: executions.into(), transitions: BigUint::ZERO, ..count })
    }

    /// The same count, with one more thing that the reader must know.
    pub(super) fn noting(self, more: &str) -> Self {
        Self { note: Some(self.note.map_or(more.into(), |note| format!("{note}; {more}"))), ..self }
    }

    fn of_search(program: &Program, found: &Exploration) -> Result<Self, Error> {
        let answer = program.answer(found)?;
        let finals = found.outcomes().filter(|record| matches!(RunEnd::of(record), RunEnd::State(_))).count();
        let fault =
            answer.fault.map(|fault| format!("some runs have no final configuration: {}", fault.message));
        Ok(Self {
            status: answer.status,
            configurations: found.configurations.into(),
            transitions: found.transitions.into(),
            finals: finals as u64,
            size: answer.size,
            note: fault,
        })
    }
}
