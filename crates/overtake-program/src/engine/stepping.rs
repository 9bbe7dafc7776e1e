//! A run whose steps a user picks, one at a time.

use crate::program::{Program, RunEnd};
use crate::witness::{Pending, Replay, Run, Step};
use overtake_litmus::{Error, Position};
use overtake_search::{Limits, Reach, Reachability, System};

/// How many configurations may be searched to mark all the choices of one position. A user is waiting for them.
const MOST_CONFIGURATIONS: usize = 1_500_000;

/// Where some picks have led, and the ways on from there.
#[derive(Clone, Debug)]
pub struct Crossroads {
    /// The steps so far.
    pub taken: Vec<Step>,
    /// The temporary store, or what the engine has in its place.
    pub store: Vec<Pending>,
    /// What memory holds, such as `x=1`.
    pub memory: Vec<String>,
    /// Each step that the rules allow, and whether the outcome can be reached after it.
    pub choices: Vec<(Step, Reach)>,
    /// With no step left: the whole run, or why it is none.
    pub end: Option<Result<Run, String>>,
}

/// What to find out about a run by hand.
#[derive(Clone, Copy)]
pub struct Picks<'a> {
    /// For each step so far, its place among the choices that there were.
    pub numbers: &'a [usize],
    /// Whether the outcome may be reachable from the start. If not, no choice needs a search.
    pub has_hope: bool,
}

/// A run in the making that can list its next steps.
pub trait Stepwise: Replay + Clone {
    /// The rules as a search sees them.
    type System: System;

    /// The run after each step that the rules allow, always in the same order.
    fn successors(&self) -> Vec<Self>;

    /// The steps so far.
    fn steps(&self) -> &[Step];

    /// The operations that are pending.
    fn store(&self) -> Vec<Pending>;

    /// What memory holds.
    fn memory(&self) -> Vec<String>;

    /// Where a search would go on from.
    fn config(&self) -> &<Self::System as System>::Config;
}

/// Takes the steps of `picks` from `run`. It is `system` that is searched to mark the choices there.
pub fn crossroads<R: Stepwise>(
    mut run: R,
    system: &R::System,
    program: &Program,
    picks: Picks<'_>,
    limits: Limits<'_>,
) -> Result<Crossroads, Error> {
    for &pick in picks.numbers {
        let missing =
            || Error::new(Position::default(), format!("step {} has no such choice", run.steps().len() + 1));
        run = run.successors().into_iter().nth(pick).ok_or_else(missing)?;
    }
    let judge = |record: &[u32]| match RunEnd::of(record) {
        RunEnd::Bound(_) | RunEnd::Open(..) => Reach::Unknown,
        _ if program.reaches_its_goal(record) => Reach::Yes,
        _ => Reach::No,
    };
    let (successors, mut reachability) = (run.successors(), Reachability::new(system, &judge, limits));
    let choice = |next: &R| {
        let reach = match picks.has_hope {
            true => reachability.of(next.config(), MOST_CONFIGURATIONS / successors.len()),
            false => Reach::No,
        };
        Some((next.steps().last()?.clone(), reach))
    };
    Ok(Crossroads {
        taken: run.steps().to_vec(),
        store: run.store(),
        memory: run.memory(),
        choices: successors.iter().filter_map(choice).collect(),
        end: successors.is_empty().then(|| run.finish()),
    })
}
