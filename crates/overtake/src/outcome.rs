//! What a search found.

use overtake_batch::record::status_of;
use overtake_engines::Completion;
use overtake_litmus::{Name, log};
use overtake_results::{Record, RecordStatus, Values, state_line};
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
    /// It was [told to stop](crate::Checker::interrupt).
    Interrupted,
    /// It is a stored result of `--spread`: one share of the search, which says little until it is merged.
    Share,
    /// It ended [as soon as](crate::Checker::first) its verdict was `Sometimes`.
    Settled,
}

impl Status {
    pub(crate) fn of_search(completion: Completion) -> Self {
        Self::of_record(status_of(completion))
    }

    fn of_record(status: RecordStatus) -> Self {
        match status {
            RecordStatus::Complete => Status::Complete,
            RecordStatus::Share => Status::Share,
            RecordStatus::Settled => Status::Settled,
            RecordStatus::Bounded => Status::Bounded,
            RecordStatus::Memory => Status::Memory,
            RecordStatus::Timeout => Status::Timeout,
            // A result that is an error has no outcome, so that is never seen.
            RecordStatus::Interrupted | RecordStatus::Error => Status::Interrupted,
        }
    }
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
    hangs: Option<bool>,
    warnings: Vec<String>,
    flags: Vec<String>,
    configurations: u64,
}

impl Outcome {
    pub(crate) fn new(record: &Record) -> Self {
        let observation = record.observation.map(|observation| match observation {
            log::Observation::Never => Observation::Never,
            log::Observation::Sometimes => Observation::Sometimes,
            log::Observation::Always => Observation::Always,
        });
        let places: Arc<[Name]> = record.states.places.as_slice().into();
        let state = |(index, values): (usize, Values)| State {
            places: places.clone(),
            values: values.map(Name::new).collect(),
            satisfies: record.satisfies(index),
        };
        Self {
            status: Status::of_record(record.status),
            observation,
            states: record.states.iter().enumerate().map(state).collect(),
            hangs: record.hangs,
            warnings: record.warnings.clone(),
            flags: record.flags.clone(),
            configurations: record.configurations.unwrap_or(0),
        }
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

    /// Whether some run never ends, or `None` if a search that was cut short, or a log, cannot tell.
    pub fn hangs(&self) -> Option<bool> {
        self.hangs
    }

    /// Why the verdict, though true, is surely not what was meant. Their wording may change between versions.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The flags that a `.cat` model raises on some run, sorted.
    pub fn flags(&self) -> &[String] {
        &self.flags
    }

    /// How many configurations the search stored.
    pub fn configurations(&self) -> u64 {
        self.configurations
    }
}

/// A final state. It displays as in herd7's logs: `0:r1=1; [x]=2;`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    places: Arc<[Name]>,
    values: Vec<Name>,
    satisfies: bool,
}

impl State {
    /// Each observed place, such as `0:r1` or `x`, with its value, such as `1`, `tt` or a location's name.
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.places.iter().zip(&self.values).map(|(place, value)| (place.as_str(), value.as_str()))
    }

    /// The value of `place`, if the test observes it.
    pub fn get(&self, place: &str) -> Option<&str> {
        self.values().find(|&(known, _)| known == place).map(|(_, value)| value)
    }

    /// Whether the proposition of the test's condition holds in it. With no condition, it does.
    ///
    /// A log of herd7 or litmus7 does not say, so for a state that was read from one it is false.
    pub fn satisfies(&self) -> bool {
        self.satisfies
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&state_line(&self.places, self.values.iter().map(Name::as_str)))
    }
}
