//! A run by hand.

use crate::common::{in_model, test};
use overtake_explain::stepper::{View, view};
use overtake_litmus::Test;
use std::collections::BTreeSet;

fn at(test: &Test, model: &str, picks: &[usize]) -> View {
    in_model(model, |searcher| view(test, None, picks, searcher)).unwrap()
}

/// Where the run ends if each step after `picks` is the one that is offered as the next.
fn follow_next(test: &Test, model: &str, mut picks: Vec<usize>) -> View {
    loop {
        let view = at(test, model, &picks);
        assert_eq!((view.taken.len(), view.next.is_none()), (picks.len(), view.choices.is_empty()));
        let Some(next) = view.next else { return view };
        picks.push(next);
    }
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
        let end = follow_next(&test(name), model, Vec::new());
        assert_eq!(end.ending[1], "That is the outcome.", "{name} in {model}");
    }
}

/// Two threads take a lock that nobody holds at first. A `stwcx.` may fail for no reason, again and again.
const LOCK: &str = "PPC Lock { 0:r2=x; 1:r2=x; 0:r3=1; 1:r3=1; } P0 | P1;
    A: lwarx r1,r0,r2 | B: lwarx r1,r0,r2; cmpwi r1,0 | cmpwi r1,0; bne A | bne B;
    stwcx. r3,r0,r2 | stwcx. r3,r0,r2; bne A | bne B; stw r1,0(r2) | stw r1,0(r2); exists (x=0)";
const WAIT: &str = "ML Wait { f = ff; } P0 { while not !f do () done } P1 { f := tt } exists (f = tt)";

/// How often the operation at the head of a loop was performed.
fn passes(end: &View, operation: &str) -> usize {
    end.taken.iter().filter(|step| step.rule != "issue" && step.operation.contains(operation)).count()
}

#[test]
fn next_makes_no_pass_in_vain_whether_or_not_the_outcome_can_be_reached() {
    let (never_lock, never_wait) = (LOCK.replace("x=0", "x=1"), WAIT.replace("(f = tt", "(f = ff"));
    for (text, head, least, verdict) in [
        (LOCK, "R* x", 2, "That is the outcome."),
        (&never_lock, "R* x", 2, "That is not the outcome."),
        (WAIT, "R f", 1, "That is the outcome."),
        (&never_wait, "R f", 1, "That is not the outcome."),
    ] {
        for model in ["power", "sc"] {
            let end = follow_next(&test(text), model, Vec::new());
            assert_eq!((passes(&end, head), &*end.ending[1]), (least, verdict), "{text} in {model}");
        }
    }
}

#[test]
fn next_ends_soon_after_passes_that_the_user_made_in_vain() {
    // The first choice is P0's read of the initial value.
    let end = follow_next(&test(WAIT), "power", vec![0, 0]);
    assert_eq!(passes(&end, "R f=ff"), 2);
    assert_eq!(end.ending[1], "That is the outcome.");
}

#[test]
fn a_common_outcome_is_marked_though_most_runs_spin_and_there_are_too_many_to_search() {
    let barrier = include_str!("../../../../litmus-suite/algorithms/barrier.litmus");
    let start = at(&test(&barrier.replace("(early = tt)", "(early = ff)")), "relaxed", &[]);
    assert_eq!(start.choices.iter().map(|choice| choice.leads_there).collect::<Vec<_>>(), [Some(true); 3]);
}

#[test]
fn next_takes_a_run_that_cannot_end_to_the_bound() {
    let end = follow_next(&test(&WAIT.replace("f := tt", "()")), "sc", Vec::new());
    assert!(end.ending[0].contains("there is no final state"), "{:?}", end.ending);
}

#[test]
fn a_pick_that_names_no_choice_is_an_error() {
    let result = in_model("tso", |searcher| view(&test("SB"), None, &[0, 9], searcher));
    assert_eq!(result.unwrap_err().message, "step 2 has no such choice");
}

#[test]
fn a_run_by_hand_ends_with_why_its_barriers_did_not_help() {
    let ending = follow_next(&test("MP+lwsync+ctrl"), "power", Vec::new()).ending.join(" ");
    assert!(ending.contains("a branch does not order two reads without `isync`"), "{ending}");
}
