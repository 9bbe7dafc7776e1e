//! Findings, replays and advice, for people.

mod advice;
pub(crate) mod cause;
mod code;
pub(crate) mod cycles;
mod layout;
mod position;
mod steps;

use crate::escape::printable;
use crate::witness::Witness;
use crate::{Cause, Finding, Subject};
pub use advice::advice;
pub(crate) use cycles::chain;
use overtake_engines::{Completion, Ending, Refusal, Refutations, Run};
use overtake_litmus::condition::{Prop, Quantifier};
use overtake_litmus::log::UNDEFINED;
use overtake_search::Stop;
pub use position::position;
pub(crate) use steps::{action, entry, rule_name};

/// The verdict, and then the run or the cause.
pub fn finding(subject: Subject<'_>, finding: &Finding) -> String {
    let body = match finding {
        Finding::Run(run) => {
            let reasons = run.reasons.iter().map(|reason| format!("{reason}\n")).collect::<String>();
            let code = code::lines(subject.test, &run.execution);
            format!("\n{code}{}\n{}\n{reasons}", steps::table(subject, run), ending(run))
        }
        Finding::Impossible(cause, refutations) => format!("\n{}", why_not(subject, cause, refutations)),
        Finding::Unknown(_) | Finding::NoSuchRun(_) => String::new(),
    };
    printable(&format!(
        "{} in {}: {}.\n{body}",
        subject.test.name,
        subject.model.name(),
        verdict(subject, finding)
    ))
}

/// The cycles that forbid an outcome, and then what could be taken out to allow it.
fn why_not(subject: Subject<'_>, cause: &Cause, refutations: &Refutations) -> String {
    let code = refutations.found.first().map(|way| code::lines(subject.test, &way.execution));
    printable(&(code.unwrap_or_default() + &cycles::text(refutations) + &cause::text(cause, subject.model)))
}

/// What a replay of `witness` showed.
pub fn replay(witness: &Witness, result: &Result<Run, Refusal>) -> String {
    let model = match witness.model_text {
        Some(_) => format!("the witness's own model {}", witness.model),
        None => witness.model.clone(),
    };
    printable(&match result {
        Ok(run) => {
            format!("Accepted: {model} allows all {}.\n{}\n", count(run.steps.len(), "step"), ending(run))
        }
        Err(Refusal { step: index, reason }) => match witness.steps.get(*index) {
            Some(step) => format!(
                "Refused: step {} ({} of {} in P{}) is not allowed in {model}: {reason}.\n",
                index + 1,
                rule_name(step.rule),
                step.text,
                step.operation.thread,
            ),
            None => format!("Refused at its end: {reason}.\n"),
        },
    })
}

/// The verdict as a clause, such as `x=1 can happen`.
pub fn verdict(subject: Subject<'_>, finding: &Finding) -> String {
    let outcome = outcome(subject);
    let event = match subject.flag {
        None => "hangs".to_owned(),
        Some(UNDEFINED) => "has undefined behaviour".to_owned(),
        Some(flag) => format!("raises the flag `{flag}`"),
    };
    match finding {
        Finding::Run(_) if subject.flag.is_some() => format!("a run {event}"),
        Finding::Run(run) => match run.ending {
            Ending::State(..) => format!("{outcome} can happen"),
            Ending::Fault(_) => "a run ends in a fault".to_owned(),
            Ending::Hang(_) => "a run hangs".to_owned(),
        },
        Finding::NoSuchRun(Completion::Complete) => format!("no run {event}"),
        Finding::NoSuchRun(status) => {
            format!("it is not known whether a run {event}, since {}", limit(*status))
        }
        Finding::Impossible(..) => format!("{outcome} cannot happen"),
        Finding::Unknown(status) => {
            format!("it is not known whether {outcome} can happen, since {}", limit(*status))
        }
    }
}

pub(crate) fn outcome(Subject { test, outcome, .. }: Subject<'_>) -> String {
    let is_forall =
        test.condition.as_ref().is_some_and(|condition| condition.quantifier == Quantifier::Forall);
    match outcome {
        Prop::And(parts) if parts.is_empty() => "a final state".to_owned(),
        Prop::Not(claim) if is_forall => format!("a counterexample to {claim:#}"),
        _ => format!("{outcome:#}"),
    }
}

/// How a run ends, as a sentence.
pub(crate) fn ending(run: &Run) -> String {
    match &run.ending {
        Ending::State(places, _) if places.is_empty() => {
            "The run ends, and the test observes nothing.".to_owned()
        }
        Ending::State(places, state) => {
            let values = places.iter().zip(&state.values).map(|(place, value)| format!(" {place}={value};"));
            format!("Final state:{}", values.collect::<String>())
        }
        Ending::Fault(fault) => format!("Fault: {fault}"),
        Ending::Hang(loops) => {
            let spins = loops
                .iter()
                .map(|(thread, at)| format!("P{thread} spins for ever in the loop on line {}", at.line));
            format!("Hang: {}. No write is left to end the wait.", listed(&spins.collect::<Vec<_>>()))
        }
    }
}

/// Why a search ended early, as a clause.
pub fn limit(status: Completion) -> &'static str {
    match status {
        Completion::Complete | Completion::Settled => Stop::Complete.reason(),
        Completion::Bounded => "the bound on loops cut some runs (see --unroll)",
        Completion::Memory => Stop::Memory.reason(),
        Completion::Timeout => Stop::Timeout.reason(),
        Completion::Interrupted => Stop::Interrupted.reason(),
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}
