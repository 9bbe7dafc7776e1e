//! The questions about a test in a model. Each prepares the program, and hands it to the engine.

use super::count::{Count, Rung};
use super::goal::{Explanation, Goal};
use super::model::Model;
use super::stepping::{Crossroads, Picks};
use crate::answer::{Answer, Completion};
use crate::execution::Refutations;
use crate::program::{Program, Purpose, RunEnd};
use crate::settings::{Reduction, Settings};
use crate::unfold::Forest;
use crate::witness::{Refusal, Run, Step};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Test};
use overtake_search::{Exploration, Limits};

/// Finds every final state. An error says why the test cannot be run at all.
pub fn check(test: &Test, model: &Model, settings: &Settings, limits: Limits<'_>) -> Result<Answer, Error> {
    let program = Program::new(test, model.conventions(), settings, Purpose::Check)?;
    with_true_assumptions(program, Some(limits), |program| {
        let found = model.engine().explore(program, settings, limits)?;
        Ok(Answer { flags: raised_flags(model, &found), ..program.answer(&found)? })
    })
}

fn raised_flags(model: &Model, found: &Exploration) -> Vec<String> {
    let names = model.engine().flag_names();
    let is_raised = |&number: &usize| found.outcomes().any(|record| RunEnd::of(record).raises(number));
    let mut raised: Vec<String> =
        (0..names.len()).filter(is_raised).map(|number| names[number].clone()).collect();
    raised.sort();
    raised
}

/// Measures a state space on one rung.
pub fn count(
    test: &Test,
    model: &Model,
    rung: Rung,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Count, Error> {
    let program = Program::new(test, model.conventions(), settings, Purpose::Count)?;
    if let (Rung::Executions, Some(twin)) = (rung, model.twin()) {
        return count_in_twin(test, model, &twin, settings, limits);
    }
    with_true_assumptions(program, Some(limits), |program| match rung {
        Rung::Executions => model.engine().count_executions(program, settings, limits),
        _ => model.engine().count(program, rung, settings, limits),
    })
}

/// The executions of a model that is a machine. A twin cannot say all that the machine does, such as whether a thread
/// waits for its `stwcx.`, so the count has a note where the two end in different ways.
fn count_in_twin(
    test: &Test,
    model: &Model,
    twin: &Model,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Count, Error> {
    let executions = count(test, twin, Rung::Executions, settings, limits)?;
    if executions.status != Completion::Complete {
        return Ok(executions);
    }
    let own = count(test, model, Rung::Ordered, settings, limits)?;
    if own.status != Completion::Complete || own.finals == executions.finals {
        return Ok(executions);
    }
    let (model, twin) = (model.name(), twin.name());
    Ok(executions.noting(&format!(
        "these are the executions of {twin}, whose final states are not quite those of {model}"
    )))
}

/// Finds a run that reaches `goal`, with as few reorderings as it can.
pub fn explain(
    test: &Test,
    model: &Model,
    goal: Goal<'_>,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Explanation, Error> {
    let purpose = if let Goal::State(prop) = goal { Purpose::Reach(prop) } else { Purpose::Check };
    // A witness comes from the default strategy, on the whole test.
    let settings = Settings {
        unroll: settings.unroll,
        without: settings.without.clone(),
        first: settings.first,
        ..Settings::default()
    };
    let program = Program::new(test, model.conventions(), &settings, purpose)?;
    with_true_assumptions(program, Some(limits), |program| {
        model.engine().find_run(program, goal, &settings, limits)
    })
}

/// Finds executions that would reach `outcome`, which `model` must forbid, and the cycle that rules each out.
pub fn refute(
    test: &Test,
    model: &Model,
    outcome: &Prop,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Refutations, Error> {
    let (model, settings) = (model.as_checks(), Settings { unroll: settings.unroll, ..Settings::default() });
    let program = Program::new(test, model.conventions(), &settings, Purpose::Reach(outcome))?;
    with_true_assumptions(program, Some(limits), |program| model.engine().refute(program, limits))
}

/// Takes the steps of `picks`, and says of each next one whether `outcome` can be reached after it.
pub fn step(
    test: &Test,
    model: &Model,
    outcome: &Prop,
    picks: Picks<'_>,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Crossroads, Error> {
    let program = Program::new(test, model.conventions(), settings, Purpose::Reach(outcome))?;
    with_true_assumptions(program, Some(limits), |program| model.engine().step(program, picks, limits))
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
    let replay_with = |settings: &Settings| {
        let program = Program::new(test, model.conventions(), settings, Purpose::Reach(outcome))?;
        let has_loops = program.watches_loops();
        with_true_assumptions(program, None, |program| {
            Ok((model.engine().replay(program, steps)?, has_loops))
        })
    };
    let (result, has_loops) = replay_with(settings)?;
    if result.is_ok() || !has_loops {
        return Ok(result);
    }
    // A run is no less real for a pass that it could have done without.
    let unrolled =
        Settings { unroll: Some(steps.len() as u32), without: vec![Reduction::Passes], ..settings.clone() };
    Ok(replay_with(&unrolled)?.0.or(result))
}

/// Asks a question until nothing that the program took on trust about its loops has proved wrong. Each round
/// takes less on trust, so this ends.
fn with_true_assumptions<T>(
    mut program: Program<'_>,
    limits: Option<Limits<'_>>,
    ask: impl Fn(&Program<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    if !program.watches_loops() {
        return ask(&program);
    }
    loop {
        // Unfolding the paths costs far less than a search, and finds most of the evidence.
        Forest::new(&program, false, limits)?;
        if program.revise_assumptions() {
            continue;
        }
        let result = ask(&program);
        if !program.revise_assumptions() {
            return result;
        }
    }
}
