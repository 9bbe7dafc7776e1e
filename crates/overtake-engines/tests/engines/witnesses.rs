//! Witnesses: each replays, and one with a step changed does not.

use crate::random::{Features, calculus, for_all};
use crate::support::*;
use overtake_engines::*;
use overtake_litmus::Test;
use overtake_litmus::condition::Prop;

fn witness(test: &Test, model: &Model, goal: Goal<'_>) -> Run {
    match run(|limits| model.explain(test, goal, &Settings::default(), limits)) {
        Ok(Explanation::Run(run)) => *run,
        other => panic!("{other:?} in {}\n{test}", model.name()),
    }
}

fn replayed(test: &Test, model: &Model, steps: &[Step], outcome: &Prop) -> Result<Run, Refusal> {
    run(|limits| model.replay(test, steps, outcome, &Settings::default(), limits)).unwrap()
}

pub fn assert_witnesses_replay(text: &str, model_name: &str) {
    let (test, model) = (parse(text), model(model_name));
    let answer = answer(text, model_name, &Settings::default()).unwrap();
    if let Some(fault) = &answer.fault {
        let run = witness(&test, &model, Goal::Fault);
        let again = replayed(&test, &model, &run.steps, &Prop::And(vec![])).unwrap();
        assert!(
            matches!(again.ending, Ending::Fault(error) if error.message == fault.error.message),
            "{text}"
        );
    }
    for state in answer.states.iter().step_by(1 + answer.states.len() / 3) {
        let parts = answer.places.iter().zip(&state.values).map(|(place, value)| format!("{place}={value}"));
        let outcome =
            Prop::parse(&parts.chain(["true".into()]).collect::<Vec<_>>().join(" /\\ "), &test).unwrap();
        let run = witness(&test, &model, Goal::State(&outcome));
        let again =
            replayed(&test, &model, &run.steps, &outcome).unwrap_or_else(|why| panic!("{why:?}\n{text}"));
        assert!(matches!(again.ending, Ending::State(_, reached) if reached == *state), "{text}");
        assert!(!run.reasons.is_empty(), "{text}");
        if let Some((_, rest)) = run.steps.split_last().filter(|(last, _)| last.rule != Rule::Last) {
            assert_eq!(replayed(&test, &model, rest, &outcome).unwrap_err().step, rest.len(), "{text}");
        }
    }
}

#[test]
fn the_states_and_faults_of_random_programs_have_witnesses_that_replay() {
    for_all(60, 3, 6, |draws, model| {
        assert_witnesses_replay(&crate::random::ppc(draws), model);
        assert_witnesses_replay(&crate::random::ppc(draws), "power");
    });
    for_all(40, 3, 4, |draws, model| {
        assert_witnesses_replay(&calculus(draws, model, Features::All), model);
        assert_witnesses_replay(&calculus(draws, "", Features::FirstOrder), "power");
    });
}

#[test]
fn a_deadlock_has_a_witness() {
    for model in ["relaxed", "power"] {
        assert_witnesses_replay(
            &ml("", &["lock a in lock b in p := 1", "lock b in lock a in p := 2"], "locations [p;]"),
            model,
        );
    }
}

fn message_passing(writer: &str, reader: &str) -> Test {
    let threads = [
        format!("stw %one,0(%x); {writer}; stw %one,0(%y)"),
        format!("lwz r1,0(%y); {reader}; lwz r2,0(%x)"),
    ];
    parse(&ppc(&threads.each_ref().map(String::as_str), "exists (1:r1=1 /\\ 1:r2=0)"))
}

#[test]
fn a_witness_names_the_one_reordering_that_is_needed() {
    for (name, verb) in [("relaxed", "overtake"), ("power", "take effect before")] {
        let test = message_passing("sync", "nop");
        let run = witness(&test, &model(name), Goal::State(&test.condition.as_ref().unwrap().prop));
        assert_eq!(run.reasons[0], format!("It needs P1's `R x=0` to {verb} `R y=1`."));
        let relations = |wanted| run.execution.edges.iter().filter(|edge| edge.relation == wanted).count();
        assert_eq!([Relation::Po, Relation::Rf, Relation::Co, Relation::Fr].map(relations), [3, 1, 0, 1]);
    }
}

#[test]
fn a_changed_step_is_refused_by_its_number() {
    for model in ["relaxed", "power"].map(model) {
        let test = message_passing("nop", "nop");
        let outcome = &test.condition.as_ref().unwrap().prop;
        let run = witness(&test, &model, Goal::State(outcome));
        for index in 0..run.steps.len() {
            let changes: [fn(&mut Step); 3] =
                [|step| step.operation.index += 7, |step| step.text.push('0'), |step| step.rule = Rule::R3];
            for change in changes {
                let mut steps = run.steps.clone();
                change(&mut steps[index]);
                assert_eq!(replayed(&test, &model, &steps, outcome).unwrap_err().step, index);
            }
        }
        assert!(replayed(&message_passing("sync", "sync"), &model, &run.steps, outcome).is_err());
    }
}

#[test]
fn a_run_that_the_model_forbids_is_refused_with_its_blocker() {
    let test = message_passing("sync", "nop");
    let outcome = &test.condition.as_ref().unwrap().prop;
    let run = witness(&test, &model("rmo"), Goal::State(outcome));
    let refusal = replayed(&test, &model("tso"), &run.steps, outcome).unwrap_err();
    assert_eq!(refusal.reason, "P1's `R x` cannot overtake P1's `R y`");
}
