//! The search on pairs of models whose smallest difference is known, and against the search that runs every test.

use overtake_distinguish::{Conclusion, Contender, Difference, Report, Scope, distinguish, usual_arch};
use overtake_engines::Engine;
use overtake_engines::models::{builtin, from_toml};
use overtake_engines::{Model, Settings};
use overtake_litmus::{Arch, Test};
use overtake_search::{Limits, Resources};

const POWER: &str = include_str!("../../overtake-cat/library/power-twin.cat");

fn cat(text: &str) -> Model {
    overtake_engines::models::from_cat_text(text, "mine.cat", &Default::default()).unwrap()
}

fn named(name: &str) -> Model {
    builtin(name).unwrap()
}

/// The twin of `power`, with one piece of its text replaced.
fn edited(piece: &str, replacement: &str) -> Model {
    assert_eq!(POWER.matches(piece).count(), 1, "{piece}");
    cat(&POWER.replace(piece, replacement))
}

fn contenders<'a>(first: &'a Model, second: &'a Model) -> [Contender<'a>; 2] {
    [Contender { name: "first", model: first }, Contender { name: "second", model: second }]
}

fn up_to(accesses: usize) -> Scope {
    Scope { arch: Arch::Ppc, accesses, runs_all_up_to: 0, infers: true }
}

/// Also holds a test that is found to its word: one model allows its condition, and the other does not.
fn search(first: &Model, second: &Model, scope: Scope) -> Report {
    let limits = Limits { resources: &Resources::new(1 << 30), deadline: None };
    let report = distinguish(contenders(first, second), scope, limits, &mut |_| {}).unwrap();
    if let Some(difference) = difference(&report) {
        let test = Test::parse(&difference.test.to_string()).unwrap();
        let is_reached = |model: &Model| {
            model
                .check(&test, &Settings::default(), limits)
                .unwrap()
                .states
                .iter()
                .any(|state| state.satisfies)
        };
        assert_eq!(
            [first, second].map(is_reached),
            [0, 1].map(|model| model == difference.allowed_by),
            "{test}"
        );
    }
    report
}

fn difference(report: &Report) -> Option<&Difference> {
    match &report.conclusion {
        Conclusion::Differ(difference) => Some(difference),
        Conclusion::Agree => None,
        Conclusion::Stopped(why, _) => panic!("{why:?}"),
    }
}

fn size(first: &Model, second: &Model, scope: Scope) -> Option<usize> {
    difference(&search(first, second, scope)).map(|difference| difference.accesses)
}

#[test]
fn the_papers_models_differ_on_their_known_tests_in_every_language() {
    // They know nothing of C's memory orders.
    for arch in Arch::ALL.into_iter().filter(|&arch| arch != Arch::C) {
        let name = |first, second| {
            let report = search(&named(first), &named(second), Scope { arch, ..up_to(4) });
            difference(&report).map(|difference| difference.test.name.to_string())
        };
        assert_eq!(name("sc", "tso").as_deref(), Some("WR+WR"), "{arch}");
        assert_eq!(name("pso", "rmo").as_deref(), Some("RR+W"), "{arch}");
        assert_eq!(name("sc", "sc"), None, "{arch}");
    }
}

#[test]
fn each_edit_to_power_is_found_at_the_size_of_the_test_that_needs_that_line() {
    let edits = [
        ("empty rmw & (fre ; coe)", "empty 0", 3),
        ("    ctrlisync    ", "    0", 4),
        ("    ctrlisync    ", "    ctrl", 4),
        ("| eieio & W * W", "", 4),
        ("; sync ;", "; (sync | lwsync) ;", 4),
        ("| addr ; po?", "| addr", 5),
        ("carried = rfe? ; barrier", "carried = barrier", 5),
    ];
    for (piece, replacement, accesses) in edits {
        assert_eq!(size(&named("power"), &edited(piece, replacement), up_to(5)), Some(accesses), "{piece}");
    }
}

#[test]
fn a_test_that_is_found_has_only_the_extras_that_it_needs() {
    let report = search(&cat(POWER), &edited("| eieio & W * W", ""), up_to(4));
    let text = difference(&report).unwrap().test.to_string();
    let count = |words: &[&str]| text.split_whitespace().filter(|word| words.contains(word)).count();
    assert_eq!(count(&["eieio", "sync", "lwsync", "xor", "beq"]), 2, "{text}");
}

#[test]
fn a_difference_that_needs_two_barriers_in_one_place_is_found() {
    let both = edited("; sync ;", "; (sync | lwsync & eieio) ;");
    assert_eq!(size(&cat(POWER), &both, up_to(4)), Some(4));
}

#[test]
fn an_access_between_the_ends_of_a_dependency_may_matter_either_way() {
    let keeping = |order: &str| cat(&format!("include \"cos.cat\"\nacyclic po-loc | {order} | rf | co | fr"));
    let (far, near) = (keeping("data & (po ; [M] ; po)"), keeping("data \\ (po ; [M] ; po)"));
    assert_eq!(size(&keeping("0"), &far, up_to(6)), Some(6));
    // Here one more access allows more, against what the search assumes of its largest tests.
    assert_eq!(size(&keeping("data"), &near, up_to(5)), Some(5));
}

#[test]
fn threads_are_put_in_every_order_for_a_model_that_tells_them_apart() {
    let tso = named("tso");
    let grouped =
        from_toml(&tso.source().unwrap().replace("grain = \"own\"", "grain = [[1, 2]]"), "mine").unwrap();
    let report = search(&tso, &grouped, Scope { arch: Arch::X86, ..up_to(5) });
    assert_eq!(difference(&report).map(|difference| difference.test.code.threads()), Some(3));
}

/// Every test with few extras is run too, and its states must be what the search has inferred.
#[test]
fn what_is_inferred_is_what_running_the_tests_gives() {
    for (model, arch) in
        [(named("power"), Arch::Ppc), (named("rmo"), Arch::Ppc), (named("tso"), Arch::X86_64)]
    {
        let report = search(&model, &model, Scope { arch, runs_all_up_to: 5, ..up_to(5) });
        assert!(difference(&report).is_none() && report.surprise.is_none(), "{report}");
    }
}

#[test]
fn inference_misses_no_difference_that_running_every_test_finds() {
    let pieces = [
        "po-loc | rf | co | fr as",
        "rmw & (fre ; coe) as",
        "happens-before as",
        "co | propagates as",
        "fre ; propagates ; happens-before* as",
    ];
    for piece in pieces {
        let (original, mutant) = (named("power"), edited(piece, "0 as"));
        let by_running = size(&original, &mutant, Scope { runs_all_up_to: 6, infers: false, ..up_to(4) });
        assert!(by_running.is_some(), "{piece}");
        assert_eq!(size(&original, &mutant, up_to(4)), by_running, "{piece}");
    }
}

#[test]
fn a_model_that_breaks_an_assumption_is_told_of() {
    let stronger_than_sc = cat("include \"cos.cat\"\nacyclic po | rf | co | fr\nempty [W \\ IW] ; rfe");
    let scope = Scope { runs_all_up_to: 3, ..up_to(3) };
    assert!(search(&stronger_than_sc, &stronger_than_sc, scope).to_string().contains("They are not"));
    assert_eq!(size(&stronger_than_sc, &named("sc"), scope), Some(2));
}

#[test]
fn the_language_is_the_one_whose_barriers_are_named() {
    let arch = |text: &str| usual_arch(contenders(&named("sc"), &cat(text)));
    assert_eq!(
        (arch("acyclic po"), arch("acyclic mfence"), arch(POWER)),
        (Arch::Ppc, Arch::X86_64, Arch::Ppc)
    );
}

#[test]
fn acquires_and_releases_are_left_out_for_a_model_that_refuses_them() {
    let (tso, riscv) = (named("tso"), named("riscv"));
    let up_to = |accesses| Scope { arch: Arch::RiscV, ..up_to(accesses) };
    assert!(difference(&search(&tso, &riscv, up_to(4))).is_some());
    let text = search(&tso, &riscv, up_to(2)).to_string();
    assert!(text.contains("left out, as a model refuses it: acquire, release"), "{text}");
}
