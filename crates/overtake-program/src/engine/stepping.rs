//! A run whose steps a user picks, one at a time.

use crate::program::RunEnd;
use crate::unfold::Attempt;
use overtake_engine::witness::{Pending, Run, Step};
use overtake_engine::{Aim, Crossroads, Picks, Taken};
use overtake_litmus::{Error, Position};
use overtake_search::{Reach, Reachability, Stop, System};

/// How many configurations may be searched to mark all the choices of one position. A user is waiting for them.
const MOST_CONFIGURATIONS: usize = 1_500_000;
/// The same in a test with loops. There several searches mark a position, and few get through all its runs.
const MOST_WITH_LOOPS: usize = 60_000;
/// In a test with loops, how many runs are tried by chance after each choice, before it is searched from.
const RUNS_BY_CHANCE: usize = 200;

/// A run in the making that can list its next steps.
pub trait Stepwise: Clone {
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

    /// With no step left: the whole run, or why it is none.
    fn end(&mut self) -> Result<Run, String>;
}

/// The run after these steps.
fn follow<R: Stepwise>(start: R, taken: Taken<'_>) -> Result<R, Error> {
    let or_missing = |run: &R, next: Option<R>| {
        let step = run.steps().len() + 1;
        next.ok_or_else(|| Error::new(Position::default(), format!("step {step} has no such choice")))
    };
    match taken {
        Taken::Numbers(numbers) => numbers
            .iter()
            .try_fold(start, |run, &number| or_missing(&run, run.successors().into_iter().nth(number))),
        Taken::Steps(steps) => steps.iter().try_fold(start, |run, step| {
            let is_it = |next: &R| next.steps().last().is_some_and(|last| last.is_same_choice(step));
            or_missing(&run, run.successors().into_iter().find(is_it))
        }),
    }
}

/// Takes the steps of `picks` from `run`. It is `system` that is searched to mark the choices there.
pub fn crossroads<R: Stepwise>(
    start: R,
    system: &R::System,
    attempt: &Attempt,
    picks: Picks<'_>,
) -> Result<Crossroads, Error> {
    // A limit may have left some choices out.
    let not_cut_short = || match attempt.findings.stop() {
        Stop::Complete => Ok(()),
        stop => Err(Error::new(Position::default(), stop.reason())),
    };
    let run = follow(start, picks.taken);
    not_cut_short()?;
    let (mut run, has_loops) = (run?, attempt.program.watches_loops());
    let most = if has_loops { MOST_WITH_LOOPS } else { MOST_CONFIGURATIONS };
    let judge = |record: &[u32]| match RunEnd::of(record) {
        RunEnd::Bound(_) | RunEnd::Open(..) => Reach::Unknown,
        RunEnd::State(_) | RunEnd::Fault(_) if picks.aim == Aim::AnyEnd => Reach::Yes,
        _ if attempt.reaches_its_goal(record) => Reach::Yes,
        _ => Reach::No,
    };
    let (successors, mut reachability) =
        (run.successors(), Reachability::new(system, &judge, attempt.limits));
    not_cut_short()?;
    let choice = |next: &R| {
        let reach = match picks.aim {
            Aim::Nothing => Reach::No,
            _ if has_loops && reachability.is_hit_by_chance(next.config(), RUNS_BY_CHANCE) => Reach::Yes,
            Aim::Outcome | Aim::AnyEnd => reachability.of(next.config(), most / successors.len()),
        };
        // A limit that the rules have met may have left the way there out.
        let is_in_doubt = reach == Reach::No && picks.aim != Aim::Nothing && not_cut_short().is_err();
        Some((next.steps().last()?.clone(), if is_in_doubt { Reach::Unknown } else { reach }))
    };
    Ok(Crossroads {
        taken: run.steps().to_vec(),
        store: run.store(),
        memory: run.memory(),
        choices: successors.iter().filter_map(choice).collect(),
        end: successors.is_empty().then(|| run.end()),
        has_loops,
    })
}
