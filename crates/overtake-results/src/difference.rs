//! How one result differs from another.

use super::{Record, RecordStatus, States, observation_name};
use crate::style::grouped;
use ahash::AHashSet;
use overtake_litmus::Name;
use overtake_litmus::log::Observation;
use serde::{Serialize, Serializer};
use std::fmt;

/// One way in which a result is not as expected.
#[derive(Clone, Debug)]
pub enum Difference {
    /// The baseline lacks the test.
    New,
    /// The run lacks the test.
    Gone,
    /// The search ended otherwise.
    Status {
        /// How it ended in the baseline.
        was: RecordStatus,
        /// How it ends in the run.
        now: RecordStatus,
    },
    /// The states are of other places, so they cannot be compared.
    Places {
        /// Those of the baseline.
        was: Vec<Name>,
        /// Those of the run.
        now: Vec<Name>,
    },
    /// The verdict is another.
    Observation {
        /// That of the baseline.
        was: Observation,
        /// That of the run.
        now: Observation,
    },
    /// The verdict is not what a kinds file says.
    Kind {
        /// The word of the kinds file.
        expected: &'static str,
        /// What the run shows, as a clause.
        found: &'static str,
    },
    /// A state that the baseline lacks.
    Gained(String),
    /// A state that only the baseline has.
    Lost(String),
    /// Hardware showed a state that the model forbids.
    Forbidden {
        /// The state.
        state: String,
        /// How often it was seen.
        seen: Option<u64>,
    },
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Difference::New => f.write_str("new: no result was expected of it"),
            Difference::Gone => f.write_str("gone: it was expected, but has no result"),
            Difference::Status { was, now } => write!(f, "status was {}, now {}", was.name(), now.name()),
            Difference::Places { was, now } => {
                write!(f, "places were {}, now {}", was.join(" "), now.join(" "))
            }
            Difference::Observation { was, now } => {
                write!(f, "was {}, now {}", observation_name(*was), observation_name(*now))
            }
            Difference::Kind { expected, found } => write!(f, "expected {expected}, but {found}"),
            Difference::Gained(state) => write!(f, "gained {state}"),
            Difference::Lost(state) => write!(f, "lost   {state}"),
            Difference::Forbidden { state, seen: None } => write!(f, "forbidden, but seen: {state}"),
            Difference::Forbidden { state, seen: Some(1) } => write!(f, "forbidden, but seen once: {state}"),
            Difference::Forbidden { state, seen: Some(times) } => {
                write!(f, "forbidden, but seen {} times: {state}", grouped(times))
            }
        }
    }
}

impl Serialize for Difference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// What is known to differ. A search that was cut short has not lost the states that it did not reach.
pub fn between(before: &Record, after: &Record) -> Vec<Difference> {
    // A bound on loops cuts the same runs every time, and the other limits do not.
    let repeats = |status| matches!(status, RecordStatus::Complete | RecordStatus::Bounded);
    let mut differences = Vec::new();
    if !repeats(before.status) && repeats(after.status) {
        differences.push(Difference::Status { was: before.status, now: after.status });
    }
    if let (Some(was), Some(now)) = (before.observation, after.observation)
        && was != now
    {
        differences.push(Difference::Observation { was, now });
    }
    let (was, now) = (&before.states, &after.states);
    if !was.rows.is_empty() && !now.rows.is_empty() && !was.has_places_of(now) {
        differences.push(Difference::Places { was: was.places.clone(), now: now.places.clone() });
        return differences;
    }
    if repeats(before.status) {
        differences.extend(only_in(now, was).map(Difference::Gained));
    }
    if after.status == RecordStatus::Complete
        || (before.status, after.status) == (RecordStatus::Bounded, RecordStatus::Bounded)
    {
        differences.extend(only_in(was, now).map(Difference::Lost));
    }
    differences
}

fn only_in<'a>(states: &'a States, other: &'a States) -> impl Iterator<Item = String> {
    let others: AHashSet<Vec<&str>> = other.on(&states.places).collect();
    let rows = states.on(&states.places).zip(&states.rows);
    rows.filter(move |(values, _)| !others.contains(values)).map(|(_, row)| states.line(row))
}
