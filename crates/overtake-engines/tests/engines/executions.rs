//! The number of executions that a model allows.

use crate::random::{for_all, ppc as random_ppc};
use crate::random_models::Dice;
use crate::support::*;
use overtake_engines::*;
use overtake_litmus::Error;

fn counted(text: &str, model_name: &str, settings: &Settings) -> Result<Count, Error> {
    on(2, 1 << 30, |limits| model(model_name).count(&parse(text), Rung::Executions.name(), settings, limits))
}

#[track_caller]
fn executions(text: &str, model_name: &str) -> u64 {
    let count = counted(text, model_name, &Settings::default()).unwrap();
    assert_eq!((count.status, count.note), (Completion::Complete, None));
    count.configurations.try_into().unwrap()
}

const WRITE: &str = "stw %one,0(%x)";
const READ: &str = "lwz r1,0(%x)";

#[test]
fn each_choice_of_rf_and_co_counts_though_the_states_are_alike() {
    // Four writes of one value have 4! orders, and each of two reads has five writes to take.
    let text = ppc(&[WRITE, WRITE, WRITE, WRITE, READ, READ], "exists (x=1)");
    for model in ["sc", "tso", "power"] {
        assert_eq!(executions(&text, model), 24 * 5 * 5, "{model}");
    }
}

#[test]
fn the_model_and_the_filter_rule_some_out() {
    let threads = ["stw %one,0(%x); lwz r1,0(%y)", "stw %one,0(%y); lwz r1,0(%x)"];
    assert_eq!(["tso", "sc"].map(|model| executions(&ppc(&threads, "exists (0:r1=0)"), model)), [4, 3]);
    assert_eq!(executions(&ppc(&threads, "filter (1:r1=0) exists (0:r1=0)"), "tso"), 2);
}

#[test]
fn a_spin_counts_as_its_last_pass_unless_passes_are_kept() {
    let text = ppc(&[WRITE, "L:; lwz r1,0(%x); cmpwi r1,0; beq L"], "exists (1:r1=1)");
    assert_eq!(executions(&text, "power"), 1);
    let unrolled = Settings { without: vec![Reduction::Passes], unroll: Some(2), ..Settings::default() };
    let count = counted(&text, "power", &unrolled).unwrap();
    assert_eq!((count.status, count.configurations), (Completion::Bounded, 3u8.into()));
}

#[test]
fn a_twin_that_differs_from_its_model_has_a_note() {
    let thread = |own, other| format!("lwarx r2,r0,{own}; stwcx. %one,r0,{own}; lwz r1,0({other})");
    let text = ppc(&[&thread("%x", "%y"), &thread("%y", "%x")], "exists (0:r1=0 /\\ 1:r1=0)");
    assert!(counted(&text, "tso", &Settings::default()).unwrap().note.unwrap().contains("tso-twin.cat"));
}

#[test]
fn a_model_with_no_twin_is_refused() {
    let error = counted(&ppc(&[WRITE], ""), "pso", &Settings::default()).unwrap_err();
    assert_eq!(error.message, "pso is made of steps, and has no executions to count");
}

#[test]
fn the_compiled_evaluator_counts_as_the_plain_one() {
    for_all(120, 3, 4, |draws, _| {
        let (text, model_text) = (random_ppc(draws), Dice::seeded_by(draws).model());
        let figures = |settings: &Settings| {
            let count = counted(&text, &model_text, settings).unwrap();
            (count.status, count.configurations, count.finals)
        };
        let without = vec![Reduction::Forget, Reduction::Lookahead];
        let plain = Settings { visits_all: true, without, ..Settings::default() };
        assert_eq!(figures(&Settings::default()), figures(&plain), "{model_text}\n{text}");
    });
}
