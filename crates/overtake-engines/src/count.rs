//! Measures state spaces, on the ladder of the paper's section 5.

use crate::check::{explore_unfolded, refuse_power};
use crate::literal::{Config, Literal, MaximalStores, Shortcuts};
use crate::program::{Outcome, Program, Purpose};
use crate::{Completion, Model, Settings, Size, Strategy};
use overtake_litmus::{Error, Test};
use overtake_search::{BigUint, Exploration, Limits, explore, explore_tree};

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
    fn of(program: &Program, found: &Exploration) -> Result<Self, Error> {
        let answer = program.answer(found)?;
        let finals =
            found.outcomes().filter(|record| matches!(Outcome::of(record), Outcome::State(_))).count();
        Ok(Self {
            status: answer.status,
            configurations: found.configurations.into(),
            transitions: found.transitions.into(),
            finals: finals as u64,
            size: answer.size,
            note: answer
                .fault
                .map(|fault| format!("some runs have no final configuration: {}", fault.message)),
        })
    }
}

/// Measures a state space on one rung.
pub fn count(
    test: &Test,
    model: &Model,
    rung: Rung,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Count, Error> {
    let program = &Program::new(test, model, settings, Purpose::Count)?;
    if rung == Rung::Ordered && model.predicate().is_none() || rung == Rung::Partitioned && model.is_power() {
        let strategy = if rung == Rung::Ordered { Strategy::Ordered } else { Strategy::Partitioned };
        return Count::of(
            program,
            &explore_unfolded(program, &Settings { strategy, ..settings.clone() }, limits)?.0,
        );
    }
    refuse_power(model)?;
    let shortcuts = Shortcuts {
        refined: rung >= Rung::Refined,
        registers: rung >= Rung::Registers,
        threads_first: false,
    };
    let (mut literal, start) = (Literal { program, shortcuts }, Config::start(program));
    if rung == Rung::Tree {
        let (found, nodes, is_finite) = explore_tree(&literal, &start, limits);
        let count =
            Count { transitions: nodes.clone() - 1u8, configurations: nodes, ..Count::of(program, &found)? };
        let endless = Some("a thread can loop for ever, so the tree has no end".into());
        return Ok(if is_finite {
            count
        } else {
            Count { status: Completion::Bounded, note: endless, ..count }
        });
    }
    let stores = (rung >= Rung::ThreadsFirst).then(|| MaximalStores::of(&literal));
    literal.shortcuts.threads_first = matches!(stores, Some(Some(_)));
    let found = match &stores {
        Some(Some(stores)) if rung == Rung::Partitioned => stores.explore(&literal, limits),
        _ => explore(&literal, &start, limits),
    };
    let mut count = Count::of(program, &found)?;
    if let Some(None) = stores {
        count.note = Some("a thread can wait, so the shortcut would lose outcomes and is left out".into());
    }
    Ok(count)
}
