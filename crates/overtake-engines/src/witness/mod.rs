//! Witnesses: runs that say why a state is reached, and the check that a run obeys the rules.

mod execution;
mod literal_run;
mod power_run;
mod reasons;
mod rebuild;
mod recorder;
mod run;
mod search;

pub use run::{Edge, Ending, Event, EventKind, OperationId, Pending, Refusal, Relation, Rule, Run, Step};

use crate::check::explore_unfolded;
use crate::program::{Outcome, Program, Purpose};
use crate::unfold::Forest;
use crate::{Completion, Model, Settings};
use literal_run::LiteralRun;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Position, Test};
use overtake_search::Limits;
use power_run::PowerRun;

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
    Unknown(Completion),
}

/// Finds a run that reaches `goal`, with as few reorderings as it can.
pub fn explain(
    test: &Test,
    model: &Model,
    goal: Goal<'_>,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Explanation, Error> {
    if model.predicate().is_some() {
        return Err(Error::new(Position::default(), "a model written in Rust has no witnesses"));
    }
    let purpose = if let Goal::State(prop) = goal { Purpose::Reach(prop) } else { Purpose::Check };
    let program = &Program::new(test, model, settings, purpose)?;
    let settings =
        &Settings { unroll: settings.unroll, without: settings.without.clone(), ..Settings::default() };
    let (found, forest) = explore_unfolded(program, settings, limits)?;
    let status = program.answer(&found)?.status;
    let faults = found.outcomes().filter_map(|record| match Outcome::of(record) {
        Outcome::Fault(wrong) => Some(wrong),
        _ => None,
    });
    let first_fault = faults.fold(None, |first, wrong| program.terms.first_fault(first, wrong));
    let is_wanted = |record: &[u32]| match (Outcome::of(record), goal) {
        (Outcome::State(terms), Goal::State(_)) => {
            program.view.state(program, terms).is_some_and(|s| s.satisfies)
        }
        (Outcome::Fault(wrong), Goal::Fault) => Some(wrong) == first_fault,
        _ => false,
    };
    if !found.outcomes().any(is_wanted) {
        return Ok(if status == Completion::Complete {
            Explanation::Unreachable
        } else {
            Explanation::Unknown(status)
        });
    }
    let plan = match search::plan(program, &forest, settings, &is_wanted, limits) {
        Ok(plan) => plan,
        Err(stop) => return Ok(Explanation::Unknown(stop.into())),
    };
    let run = if model.is_power() {
        PowerRun::new(program, &forest).follow(&plan)
    } else {
        rebuild::run(program, &plan)
    };
    run.map(|run| Explanation::Run(run.into())).map_err(|reason| {
        Error::new(
            Position::default(),
            format!("internal error: the run that was found breaks the rules: {reason}"),
        )
    })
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
    let program = &Program::new(test, model, settings, Purpose::Reach(outcome))?;
    let mut forest = Forest::new(program, false, None)?;
    let refusal = |step| move |reason| Refusal { step, reason };
    if !model.is_power() {
        let mut run = LiteralRun::new(program);
        let replayed =
            steps.iter().enumerate().try_for_each(|(index, step)| run.replay(step).map_err(refusal(index)));
        return Ok(replayed.and_then(|()| run.finish().map_err(refusal(steps.len()))));
    }
    loop {
        let mut run = PowerRun::new(program, &forest);
        let replayed =
            steps.iter().enumerate().try_for_each(|(index, step)| run.replay(step).map_err(refusal(index)));
        let open = run.open;
        let result = replayed.and_then(|()| run.finish().map_err(refusal(steps.len())));
        if !forest.extend(program, open.as_slice())? {
            return Ok(result);
        }
    }
}
