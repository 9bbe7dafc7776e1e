//! `--format herd`: the log of herd7.

use super::{Outline, Writer, text};
use crate::Page;
use crate::expect::Expectations;
use crate::put;
use crate::{Record, RecordStatus, observation_name};
use overtake_litmus::condition::Quantifier;
use overtake_litmus::log::{Observation, UNDEFINED};

pub struct Herd;

impl Writer for Herd {
    fn objection(&self, outline: &Outline) -> Option<&'static str> {
        (!outline.models.is_empty())
            .then_some("a log of herd7 holds one model: give one, or use --format json")
    }

    fn shows_hashes(&self) -> bool {
        true
    }

    fn test(&self, records: &[Record], _: &Expectations, page: &mut Page) {
        for record in records {
            match (record.status, record.observation) {
                // herd7 prints `Loop No` and `Never` for a search that proves neither, and its tools
                // read that as a verdict. Ours has a block only if no further state could change it.
                (RecordStatus::Complete, Some(observation))
                | (
                    RecordStatus::Bounded | RecordStatus::Settled,
                    Some(observation @ Observation::Sometimes),
                ) => {
                    block(record, observation, &mut page.text);
                }
                (_, Some(observation)) if record.is_a_verdict_alone() => {
                    block(record, observation, &mut page.text)
                }
                (RecordStatus::Error, _) => {}
                _ => page.tell(&format!("{}: no block: {}", text::title(record), text::verdict(record).0)),
            }
        }
    }
}

/// A batch spends much of its time here, so it pushes strings where it could format them.
fn block(record: &Record, observation: Observation, text: &mut String) {
    let (name, states) = (record.name.as_str(), &record.states);
    let (holds, fails) = match record.is_a_verdict_alone() {
        true => ((observation != Observation::Never).into(), (observation != Observation::Always).into()),
        false => (record.satisfying.len(), states.len() - record.satisfying.len()),
    };
    let (kind, is_ok, positive, negative) = match record.quantifier() {
        Some(Quantifier::Exists) => (" Allowed", holds > 0, holds, fails),
        Some(Quantifier::NotExists) => (" Forbidden", holds == 0, fails, holds),
        Some(Quantifier::Forall) | None => (" Required", fails == 0, holds, fails),
    };
    text.extend(["Test ", name, kind]);
    put!(text, "\nStates {}\n", states.len());
    states.write_log_lines(text);
    // `Loop` is a log's only way to say that there may be more states.
    let looped =
        if record.status == RecordStatus::Complete || record.is_a_verdict_alone() { "" } else { "Loop " };
    // `undefined_unless` raises this flag, and a test that is undefined is neither `Ok` nor `No`.
    let is_undefined = record.flags.iter().any(|flag| flag == UNDEFINED);
    text.extend([
        looped,
        if is_undefined {
            "Undef"
        } else if is_ok {
            "Ok"
        } else {
            "No"
        },
    ]);
    put!(text, "\nWitnesses\nPositive: {positive} Negative: {negative}\n");
    record.flags.iter().for_each(|flag| put!(text, "Flag {flag}\n"));
    text.push_str("Condition ");
    let condition = record.condition.as_deref().unwrap_or("forall (true)");
    text.extend([condition, "\nObservation ", name, " ", observation_name(observation)]);
    put!(text, " {holds} {fails}\nTime ");
    text.push_str(name);
    match record.seconds.unwrap_or(0.0) {
        ..0.005 => text.push_str(" 0.00"),
        seconds => put!(text, " {seconds:.2}"),
    }
    // Stored results of release 0.1 have no hash.
    text.extend(["\nHash=", record.hash.as_deref().unwrap_or("NOHASH"), "\n\n"]);
}
