//! How one result differs from another.

use crate::style::{counted, grouped};
use crate::{Record, RecordStatus, States, Values, observation_name, state_line};
use ahash::AHashSet;
use overtake_litmus::Name;
use overtake_litmus::log::Observation;
use serde::{Serialize, Serializer};
use std::fmt;

/// How the words for a state begin.
const GAINED: &str = "gained ";
const LOST: &str = "lost   ";
/// How the words of [`Difference::Forbidden`] begin.
pub const FORBIDDEN: &str = "forbidden, but seen";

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
    /// Some run now hangs where none did, or the other way round.
    Hangs(bool),
    /// A program now has a fault of this kind where it had none, or the other way round.
    Fault(Name, bool),
    /// A `.cat` model now raises this flag where it did not, or the other way round.
    Flag(String, bool),
    /// The test has another hash, which may be the cause of the other differences. It never stands alone.
    OtherTest,
    /// The model has another text. It never stands alone either.
    OtherModel,
    /// A state that the baseline lacks.
    Gained(String),
    /// A state that only the baseline has.
    Lost(String),
    /// Compiled code has a state that its source cannot have.
    Miscompiled(String),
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
            Difference::Hangs(true) => f.write_str("now hangs: some run never ends"),
            Difference::Hangs(false) => f.write_str("no longer hangs"),
            Difference::Fault(kind, true) => write!(f, "now has the fault `{kind}`"),
            Difference::Fault(kind, false) => write!(f, "no longer has the fault `{kind}`"),
            Difference::Flag(flag, true) => write!(f, "now raises the flag `{flag}`"),
            Difference::Flag(flag, false) => write!(f, "no longer raises the flag `{flag}`"),
            Difference::OtherTest => f.write_str("the hash differs: the test was edited, or is a namesake"),
            Difference::OtherModel => f.write_str("the model was edited"),
            Difference::Gained(state) => write!(f, "{GAINED}{state}"),
            Difference::Lost(state) => write!(f, "{LOST}{state}"),
            Difference::Miscompiled(state) => write!(f, "only the compiled code has {state}"),
            Difference::Forbidden { state, seen: None } => write!(f, "{FORBIDDEN}: {state}"),
            Difference::Forbidden { state, seen: Some(1) } => write!(f, "{FORBIDDEN} once: {state}"),
            Difference::Forbidden { state, seen: Some(times) } => {
                write!(f, "{FORBIDDEN} {} times: {state}", grouped(times))
            }
        }
    }
}

impl Serialize for Difference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The words of some differences as one line, in which states are only counted.
pub fn gist(lines: &[String]) -> String {
    let of_states = [(GAINED, "gained"), (LOST, "lost"), (FORBIDDEN, "forbids, though seen,")];
    let others = lines.iter().filter(|line| !of_states.iter().any(|(start, _)| line.starts_with(start)));
    let counts = of_states.iter().filter_map(|(start, verb)| {
        let states = lines.iter().filter(|line| line.starts_with(start)).count();
        (states > 0).then(|| format!("{verb} {}", counted(states, "state")))
    });
    others.cloned().chain(counts).collect::<Vec<_>>().join("; ")
}

/// What is known to differ. A search that was cut short has not lost the states that it did not reach.
pub fn between(before: &Record, after: &Record) -> Vec<Difference> {
    if before.has_fault() || after.has_fault() {
        return between_faults(before, after);
    }
    let mut differences = Vec::new();
    if !before.status.is_repeatable() && after.status.is_repeatable() {
        differences.push(Difference::Status { was: before.status, now: after.status });
    }
    if let (Some(was), Some(now)) = (before.observation, after.observation)
        && was != now
    {
        differences.push(Difference::Observation { was, now });
    }
    if let (Some(was), Some(now)) = (before.hangs, after.hangs)
        && was != now
    {
        differences.push(Difference::Hangs(now));
    }
    differences.extend(between_flags(before, after));
    differences.extend(between_states(before, after));
    if !differences.is_empty() {
        let digests = before.model_digest.as_ref().zip(after.model_digest.as_ref());
        let is_edited = before.is_in_model_of(after) && digests.is_some_and(|(was, now)| was != now);
        differences.extend(before.is_of_other_test(after).then_some(Difference::OtherTest));
        differences.extend(is_edited.then_some(Difference::OtherModel));
    }
    differences
}

/// Faults are compared by kind, since any edit moves their places.
fn between_faults(before: &Record, after: &Record) -> Vec<Difference> {
    let kinds =
        |record: &Record| record.faults.iter().flatten().map(|fault| fault.kind.clone()).collect::<Vec<_>>();
    let (was, now) = (kinds(before), kinds(after));
    let gained =
        now.iter().filter(|kind| !was.contains(kind)).map(|kind| Difference::Fault(kind.clone(), true));
    // A search that stops at one fault says nothing of others.
    let lost = was
        .iter()
        .filter(|_| after.status.is_repeatable())
        .map(|kind| Difference::Fault(kind.clone(), false));
    gained.chain(lost).collect()
}

/// Flags belong to their model, and a search that was cut short may have missed one.
fn between_flags(before: &Record, after: &Record) -> Vec<Difference> {
    let is_complete = [before, after].iter().all(|record| record.status == RecordStatus::Complete);
    if !is_complete || before.model.is_none() || !before.is_in_model_of(after) {
        return Vec::new();
    }
    of_flags(before, after)
}

/// The flags that only one of the two has.
pub fn of_flags(before: &Record, after: &Record) -> Vec<Difference> {
    let changes = before.flags.iter().chain(&after.flags).filter_map(|flag| {
        let is_raised = after.flags.contains(flag);
        (is_raised != before.flags.contains(flag)).then(|| Difference::Flag(flag.clone(), is_raised))
    });
    changes.collect()
}

fn between_states(before: &Record, after: &Record) -> Vec<Difference> {
    let (was, now) = (&*before.states_beside(after), &*after.states_beside(before));
    if was == now {
        return Vec::new();
    }
    if !was.is_empty() && !now.is_empty() && !was.has_places_of(now) {
        return vec![Difference::Places { was: was.places.clone(), now: now.places.clone() }];
    }
    let mut differences = Vec::new();
    if before.status.is_repeatable() {
        differences.extend(only_in(now, was).into_iter().map(Difference::Gained));
    }
    let is_cut_alike = (before.status, after.status) == (RecordStatus::Bounded, RecordStatus::Bounded);
    if after.status == RecordStatus::Complete || is_cut_alike {
        differences.extend(only_in(was, now).into_iter().map(Difference::Lost));
    }
    differences
}

/// The lines of the `states` that `other` lacks, as far as their places go.
pub fn only_in(states: &States, other: &States) -> Vec<String> {
    let other = other.on(&states.places);
    let others: AHashSet<Values> = other.iter().collect();
    let lacking = states.iter().filter(|values| !others.contains(values));
    lacking.map(|values| state_line(&states.places, values)).collect()
}
