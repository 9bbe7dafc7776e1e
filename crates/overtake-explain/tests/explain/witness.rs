//! Witnesses replay, and spoilt ones do not.

use crate::common::{in_model, test};
use overtake_engines::{Refusal, Rule};
use overtake_explain::fence::{Advice, Requirement, advise, mend};
use overtake_explain::witness::{self, End, Witness};
use overtake_explain::{Subject, find};
use overtake_litmus::Test;

const CASES: [(&str, &str); 7] = [
    ("SB", "tso"),
    ("SB", "power"),
    ("MP+lwsync+addr", "relaxed"),
    ("IRIW+addrs", "relaxed"),
    ("WRC+data+addr", "power"),
    ("2+2W", "power"),
    ("ML LB {} P0 { r0 := !p; q := tt } P1 { r1 := !q; p := tt } exists (r0 = tt /\\ r1 = tt)", "rmo"),
];

fn json(test: &Test, model: &str) -> String {
    in_model(model, |searcher| {
        let (outcome, finding) = find(test, None, searcher).unwrap();
        witness::json(
            Subject { test, model: searcher.model, outcome: &outcome, flag: None },
            &finding,
            searcher.settings,
        )
    })
}

fn case((source, model): (&str, &str)) -> (Test, Witness) {
    let test = test(source);
    let witness = Witness::parse(&json(&test, model)).unwrap();
    (test, witness)
}

fn refusal(test: &Test, witness: &Witness) -> Option<Refusal> {
    in_model("sc", |searcher| witness.replay(test, &witness.model().unwrap(), searcher.limits)).unwrap().err()
}

#[test]
fn a_witness_replays() {
    for (test, witness) in CASES.map(case) {
        assert_eq!(refusal(&test, &witness), None, "{}", test.name);
    }
}

#[test]
fn a_changed_step_is_the_one_refused() {
    for (test, witness) in CASES.map(case) {
        for index in 0..witness.steps.len() {
            let changes: [fn(&mut overtake_engines::Step); 4] = [
                |step| step.rule = if step.rule == Rule::R6 { Rule::R4 } else { Rule::R6 },
                |step| step.operation.index += 9,
                |step| step.operation.thread += 99,
                |step| step.text.push('7'),
            ];
            for change in changes {
                let mut changed = witness.clone();
                change(&mut changed.steps[index]);
                assert_eq!(
                    refusal(&test, &changed).map(|refusal| refusal.step),
                    Some(index),
                    "{:?}",
                    changed.steps[index]
                );
            }
        }
    }
}

#[test]
fn an_unfinished_run_or_a_false_end_is_refused() {
    for (test, witness) in CASES.map(case) {
        let changes: [fn(&mut Witness); 4] = [
            |witness| drop(witness.steps.pop()),
            |witness| witness.outcome = format!("not ({})", witness.outcome),
            |witness| witness.end = End::Fault("deadlock".into()),
            |witness| witness.end = End::State([("x".into(), "7".into())].into()),
        ];
        for change in changes {
            let mut changed = witness.clone();
            change(&mut changed);
            assert_eq!(refusal(&test, &changed).map(|refusal| refusal.step), Some(changed.steps.len()));
        }
    }
}

#[test]
fn the_fenced_test_and_a_stricter_model_refuse_it() {
    for (test, mut witness) in CASES.map(case) {
        let advice = in_model(&witness.model, |searcher| advise(&test, Requirement::Sc, searcher));
        let Ok(Advice::Add { fences, .. }) = advice else { panic!("{advice:?}") };
        assert!(refusal(&mend(&test, &fences), &witness).is_some(), "{}", test.name);
        witness.model = "sc".into();
        assert!(refusal(&test, &witness).is_some(), "{}", test.name);
    }
}

#[test]
fn a_run_to_a_fault_replays() {
    let (test, witness) = case(("ML T {} P0 { p := q } P1 { r0 := !(!p) }", "relaxed"));
    assert!(matches!(witness.end, End::Fault(_)));
    assert_eq!(refusal(&test, &witness), None);
}

#[test]
fn a_users_model_travels_with_its_witness_even_under_a_built_in_name() {
    let file = format!("# mine\n{}", overtake_engines::models::builtin("pso").unwrap().source().unwrap());
    let (test, witness) = case(("MP", &file));
    assert_eq!(witness.model_text, Some(file));
    assert_eq!(refusal(&test, &witness), None);
    assert_eq!(case(("MP", "pso")).1.model_text, None);
}

#[test]
fn version_1_is_read_and_a_later_one_is_not() {
    let samples =
        [include_str!("../samples/WRC.relaxed.v1.json"), include_str!("../samples/WRC.power.v1.json")];
    for sample in samples {
        assert_eq!(
            refusal(&test(include_str!("../samples/WRC.litmus")), &Witness::parse(sample).unwrap()),
            None
        );
        let later = Witness::parse(&sample.replace("\"version\": 1", "\"version\": 3"));
        assert!(later.unwrap_err().message.contains("version 3"));
    }
}

#[test]
fn what_is_no_witness_gets_an_error() {
    assert!(Witness::parse(&json(&test("SB"), "sc")).unwrap_err().message.contains("no run"));
    let cut = Witness::parse(&json(&test("SB"), "tso")[..200]).unwrap_err();
    assert!(cut.at.line > 1 && cut.message.contains("no witness"), "{cut}");
}
