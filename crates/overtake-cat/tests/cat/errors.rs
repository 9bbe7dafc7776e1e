//! A bad model gets an error that quotes its line, and never a panic or a long wait.

use crate::support::*;
use overtake_engine::settings::Strategy;

#[track_caller]
fn assert_refused(text: &str, parts: &[&str]) {
    let shown = load(text).err().unwrap_or_else(|| panic!("this was accepted: {text:.200}")).to_string();
    assert!(parts.iter().all(|part| shown.contains(part)), "{parts:?} are not all in\n{shown}");
}

#[test]
fn an_error_quotes_its_line_and_names_the_nearest_word() {
    let shown = load("\"Mine\"\nlet order = po-lco | rf\nacyclic order\n").err().unwrap().to_string();
    let lines = [
        "m.cat:2:13: error: `po-lco` is not defined",
        " 2 | let order = po-lco | rf",
        "   |             ^",
        "   = help: did you mean `po-loc`?",
    ];
    assert_eq!(shown, lines.join("\n"));
    assert_refused("acyclic po | co", &["`co` is not defined", "include \"cos.cat\""]);
}

#[test]
fn syntax_errors_say_what_was_expected() {
    assert_refused("acyclic (po | rf\nempty rf", &["m.cat:2:1", "expected `)`, found `empty`"]);
    assert_refused("acyclic po |\n\n", &["m.cat:1:13", "expected an expression, found the end of the file"]);
    assert_refused("\n(* open (* shut *)\nacyclic po", &["m.cat:2:1", "never closed"]);
    assert_refused("acyclic po ∪ rf", &["m.cat:1:12", "`∪` has no meaning"]);
    assert_refused("acyclic po as a\nacylic rf", &["m.cat:2:1", "did you mean `acyclic`?"]);
    assert_refused("flag ~empty po", &["a flag needs a name"]);
}

#[test]
fn a_misspelt_first_keyword_is_not_taken_for_a_title() {
    assert_refused("acylic po\n", &["m.cat:1:1", "did you mean `acyclic`?"]);
}

#[test]
fn types_are_checked() {
    assert_refused("acyclic po | W", &["m.cat:1:14", "expected a relation, found a set of events", "`[S]`"]);
    assert_refused("acyclic W", &["m.cat:1:9", "expected a relation"]);
    assert_refused("empty [po]", &["expected a set of events, found a relation", "`domain(r)`"]);
    assert_refused("acyclic po rf", &["this is a relation, and cannot take an argument"]);
    assert_refused("let f(a, b) = a\nacyclic f(po)", &["m.cat:2:11", "expected 2 values"]);
}

#[test]
fn what_is_not_supported_is_named() {
    assert_refused("instructions R[{'once}]", &["`bell` file"]);
    assert_refused("acyclic iico_data", &["only in a model that says `catdep`"]);
}

#[test]
fn a_recursion_that_never_ends_is_refused() {
    for text in [
        "let rec f(r) = f(r) acyclic f(po)",
        "let rec f(r) = po | f(r) acyclic f(po)",
        "let rec f(r) = try f(r) with f(r) acyclic f(po)",
        "let rec f(r) = f((r, r)) acyclic f(po)",
        "let rec f(g) = f(fun r -> g(r)) acyclic f(po)",
        "procedure rec p(r) = call p(r) end call p(po)",
    ] {
        assert_refused(text, &["m.cat:1:", "never ends"]);
    }
}

#[test]
fn what_goes_wrong_only_on_a_test_is_that_tests_error() {
    for (text, part) in [
        ("let rec a = po \\ b and b = a and c = po \\ a\nempty a", "m.cat:1:1: this recursion never ends"),
        ("let rec f(s) = match s with {} -> 0 || e ++ _ -> po | f(s) end\nempty f(W)", "never ends"),
        ("\nassert empty rfe as alone", "m.cat:2:8: this assertion of the model fails"),
    ] {
        let error = answer_by(Strategy::Ordered, SB, &model(text)).unwrap_err();
        assert!(error.message.contains(part), "{error}");
    }
}

#[test]
fn deep_and_huge_models_are_refused() {
    for (open, close) in [("(", ")"), ("~", ""), ("", "?"), ("{", "}"), ("let a = po in ", ""), ("", " po")] {
        assert_refused(
            &format!("acyclic {}po{}", open.repeat(20_000), close.repeat(20_000)),
            &["levels of nesting"],
        );
    }
    assert_refused(&"if \"a\" ".repeat(20_000), &["levels of nesting"]);
    assert_refused(&"acyclic po\n".repeat(100_000), &["too large"]);
    assert_refused(&format!("acyclic po{}", " ; rf".repeat(50_000)), &["too large"]);
    assert_refused(
        &format!("let a = po\n{}acyclic a", "let a = a | rf\n".repeat(50_000)),
        &["further than the limit"],
    );
}

#[test]
fn no_small_change_to_a_model_panics() {
    let files = [include_str!("../../library/stdlib.cat"), include_str!("../../library/power-twin.cat")];
    let uses =
        "acyclic lift(classes-loc(W), bisimulation(po, int)) & 0 call subseteq(map (fun e -> e) W, udr(loc))";
    let (mut seed, mut accepted) = (1u64, 0);
    let mut below = |end: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % end
    };
    for round in 0..600 {
        let text = format!("{}\n{uses}", files[round % 2]);
        let mut words: Vec<&str> = text.split_inclusive([' ', '(', ')', '\n']).collect();
        for _ in 0..1 + below(3) {
            let (here, other) = (below(words.len()), words[below(words.len())]);
            words.splice(here..here + below(2), [other].into_iter().take(below(2)));
        }
        match load(&words.concat()) {
            Ok(model) => accepted += usize::from(answer_by(Strategy::Ordered, SB, &model).is_ok()),
            Err(refusal) => assert!(
                (1..=refusal.text.lines().count()).contains(&(refusal.error.at.line as usize)),
                "{refusal}"
            ),
        }
    }
    assert!((100..500).contains(&accepted), "{accepted} of the changed models ran");
}
