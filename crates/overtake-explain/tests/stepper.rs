//! A run by hand.

mod common;

use common::{in_model, test};
use overtake_explain::stepper::{View, view};
use overtake_litmus::Test;
use std::collections::BTreeSet;

fn at(test: &Test, model: &str, picks: &[usize]) -> View {
    in_model(model, |searcher| view(test, None, picks, searcher)).unwrap()
}

/// Takes every run by hand from `picks` on, and gathers the final states. Returns whether one reaches the outcome,
/// which is what each mark must say of the runs below it.
fn walk(test: &Test, model: &str, picks: &mut Vec<usize>, states: &mut BTreeSet<String>) -> bool {
    let View { choices, ending, .. } = at(test, model, picks);
    states.extend(ending.first().filter(|line| line.starts_with("Final state")).cloned());
    let mut reaches = ending.iter().any(|line| line == "That is the outcome.");
    for (pick, choice) in choices.iter().enumerate() {
        picks.push(pick);
        let leads_there = walk(test, model, picks, states);
        assert_eq!(choice.leads_there, Some(leads_there), "{} in {model} at {picks:?}", test.name);
        reaches |= leads_there;
        picks.pop();
    }
    reaches
}

const RESERVATION: &str = "PPC T { 0:r2=x; 1:r2=x; 0:r3=1; 1:r3=2; } P0 | P1;
    lwarx r1,r0,r2 | stw r3,0(r2); stwcx. r3,r0,r2 | ; exists (0:r1=2 /\\ x=1)";
const EARLY_READ: &str =
    "PPC T { 0:r2=x; 1:r2=x; 0:r3=1; } P0 | P1; stw r3,0(r2) | lwz r1,0(r2); exists (1:r1=1)";

#[test]
fn the_runs_by_hand_end_in_the_states_of_check_and_each_mark_is_right() {
    let in_power = ["MP", "SB+lwsyncs", "MP+lwsync+addr", "2+2W", "R+lwsync+sync", RESERVATION]
        .map(|name| (name, "power"));
    let in_the_paper = [("LB", "tso"), (RESERVATION, "tso"), (EARLY_READ, "relaxed")];
    for (name, model) in in_power.into_iter().chain(in_the_paper) {
        let (test, mut states) = (test(name), BTreeSet::new());
        let reaches = walk(&test, model, &mut Vec::new(), &mut states);
        let answer = in_model(model, |searcher| searcher.check(&test)).unwrap();
        assert_eq!(states.len(), answer.states.len(), "{name} in {model}: {states:?}");
        assert_eq!(reaches, answer.states.iter().any(|state| state.satisfies), "{name} in {model}");
    }
}

#[test]
fn the_marks_lead_to_the_outcome() {
    let spin = "ML Spin {} P0 { d := tt; f := tt } P1 { while not !f do () done; r0 := !d } exists (r0 = ff)";
    for (name, model) in
        [("SB", "tso"), ("WRC+addrs", "relaxed"), ("IRIW+lwsyncs", "power"), (spin, "pso"), (spin, "power")]
    {
        let (test, mut picks) = (test(name), Vec::new());
        let end = loop {
            let view = at(&test, model, &picks);
            match view.choices.iter().position(|choice| choice.leads_there == Some(true)) {
                Some(pick) => picks.push(pick),
                None => break view,
            }
        };
        assert_eq!(end.ending[1], "That is the outcome.", "{name} in {model}");
        assert_eq!(end.taken.len(), picks.len());
    }
}

#[test]
fn a_pick_that_names_no_choice_is_an_error() {
    let result = in_model("tso", |searcher| view(&test("SB"), None, &[0, 9], searcher));
    assert_eq!(result.unwrap_err().message, "step 2 has no such choice");
}

#[test]
fn a_run_by_hand_ends_with_why_its_barriers_did_not_help() {
    let (test, mut picks) = (test("MP+lwsync+ctrl"), Vec::new());
    let marked = |view: View| view.choices.iter().position(|choice| choice.leads_there == Some(true));
    while let Some(pick) = marked(at(&test, "power", &picks)) {
        picks.push(pick);
    }
    let ending = at(&test, "power", &picks).ending.join(" ");
    assert!(ending.contains("a branch does not order two reads without `isync`"), "{ending}");
}
