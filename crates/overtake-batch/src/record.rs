//! From what an engine answers to what is stored.

use compact_str::{ToCompactString, format_compact};
use overtake_engines::{Answer, Completion, Value};
use overtake_litmus::{Name, Place, Test, Type};
use overtake_results::{Record, RecordStatus, States};

/// The part of a result that is in `answer`, its fault aside.
pub fn record_of(answer: Answer) -> Record {
    let mut states =
        States::with_capacity(answer.places.iter().map(place_text).collect(), answer.states.len());
    for state in &answer.states {
        for value in &state.values {
            match value {
                // Nearly every value is one digit, which needs no formatter.
                Value::Int(digit @ 0..=9) => states.push_value(&"0123456789"[*digit as usize..][..1]),
                _ => states.push_value(&value.to_compact_string()),
            }
        }
        states.end_state();
    }
    Record {
        status: status_of(answer.status),
        observation: answer.observation(),
        states,
        satisfying: (0..answer.states.len()).filter(|&index| answer.states[index].satisfies).collect(),
        hangs: (answer.hangs() || answer.status == Completion::Complete).then_some(answer.hangs()),
        hang_line: answer.hang.map(|at| at.line).filter(|&line| line > 0),
        cutoff: answer.cutoff.as_ref().map(ToString::to_string),
        warnings: answer.warnings.iter().map(ToString::to_string).collect(),
        configurations: Some(answer.size.configurations),
        flags: answer.flags,
        ..Record::default()
    }
}

/// The status of a result whose search ended so.
pub fn status_of(completion: Completion) -> RecordStatus {
    match completion {
        Completion::Complete => RecordStatus::Complete,
        Completion::Settled => RecordStatus::Settled,
        Completion::Bounded => RecordStatus::Bounded,
        Completion::Memory => RecordStatus::Memory,
        Completion::Timeout => RecordStatus::Timeout,
        Completion::Interrupted => RecordStatus::Interrupted,
    }
}

pub(crate) fn place_text(place: &Place) -> Name {
    match place {
        Place::Register(thread @ 0..=9, name) => {
            [&"0123456789"[*thread as usize..][..1], ":", name].into_iter().collect()
        }
        Place::Memory(name) => name.clone(),
        _ => format_compact!("{place:#}"),
    }
}

/// The bits in which herd7 shows each of `places`: those of its declared type, or else of an `int`.
pub(crate) fn widths(test: &Test, places: &[Name]) -> Box<[(Name, u32)]> {
    let declared = test.init.iter().map(|init| (&init.place, init.ty));
    let typed = declared.chain(test.locations.iter().map(|(place, ty)| (place, *ty)));
    let width = |place: &Name| {
        let array = place.split('[').next().unwrap_or_default();
        typed.clone().find_map(|(typed, ty)| match ty {
            Some(Type::Integer { bytes, .. }) if [&**place, array].contains(&&*place_text(typed)) => {
                Some(8 * u32::from(bytes))
            }
            _ => None,
        })
    };
    places.iter().map(|place| (place.clone(), width(place).unwrap_or(32))).collect()
}
