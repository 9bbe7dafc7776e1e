//! A run whose steps a user picks, one at a time.

use crate::program::{Program, RunEnd};
use crate::witness::{Pending, Replay, Run, Step};
use overtake_litmus::{Error, Position};
use overtake_search::{Limits, Reach, Reachability, System};

/// How many configurations may be searched to mark all the choices of one position. A user is waiting for them.
const MOST_CONFIGURATIONS: usize = 1_500_000;
/// The same in a test with loops. There several searches mark a position, and few get through all its runs.
const MOST_WITH_LOOPS: usize = 60_000;
/// In a test with loops, how many runs are tried by chance after each choice, before it is searched from.
const RUNS_BY_CHANCE: usize = 200;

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

impl Taken<'_> {
    /// The run after these steps.
    fn follow<R: Stepwise>(self, start: R) -> Result<R, Error> {
        let or_missing = |run: &R, next: Option<R>| {
            let step = run.steps().len() + 1;
            next.ok_or_else(|| Error::new(Position::default(), format!("step {step} has no such choice")))
        };
        match self {
            Taken::Numbers(numbers) => numbers
                .iter()
                .try_fold(start, |run, &number| or_missing(&run, run.successors().into_iter().nth(number))),
            Taken::Steps(steps) => steps.iter().try_fold(start, |run, step| {
                let is_it = |next: &R| next.steps().last().is_some_and(|last| last.is_same_choice(step));
                or_missing(&run, run.successors().into_iter().find(is_it))
            }),
        }
    }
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
    start: R,
    system: &R::System,
    program: &Program,
    picks: Picks<'_>,
    limits: Limits<'_>,
) -> Result<Crossroads, Error> {
    let (mut run, has_loops) = (picks.taken.follow(start)?, program.watches_loops());
    let most = if has_loops { MOST_WITH_LOOPS } else { MOST_CONFIGURATIONS };
    let judge = |record: &[u32]| match RunEnd::of(record) {
        RunEnd::Bound(_) | RunEnd::Open(..) => Reach::Unknown,
        RunEnd::State(_) | RunEnd::Fault(_) if picks.aim == Aim::AnyEnd => Reach::Yes,
        _ if program.reaches_its_goal(record) => Reach::Yes,
        _ => Reach::No,
    };
    let (successors, mut reachability) = (run.successors(), Reachability::new(system, &judge, limits));
    let choice = |next: &R| {
        let reach = match picks.aim {
            Aim::Nothing => Reach::No,
            _ if has_loops && reachability.is_hit_by_chance(next.config(), RUNS_BY_CHANCE) => Reach::Yes,
            Aim::Outcome | Aim::AnyEnd => reachability.of(next.config(), most / successors.len()),
        };
        Some((next.steps().last()?.clone(), reach))
    };
    Ok(Crossroads {
        taken: run.steps().to_vec(),
        store: run.store(),
        memory: run.memory(),
        choices: successors.iter().filter_map(choice).collect(),
        end: successors.is_empty().then(|| run.finish()),
        has_loops,
    })
}
