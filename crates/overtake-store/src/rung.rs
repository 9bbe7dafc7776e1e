//! The ladder of the paper's section 5, on which state spaces are measured.

use overtake_engine::measure::{EXECUTIONS, ORDERED, PARTITIONED};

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

    /// The names of [`Rung::NAMED`]. All but the last are those of the ladder.
    pub(crate) const NAMES: [&str; 8] =
        ["tree", "dag", "refined", "registers", "threads-first", PARTITIONED, ORDERED, EXECUTIONS];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The one of that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.into_iter().find(|rung| rung.name() == name)
    }
}
