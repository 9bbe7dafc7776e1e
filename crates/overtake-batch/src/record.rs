//! From what an engine answers to what is stored.

use compact_str::{ToCompactString, format_compact};
use overtake_engines::{Answer, Completion, State, Value};
use overtake_litmus::Name;
use overtake_results::{Record, RecordStatus, States};

/// The part of a result that is in `answer`, its fault aside.
pub fn record_of(answer: Answer) -> Record {
    let row = |state: &State| state.values.iter().map(value_text).collect();
    let states = States {
        places: answer.places.iter().map(|place| format_compact!("{place:#}")).collect(),
        rows: answer.states.iter().map(row).collect(),
    };
    Record {
        status: status_of(answer.status),
        observation: answer.observation(),
        states,
        satisfying: (0..answer.states.len()).filter(|&index| answer.states[index].satisfies).collect(),
        configurations: Some(answer.size.configurations),
        ..Record::default()
    }
}

/// The status of a result whose search ended so.
pub fn status_of(completion: Completion) -> RecordStatus {
    match completion {
        Completion::Complete => RecordStatus::Complete,
        Completion::Bounded => RecordStatus::Bounded,
        Completion::Memory => RecordStatus::Memory,
        Completion::Timeout => RecordStatus::Timeout,
        Completion::Interrupted => RecordStatus::Interrupted,
    }
}

/// Nearly every value is one digit, which needs no formatter.
fn value_text(value: &Value) -> Name {
    match value {
        Value::Int(digit @ 0..=9) => Name::new(&"0123456789"[*digit as usize..][..1]),
        _ => value.to_compact_string(),
    }
}
