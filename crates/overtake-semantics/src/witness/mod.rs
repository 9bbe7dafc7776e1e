//! Witnesses.
#![allow(unused_variables)]
mod run;
use crate::*;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Test};
use overtake_search::Limits;
pub use run::*;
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
    Unknown(Status),
}

/// Finds a run that reaches `goal`, with as few reorderings as it can.
pub fn explain(
    test: &Test,
    model: &Model,
    goal: Goal<'_>,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Explanation, Error> {
    unimplemented!()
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
    unimplemented!()
}
