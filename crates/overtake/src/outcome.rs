//! What a search found.

use overtake_engines as engines;
use overtake_litmus::{Place, log};
use std::fmt;
use std::sync::Arc;

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Every final state was found.
    Complete,
    /// The bound on a loop cut some run short.
    Bounded,
    /// The memory budget ran out.
    Memory,
    /// The time ran out.
    Timeout,
}

/// In how many final states the proposition of a test's condition holds, whatever its quantifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observation {
    /// In none.
    Never,
    /// In some, but not all.
    Sometimes,
    /// In all.
    Always,
}

/// The final states of a test in a model.
#[derive(Clone, Debug)]
pub struct Outcome {
    status: Status,
    observation: Option<Observation>,
    states: Vec<State>,
    configurations: u64,
}

impl Outcome {
    pub(crate) fn new(answer: engines::Answer) -> Self {
        let status = match answer.status {
            engines::Completion::Complete => Status::Complete,
            engines::Completion::Bounded => Status::Bounded,
            engines::Completion::Memory => Status::Memory,
            // Nothing interrupts the searches of a `Checker`.
            engines::Completion::Timeout | engines::Completion::Interrupted => Status::Timeout,
        };
        let observation = answer.observation().map(|observation| match observation {
            log::Observation::Never => Observation::Never,
            log::Observation::Sometimes => Observation::Sometimes,
            log::Observation::Always => Observation::Always,
        });
        let places: Arc<[(Place, String)]> =
            answer.places.iter().map(|place| (place.clone(), format!("{place:#}"))).collect();
        let state = |state: &engines::State| State {
            places: places.clone(),
            values: state.values.iter().map(ToString::to_string).collect(),
            satisfies: state.satisfies,
        };
        let states = answer.states.iter().map(state).collect();
        Self { status, observation, states, configurations: answer.size.configurations }
    }

    /// Why the search ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The verdict, or `None` if the search was cut short and cannot tell.
    pub fn observation(&self) -> Option<Observation> {
        self.observation
    }

    /// The final states that were found, sorted. They are all there if the status is complete.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// How many configurations the search stored.
    pub fn configurations(&self) -> u64 {
        self.configurations
    }
}

/// A final state. It displays as in herd7's logs: `0:r1=1; [x]=2;`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    places: Arc<[(Place, String)]>,
    values: Vec<String>,
    satisfies: bool,
}

impl State {
    /// Each observed place, such as `0:r1` or `x`, with its value, such as `1`, `tt` or a location's name.
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.places.iter().zip(&self.values).map(|((_, place), value)| (place.as_str(), value.as_str()))
    }

    /// The value of `place`, if the test observes it.
    pub fn get(&self, place: &str) -> Option<&str> {
        self.values().find(|&(known, _)| known == place).map(|(_, value)| value)
    }

    /// Whether the proposition of the test's condition holds in it. With no condition, it does.
    pub fn satisfies(&self) -> bool {
        self.satisfies
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs =
            self.places.iter().zip(&self.values).map(|((place, _), value)| format!("{place}={value};"));
        f.pad(&pairs.collect::<Vec<_>>().join(" "))
    }
}
