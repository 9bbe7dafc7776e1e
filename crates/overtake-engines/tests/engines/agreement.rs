//! Properties of random programs: the engines, the reductions and the models against each other.

use crate::random::{Draws, Features, calculus, for_all, ppc};
use crate::support::*;
use overtake_engines::*;
use std::cell::Cell;

/// A literal search that needs more than this is passed over, to keep the tests quick.
const LITERAL_BUDGET: usize = 2 << 20;

/// Each combination of the three main reductions left out, and each other that needs no loop. `reductions.rs` has
/// the programs with loops.
fn variants() -> impl Iterator<Item = Settings> {
    use Reduction::*;
    let choices: [&[Reduction]; 10] = [
        &[Commute],
        &[Forget],
        &[Eager],
        &[Commute, Forget],
        &[Commute, Eager],
        &[Forget, Eager],
        &[Patience],
        &[Lookahead],
        &[Symmetry],
        &[Commute, Forget, Eager, Patience, Lookahead, Symmetry],
    ];
    choices.into_iter().map(|without| Settings { without: without.to_vec(), ..Settings::default() })
}

/// Runs `compare` on random programs, and checks that it made a whole comparison on most of them.
fn compare_most(cases: u32, threads: usize, size: usize, compare: impl Fn(&Draws, &str) -> bool) {
    let (tried, compared) = (Cell::new(0), Cell::new(0));
    for_all(cases, threads, size, |draws, model| {
        tried.set(tried.get() + 1);
        compared.set(compared.get() + u32::from(compare(draws, model)));
    });
    assert!(
        compared.get() > tried.get() / 2,
        "only {} of {} programs were compared",
        compared.get(),
        tried.get()
    );
}

/// Returns whether the literal engine was run to its end.
fn assert_engines_agree(text: &str, model_name: &str, with_literal: bool) -> bool {
    let (test, model) = (parse(text), model(model_name));
    let result = |threads, budget, settings: &Settings| {
        summary(&on(threads, budget, |limits| model.check(&test, settings, limits)).unwrap())
    };
    let expected = result(1, usize::MAX, &Settings::default());
    for settings in variants() {
        assert_eq!(result(1, usize::MAX, &settings), expected, "{settings:?} in {model_name}\n{text}");
    }
    if with_literal || model_name == "power" {
        assert_eq!(
            result(3, usize::MAX, &with(Strategy::Partitioned)),
            expected,
            "partitioned in {model_name}\n{text}"
        );
    }
    if !with_literal {
        return false;
    }
    let literal = result(1 + text.len() % 3, LITERAL_BUDGET, &with(Strategy::Literal));
    let is_whole = literal.0 != Completion::Memory;
    if is_whole {
        assert_eq!(literal, expected, "literal in {model_name}\n{text}");
    } else {
        assert!(literal.2.iter().all(|state| expected.2.contains(state)), "literal in {model_name}\n{text}");
    }
    is_whole
}

#[test]
fn all_engines_and_reductions_agree_on_small_machine_code() {
    compare_most(100, 3, 4, |draws, model| assert_engines_agree(&ppc(draws), model, true));
}

#[test]
fn all_engines_and_reductions_agree_on_small_ml_programs() {
    compare_most(60, 3, 3, |draws, model| {
        assert_engines_agree(&calculus(draws, model, Features::All), model, true)
    });
}

#[test]
fn the_reductions_keep_the_states_of_larger_programs() {
    for_all(150, 4, 7, |draws, model| _ = assert_engines_agree(&ppc(draws), model, false));
    for_all(60, 3, 5, |draws, model| {
        assert_engines_agree(&calculus(draws, model, Features::All), model, false);
    });
}

#[test]
fn the_reductions_keep_the_states_of_power() {
    for_all(300, 4, 9, |draws, _| _ = assert_engines_agree(&ppc(draws), "power", false));
    for_all(100, 3, 6, |draws, _| {
        assert_engines_agree(&calculus(draws, "", Features::FirstOrder), "power", false);
    });
}

#[test]
fn every_rung_reaches_the_same_final_configurations() {
    compare_most(40, 3, 3, |draws, model_name| {
        let (test, model) = (parse(&ppc(draws)), model(model_name));
        let rung = |rung: Rung| {
            on(1, LITERAL_BUDGET, |limits| model.count(&test, rung.name(), &Settings::default(), limits))
                .unwrap()
        };
        let expected = rung(Rung::Ordered);
        assert_eq!(expected.status, Completion::Complete, "{test}");
        let others = Rung::ALL[1..].iter().filter(|&&name| name != Rung::Ordered);
        let counts: Vec<Count> = others.map(|&name| rung(name)).collect();
        let is_complete = |count: &&Count| count.status == Completion::Complete;
        counts
            .iter()
            .filter(is_complete)
            .for_each(|count| assert_eq!(count.finals, expected.finals, "{test}"));
        counts.iter().all(|count| is_complete(&count))
    });
}

#[test]
fn the_shares_of_a_test_add_up_to_it() {
    for_all(100, 4, 8, |draws, model| {
        let (text, model) = (ppc(draws), if draws.len() % 2 == 0 { "power" } else { model });
        let share = |index| Settings { share: Some(Share { index, of: 3 }), ..Settings::default() };
        let mut joined: Vec<State> =
            (0..3).flat_map(|index| answer(&text, model, &share(index)).unwrap().states).collect();
        joined.sort();
        joined.dedup();
        assert_eq!(joined, answer(&text, model, &Settings::default()).unwrap().states, "{text}");
    });
}

#[test]
fn sc_is_figure_1_and_each_model_includes_the_stricter_ones() {
    for_all(150, 3, 6, |draws, _| {
        let text = calculus(draws, "", Features::All);
        let figure_1 =
            run(|limits| interleave(&parse(&text), front_end(overtake_litmus::Arch::Ml), limits)).unwrap();
        let answers = ["sc", "tso", "pso", "rmo", "relaxed"]
            .map(|name| answer(&text, name, &Settings::default()).unwrap());
        assert_eq!(states(&answers[0]), states(&figure_1), "{text}");
        for pair in answers.windows(2) {
            assert!(pair[0].states.iter().all(|state| pair[1].states.contains(state)), "{text}");
        }
    });
}

#[test]
fn power_includes_sc() {
    for_all(100, 3, 6, |draws, _| {
        for text in [ppc(draws), calculus(draws, "", Features::FirstOrder)] {
            let [sc, power] = ["sc", "power"].map(|name| answer(&text, name, &Settings::default()).unwrap());
            assert!(sc.states.iter().all(|state| power.states.contains(state)), "{text}");
        }
    });
}

#[test]
fn power_includes_the_model_that_it_calls_stricter() {
    let stricter = model("power").stricter().unwrap();
    for_all(100, 3, 6, |draws, _| {
        let text = ppc(draws);
        let [strict, power] =
            [stricter.name(), "power"].map(|name| answer(&text, name, &Settings::default()).unwrap());
        assert!(strict.states.iter().all(|state| power.states.contains(state)), "{text}");
    });
}

#[test]
fn a_program_with_its_races_under_locks_has_only_the_outcomes_of_sc() {
    for_all(80, 3, 5, |draws, model| {
        let text = calculus(draws, "", Features::Locked);
        let expected = states(
            &run(|limits| interleave(&parse(&text), front_end(overtake_litmus::Arch::Ml), limits)).unwrap(),
        );
        for model in [model, "power"].into_iter().filter(|&model| model != "power" || !text.contains("g ()"))
        {
            assert_eq!(
                states(&answer(&text, model, &Settings::default()).unwrap()),
                expected,
                "{model}\n{text}"
            );
        }
    });
}

#[test]
fn a_search_over_its_budget_is_split_and_stays_exact() {
    let thread = |n| format!("li r1,{n}; stw r1,0(%x); lwz r2,0(%x); lwz r3,0(%x)");
    let threads = [1, 2, 3, 4, 5].map(thread);
    let test =
        parse(&crate::support::ppc(&threads.each_ref().map(String::as_str), "locations [0:r3; 1:r3;]"));

    let settings = Settings { without: vec![Reduction::Forget, Reduction::Eager], ..Settings::default() };
    let within = |budget| on(2, budget, |limits| model("power").check(&test, &settings, limits)).unwrap();
    let (whole, split) = (within(usize::MAX), within(500_000));
    assert_eq!((whole.size.partitions, summary(&whole)), (1, summary(&split)));
    assert!(split.size.partitions > 1);
}
