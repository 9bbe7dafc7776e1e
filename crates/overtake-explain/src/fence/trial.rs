//! Checks a test that has some barriers in it against a requirement.

use super::{Requirement, alternatives};
use crate::searcher::{focused, is_bounded};
use crate::{NoAnswer, Searcher};
use overtake_engines::Engine;
use overtake_engines::{Answer, Execution, Explanation, Goal, Model, State};
use overtake_litmus::condition::Prop;
use overtake_litmus::log::UNDEFINED;
use overtake_litmus::{Error, Position, Test};

/// One thing that no run may do. A requirement has one or more, each with a search of its own.
enum Ban {
    State(Prop),
    /// To end in a state other than these.
    OtherThan(Vec<State>),
    Hang,
}

/// What a run did that it must not.
#[derive(Clone)]
pub(super) enum Violation {
    /// It ended in a state that satisfies this, if that can be put as a proposition.
    State(Option<Prop>),
    Hang,
    Fault(Error),
}

/// What the searches of one set of barriers showed.
#[derive(Default)]
pub(super) struct Trial {
    pub violation: Option<Violation>,
    /// Whether a bound on loops cut a search that found nothing wrong.
    pub bounded: bool,
    pub hangs: bool,
    pub warnings: Vec<Error>,
    pub configurations: u64,
}

pub(super) struct Judge {
    /// The one that was last violated comes first.
    bans: Vec<Ban>,
    /// Whether a bound on loops cut the search for the states of `sc`.
    sc_is_bounded: bool,
}

/// To `sc`, the name of a user's barrier is a reference that is not used, and so as idle as any barrier.
pub(super) fn sc() -> Model {
    overtake_engines::models::builtin("sc").expect("`sc` is built in")
}

impl Judge {
    pub fn new(test: &Test, requirement: Requirement<'_>, searcher: Searcher<'_>) -> Result<Self, NoAnswer> {
        let (bans, sc_is_bounded) = match requirement {
            Requirement::Forbid(outcome) => {
                (alternatives::of(outcome).into_iter().map(Ban::State).collect(), false)
            }
            Requirement::NoHang => (vec![Ban::Hang], false),
            Requirement::Sc => {
                let answer = Searcher { model: &sc(), ..searcher }.check(test)?;
                let is_bounded = is_bounded(&answer)?;
                (vec![Ban::OtherThan(answer.states)], is_bounded)
            }
        };
        Ok(Self { bans, sc_is_bounded })
    }

    /// Searches until some ban is found to be violated.
    pub fn try_all(&mut self, test: &Test, searcher: Searcher<'_>) -> Result<Trial, NoAnswer> {
        let mut all = Trial { bounded: self.sc_is_bounded, ..Trial::default() };
        for index in 0..self.bans.len() {
            let trial = self.bans[index].try_on(test, searcher)?;
            if trial.violation.is_some() {
                self.bans[..=index].rotate_right(1);
                return Ok(trial);
            }
            all.bounded |= trial.bounded;
            all.hangs |= trial.hangs;
            all.warnings.extend(trial.warnings);
        }
        Ok(all)
    }

    /// Tries only the ban that was last violated.
    pub fn try_again(&self, test: &Test, searcher: Searcher<'_>) -> Result<Trial, NoAnswer> {
        self.bans[0].try_on(test, searcher)
    }
}

/// A race is as bad as a fault: a program that has one may do anything.
fn race(answer: &Answer) -> Option<Error> {
    let has_one = answer.flags.iter().any(|flag| flag == UNDEFINED || flag == "data-race");
    has_one.then(|| Error::new(Position::default(), "some run has a data race, or other undefined behaviour"))
}

impl Ban {
    fn try_on(&self, test: &Test, searcher: Searcher<'_>) -> Result<Trial, NoAnswer> {
        let answer = match self {
            Ban::State(outcome) => searcher.ask(test.clone(), outcome)?,
            Ban::OtherThan(_) => searcher.check(test)?,
            Ban::Hang => searcher.ask(test.clone(), &Prop::And(Vec::new()))?,
        };
        let violation = self.violation(test, &answer).or_else(|| {
            answer.fault.clone().map(|fault| fault.error).or_else(|| race(&answer)).map(Violation::Fault)
        });
        let bounded = violation.is_none() && is_bounded(&answer)?;
        let (hangs, configurations) = (answer.hangs(), answer.size.configurations);
        Ok(Trial { violation, bounded, hangs, warnings: answer.warnings, configurations })
    }

    fn violation(&self, test: &Test, answer: &Answer) -> Option<Violation> {
        let mut states = answer.states.iter();
        match self {
            Ban::State(outcome) => {
                states.any(|state| state.satisfies).then(|| Violation::State(Some(outcome.clone())))
            }
            Ban::Hang => answer.hangs().then_some(Violation::Hang),
            Ban::OtherThan(allowed) => {
                let state = states.find(|state| allowed.binary_search(state).is_err())?;
                let values = answer.places.iter().zip(&state.values);
                let text: String = values.map(|(place, value)| format!("{place}={value}; ")).collect();
                Some(Violation::State(Prop::parse(&text, test).ok()))
            }
        }
    }
}

impl Violation {
    /// An execution of `test` that does this. Not every model can give one.
    pub fn execution(&self, test: &Test, searcher: Searcher<'_>) -> Option<Execution> {
        let (test, goal) = match self {
            Violation::State(outcome) => {
                (focused(test.clone(), outcome.as_ref()?), Goal::State(outcome.as_ref()?))
            }
            Violation::Hang => (focused(test.clone(), &Prop::And(Vec::new())), Goal::Hang),
            Violation::Fault(_) => (test.clone(), Goal::Fault),
        };
        match searcher.model.explain(&test, goal, &searcher.hasty_settings(), searcher.limits) {
            Ok(Explanation::Run(run)) => Some(run.execution),
            _ => None,
        }
    }
}
