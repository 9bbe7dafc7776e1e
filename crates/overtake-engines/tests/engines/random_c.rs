//! Seeded random tests in C, with loops, pointers, locks and races. Every way to search one gives the same.

use crate::random_models::Dice;
use crate::support::*;
use overtake_engines::*;
use overtake_search::{Limits, Resources};

/// In a statement, `#` is a location, `$` a register, `%` a value and `@` a memory order.
const C11: [&str; 12] = [
    "atomic_store_explicit(#, %, @);",
    "atomic_store_explicit(#, %, @);",
    "$ = atomic_load_explicit(#, @);",
    "$ = atomic_load_explicit(#, @);",
    "$ = atomic_fetch_add_explicit(#, 1, @);",
    "atomic_thread_fence(@);",
    "*# = %;",
    "if ($) $ = *#;",
    "while (!atomic_load_explicit(#, @)) {}",
    "while (atomic_exchange_explicit(#, 1, @) == 1) { $ = *#; }",
    "atomic_store_explicit(z, x, @);",
    "p = atomic_load_explicit(z, @); if (p != 0 || $) $ = *p;",
];

const TAGGED: [&str; 12] = [
    "put(#, %);",
    "put_last(#, %);",
    "$ = get(#);",
    "$ = get_first(#);",
    "$ = swap_if(#, 0, %);",
    "wall();",
    "if ($ == 1) *# = %;",
    "enter(l); $ = *#; *# = %; leave(l);",
    "if (try_to_enter(l)) { put(#, %); leave(l); }",
    "while (!get_first(#)) { $ = *#; }",
    "put(z, x);",
    "p = get(z); if (p != 0 || $) $ = get(p);",
];

fn random_test(dice: &mut Dice, statements: &[&str]) -> String {
    let spell = |dice: &mut Dice, template: &str| -> String {
        let fill = |letter: char| match letter {
            '#' => dice.pick(&["x", "y"]).into(),
            '$' => dice.pick(&["a", "b"]).into(),
            '%' => dice.pick(&["1", "2", "a + 1"]).into(),
            '@' => format!("memory_order_{}", dice.pick(&["relaxed", "acquire", "release", "seq_cst"])),
            other => other.to_string(),
        };
        template.chars().map(fill).collect()
    };
    let thread = |dice: &mut Dice| {
        let templates: Vec<&str> = (0..=dice.below(3)).map(|_| dice.pick(statements)).collect();
        spell(dice, &format!("int a = 0; int b = 0; int *p = 0; {}", templates.join(" ")))
    };
    let threads: Vec<String> = (0..2 + dice.below(4) / 3).map(|_| thread(dice)).collect();
    let filter = dice.pick(&["", "", "filter (0:$=0 \\/ #=1)\n", "filter (~1:$=1)\n"]);
    let condition = dice.pick(&["exists (0:$=1 /\\ 1:$=0)", "exists (#=2 \\/ 1:$=1)", "forall (0:$=1:$)"]);
    c(&threads.iter().map(String::as_str).collect::<Vec<_>>(), &spell(dice, &format!("{filter}{condition}")))
}

/// The answer, unless the search is too large for a quick test.
fn check(model: &Model, text: &str, settings: Settings) -> Option<Answer> {
    let resources = &Resources::new(1 << 22).for_at_most(4_000);
    let answer = run(|_| model.check(&parse(text), &settings, Limits { resources, deadline: None }));
    Some(answer.unwrap_or_else(|error| panic!("{error}\n{text}")))
        .filter(|answer| !matches!(answer.status, Completion::Timeout | Completion::Memory))
}

fn compare(model: &Model, statements: &[&str]) {
    let mut compared = 0;
    for seed in 0..150 {
        let text = &random_test(&mut Dice::seeded_by(&seed), statements);
        let Some(whole) = check(model, text, Settings::default()) else { continue };
        let mut without = Reduction::ALL.to_vec();
        without.retain(|&reduction| reduction != Reduction::Passes);
        // The plain interpreter would try every order of the writes of every pass.
        let strategy = if text.contains("exchange") { Strategy::Ordered } else { Strategy::Literal };
        if let Some(plain) = check(model, text, Settings { without, ..with(strategy) }) {
            assert_eq!((summary(&whole), &whole.flags), (summary(&plain), &plain.flags), "{text}");
            compared += 1;
        }
        if let Some(verdict) = check(model, text, Settings { verdict: true, ..Settings::default() }) {
            let facts = |answer: &Answer| {
                (answer.observation(), answer.flags.clone(), answer.hangs(), answer.fault.is_some())
            };
            assert_eq!(facts(&whole), facts(&verdict), "{text}");
        }
        // With every pass kept, the search is cut at a bound, and so may find less.
        let every_pass =
            Settings { without: vec![Reduction::Passes], unroll: Some(2), ..Settings::default() };
        if let Some(unrolled) =
            check(model, text, every_pass).filter(|_| whole.status == Completion::Complete)
        {
            assert!(unrolled.states.iter().all(|state| whole.states.contains(state)), "{text}");
            assert!(unrolled.flags.iter().all(|flag| whole.flags.contains(flag)), "{text}");
            assert!(unrolled.fault.is_none() || whole.fault.is_some(), "{text}");
        }
    }
    assert!(compared > 100, "only {compared} were small enough");
}

#[test]
fn reductions_and_the_search_for_a_verdict_lose_nothing_in_rc11() {
    compare(&model("rc11"), &C11);
}

#[test]
fn nor_do_they_in_a_model_with_tags_and_locks() {
    compare(&tagged(), &TAGGED);
}
