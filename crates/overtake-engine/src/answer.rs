//! What a search says of a test.

use crate::fault::Fault;
use overtake_base::{Error, Name, Observation, Place, Position};
use overtake_search::Stop;
use std::fmt;

/// Why the search of a test ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completion {
    /// Every final state was found.
    Complete,
    /// A bound on loops or on the length of a run cut some run short.
    Bounded,
    /// The memory budget ran out.
    Memory,
    /// The deadline passed.
    Timeout,
    /// The run was interrupted.
    Interrupted,
    /// The search stopped once its verdict was sure: at a fault, or if it was asked to, at `Sometimes`.
    Settled,
}

impl From<Stop> for Completion {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Complete => Completion::Complete,
            Stop::Memory => Completion::Memory,
            Stop::Timeout => Completion::Timeout,
            Stop::Interrupted => Completion::Interrupted,
        }
    }
}

/// What a place holds in a final state. It prints as in herd7's logs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// An integer, as its place's type reads it.
    Int(i128),
    /// `tt` or `ff`.
    Bool(bool),
    /// `()`
    Unit,
    /// A location, and an offset from it.
    Address(Name, i64),
    /// The elements of an array.
    Array(Vec<Value>),
    /// A function of `ML`.
    Function,
    /// A thread that `spawn` gave.
    Thread,
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(number) => match i64::try_from(*number) {
                Ok(small) => small.fmt(f),
                Err(_) => number.fmt(f),
            },
            Value::Bool(truth) => f.write_str(if *truth { "tt" } else { "ff" }),
            Value::Unit => f.write_str("()"),
            Value::Address(name, 0) => f.write_str(name),
            Value::Address(name, offset) => write!(f, "{name}{offset:+}"),
            Value::Array(elements) => {
                let elements: Vec<String> = elements.iter().map(Value::to_string).collect();
                write!(f, "{{{}}}", elements.join(","))
            }
            Value::Function => f.write_str("<fun>"),
            Value::Thread => f.write_str("<thread>"),
        }
    }
}

/// A final state.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    /// The value of each observed place.
    pub values: Vec<Value>,
    /// Whether the proposition of the test's condition holds in it. With no condition, it does.
    pub satisfies: bool,
}

/// Sorts final states, and drops those that repeat.
///
/// Comparing two states value by value is slow, and misses the cache at each when there are many. So they
/// are first sorted by one number each, which holds as many of their first values as are small.
pub fn sort_states(states: &mut Vec<State>) {
    let mut keyed: Vec<(u128, State)> =
        states.drain(..).map(|state| (sort_key(&state.values), state)).collect();
    keyed.sort_unstable();
    keyed.dedup();
    states.extend(keyed.into_iter().map(|(_, state)| state));
}

/// A number that is never greater for lesser `values`.
fn sort_key(values: &[Value]) -> u128 {
    let bits = (u128::BITS / values.len().max(1) as u32).clamp(4, 32);
    let greatest = (1 << bits) - 1;
    let mut key = 0;
    for (value, shift) in values.iter().zip((0..=u128::BITS - bits).rev().step_by(bits as usize)) {
        // A value that does not fit gets the least or the greatest digit, and what follows it must not count.
        let digit = match value {
            Value::Int(number) => number.saturating_add(1).clamp(0, greatest),
            _ => greatest,
        };
        key |= (digit as u128) << shift;
        if digit == 0 || digit == greatest {
            break;
        }
    }
    key
}

/// The size of a search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    /// The configurations stored, summed over partitions.
    pub configurations: u64,
    /// The steps between them.
    pub transitions: u64,
    /// How many visited sets were used.
    pub partitions: u64,
    /// The configurations of the largest partition.
    pub largest: u64,
    /// The memory that the largest visited set held.
    pub bytes: usize,
}

/// The final states and the faults of a program in a model.
#[derive(Clone, Debug)]
pub struct Answer {
    /// Why the search ended.
    pub status: Completion,
    /// The observed places, in the order of herd7's logs.
    pub places: Vec<Place>,
    /// The distinct final states that pass the filter, sorted.
    pub states: Vec<State>,
    /// A fault that some run meets. Such a run has no final state.
    pub fault: Option<Fault>,
    /// A loop in which some run hangs: it spins for ever, as no write is left to end the wait.
    pub hang: Option<Position>,
    /// If a bound cut some run short: the loop, and what grows in it.
    pub cutoff: Option<Error>,
    /// What makes the verdict true but surely not what was meant, such as a condition on a misspelt location.
    /// Each has a message, and may have a line and a help.
    pub warnings: Vec<Error>,
    /// The flags that the model raises on some run with a final state, sorted.
    pub flags: Vec<String>,
    /// The size of the search.
    pub size: Size,
}

impl Answer {
    /// The answer of a search that has found nothing.
    pub fn new(status: Completion, size: Size) -> Self {
        let (places, states, fault, hang, cutoff, warnings, flags) = Default::default();
        Self { status, places, states, fault, hang, cutoff, warnings, flags, size }
    }

    /// Whether some run hangs.
    pub fn hangs(&self) -> bool {
        self.hang.is_some()
    }

    /// In how many final states the proposition holds, or `None` if the search cannot tell.
    pub fn observation(&self) -> Option<Observation> {
        let some = |wanted: bool| self.states.iter().any(|state| state.satisfies == wanted);
        match (some(true), some(false)) {
            (true, true) => Some(Observation::Sometimes),
            _ if self.status != Completion::Complete || self.fault.is_some() => None,
            (true, false) => Some(Observation::Always),
            (false, _) => Some(Observation::Never),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_do_not_change_the_order_of_states() {
        let values = [-2, -1, 0, 13, 14, 15, 1 << 32]
            .map(Value::Int)
            .into_iter()
            .chain([Value::Bool(true), Value::Unit]);
        let values: Vec<Value> = values.collect();
        for zeros in [0, 29, 31, 40] {
            let state = |number: usize| {
                let last_three = [number, number / 9, number / 81].map(|digit| values[digit % 9].clone());
                State {
                    values: [&vec![Value::Int(0); zeros][..], &last_three].concat(),
                    satisfies: number < 729,
                }
            };
            let mut states: Vec<State> = (0..3000).map(state).collect();
            let wanted: std::collections::BTreeSet<State> = states.iter().cloned().collect();
            sort_states(&mut states);
            assert!(states.iter().eq(&wanted));
        }
    }
}
