//! The final states of a test, and all that is doubtful about them.

use crate::problem::{Origin, Problem};
use crate::question::Case;
use overtake_engines::{Completion, State};
use overtake_explain::Searcher;
use overtake_litmus::{Error, Test};
use serde::Serialize;

/// The most states that are sent to the page. No one reads more.
const MOST_STATES: usize = 10_000;

#[derive(Serialize)]
pub(crate) struct States {
    name: String,
    model: String,
    /// Whether the model has steps to pick.
    has_steps: bool,
    condition: Option<String>,
    status: &'static str,
    /// `Never`, `Sometimes` or `Always`, if the search can tell.
    observation: Option<String>,
    places: Vec<String>,
    /// The values of `places` in each of the first states. Those in which the proposition holds come first.
    states: Vec<Vec<String>>,
    /// How many states there are, and in how many the proposition holds.
    total: usize,
    satisfying: usize,
    configurations: u64,
    /// A type error, a bad access or a deadlock that some run reaches.
    fault: Option<Problem>,
    /// The loop that a bound cut short.
    cutoff: Option<Problem>,
    /// The line of a loop in which some run hangs.
    hang: Option<u32>,
    warnings: Vec<Problem>,
    flags: Vec<String>,
}

pub(crate) fn find(case: &Case, test: &Test, searcher: Searcher<'_>) -> Result<States, Problem> {
    let answer = searcher.check(test).map_err(|error| case.problem(&error))?;
    let in_test = |error: &Error| Problem::new(Origin::Test, error);
    let those = |satisfies: bool| answer.states.iter().filter(move |state| state.satisfies == satisfies);
    let values = |state: &State| state.values.iter().map(ToString::to_string).collect();
    Ok(States {
        name: test.name.to_string(),
        model: searcher.model.name().into(),
        has_steps: searcher.model.traits().has_steps,
        condition: test.condition.as_ref().map(|condition| format!("{condition:#}")),
        status: status(answer.status),
        observation: answer.observation().map(|observation| format!("{observation:?}")),
        places: answer.places.iter().map(|place| format!("{place:#}")).collect(),
        states: those(true).chain(those(false)).take(MOST_STATES).map(values).collect(),
        total: answer.states.len(),
        satisfying: those(true).count(),
        configurations: answer.size.configurations,
        fault: answer.fault.as_ref().map(|fault| in_test(&fault.error)),
        cutoff: answer.cutoff.as_ref().map(in_test),
        hang: answer.hang.map(|at| at.line),
        warnings: answer.warnings.iter().map(in_test).collect(),
        flags: answer.flags.clone(),
    })
}

/// The word that `check --format json` has for it.
pub(crate) fn status(completion: Completion) -> &'static str {
    match completion {
        Completion::Complete => "complete",
        Completion::Settled => "settled",
        Completion::Bounded => "bounded",
        Completion::Memory => "memory",
        Completion::Timeout => "timeout",
        Completion::Interrupted => "interrupted",
    }
}
