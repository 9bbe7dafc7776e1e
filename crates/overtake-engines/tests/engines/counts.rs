//! The ladder of the paper's section 5.

use crate::random::{self, Features};
use crate::support::*;
use overtake_engines::*;
use std::cell::Cell;

fn ladder(text: &str, threads: usize) -> Vec<Count> {
    let rung = |rung: Rung| {
        on(threads, 1 << 30, |limits| {
            model("relaxed").count(&parse(text), rung.name(), &Settings::default(), limits)
        })
    };
    Rung::ALL.map(|name| rung(name).unwrap()).into()
}

#[test]
fn the_counts_are_exact_on_any_number_of_threads() {
    let programs = [
        (
            ["p := tt; r0 := !q", "q := tt; r1 := !p"],
            ["224928495429895", "21839", "13503", "7271", "1793", "7040"],
            20,
        ),
        (["p := tt", "r0 := !p; r1 := !p"], ["1451195358", "1752", "1216", "432", "182", "323"], 5),
    ];
    for (code, expected, partitions) in programs {
        for threads in [1, 4] {
            let counts = ladder(&ml("", &code, "exists (r0 = ff)"), threads);
            assert_eq!(
                counts[..6].iter().map(|count| count.configurations.to_string()).collect::<Vec<_>>(),
                expected
            );
            assert_eq!(counts[5].size.partitions, partitions);
            assert!(counts.iter().all(|count| count.finals == 4 && count.note.is_none()));
        }
    }
}

#[test]
fn counts_of_machine_code_stay_as_released() {
    let dag = |text: String| {
        let count =
            run(|limits| model("sc").count(&parse(&text), Rung::Dag.name(), &Settings::default(), limits));
        count.unwrap().configurations.to_string()
    };
    assert_eq!(dag(machine("X86_64", "", &["incl (x)"; 2], "exists (x=1)")), "378");
    let increment = "lwarx r1,r0,%x; addi r1,r1,1; stwcx. r1,r0,%x";
    assert_eq!(dag(ppc(&[increment; 2], "exists (x=1)")), "205");
}

#[test]
fn terms_are_equal_up_to_renaming() {
    let dag = |code| ladder(&ml("", &[code, "p := tt"], ""), 1).swap_remove(1).configurations;
    let same_names = dag("if !p then (fun x -> q := x) 1 else (fun x -> q := x) 1");
    assert_eq!(dag("if !p then (fun x -> q := x) 1 else (fun y -> q := y) 1"), same_names);
    assert!(dag("if !p then (fun x -> q := x) 1 else (fun y -> q := 1) 1") > same_names);
}

#[test]
fn the_shortcut_is_left_out_where_a_thread_can_wait() {
    let counts = ladder(&ml("", &["if !p then q := tt", "p := tt"], ""), 1);
    assert_eq!(counts[4].configurations, counts[3].configurations);
    assert!(counts[4..6].iter().all(|count| count.note.as_ref().unwrap().contains("left out")));
}

#[test]
fn a_rung_that_runs_out_of_memory_says_so() {
    let test = parse(&ml("", &["p := tt; r0 := !q; r2 := !p", "q := tt; r1 := !p; r3 := !q"], ""));
    let count = on(1, 1 << 20, |limits| model("relaxed").count(&test, Rung::Dag.name(), &visiting(), limits))
        .unwrap();
    assert_eq!(count.status, Completion::Memory);
    assert!(count.size.configurations > 1000);
}

fn visiting() -> Settings {
    Settings { visits_all: true, ..Settings::default() }
}

/// Holds the count by skeletons to the one that visits. Tells whether it visited less, or gives `None` if
/// the test is too large to be quick.
#[track_caller]
fn skeletons_agree(text: &str, model_name: &str) -> Option<bool> {
    let (test, model) = (parse(text), model(model_name));
    let dag = |budget, settings| {
        on(1, budget, |limits| model.count(&test, Rung::Dag.name(), &settings, limits)).unwrap()
    };
    let counted = dag(2 << 20, Settings::default());
    if counted.status == Completion::Memory || counted.configurations > 60_000u32.into() {
        return None;
    }
    let visited = dag(1 << 30, visiting());
    let figures = |count: &Count| {
        let Count { status, configurations, transitions, finals, note, size } = count.clone();
        (status, configurations, transitions, finals, note, size.largest)
    };
    assert_eq!(figures(&counted), figures(&visited), "in {model_name}\n{text}");
    Some(counted.size.configurations < visited.size.configurations)
}

/// Checks random programs, of which at least half must be small enough to compare, and have a write to widen.
fn check_random_programs(program: impl Fn(&random::Draws, &str) -> String) {
    let (tried, compared) = (Cell::new(0), Cell::new(0));
    random::for_all(120, 3, 3, |draws, model| {
        tried.set(tried.get() + 1);
        compared
            .set(compared.get() + u32::from(skeletons_agree(&program(draws, model), model) == Some(true)));
    });
    assert!(2 * compared.get() >= tried.get(), "{compared:?} of {tried:?}");
}

#[test]
fn skeletons_give_the_visiting_count_of_random_machine_code() {
    check_random_programs(|draws, _| random::ppc(draws));
}

#[test]
fn skeletons_give_the_visiting_count_of_random_ml() {
    check_random_programs(|draws, model| random::calculus(draws, model, Features::All));
}

#[test]
fn skeletons_give_the_visiting_count_with_updates_and_faults() {
    let swaps = ["movl $1,(x); movl $2,%eax; xchgl %eax,(y)", "movl $1,(y); lock incl (x); movl (y),%ebx"];
    let bad_address = ["stw %one,0(%x); lwz r1,0(%x); lwz r2,0(r1)", "stw %two,0(%x); stw %one,0(%two)"];
    for model in ["tso", "relaxed"] {
        assert_eq!(skeletons_agree(&machine("X86_64", "", &swaps, ""), model), Some(true));
        assert_eq!(skeletons_agree(&ppc(&bad_address, ""), model), Some(true));
    }
}

#[test]
fn configurations_are_visited_where_no_product_holds() {
    let readers = ppc(&["stw %one,0(%x)", "lwz r1,0(%x)", "lwz r1,0(%x)", "lwz r1,0(%x)"], "");
    assert_eq!(skeletons_agree(&readers, "keep = []\ngrain = [[0, 1, 2], [0, 1, 3]]"), Some(false));
    assert_eq!(skeletons_agree(&readers, "keep = []\ngrain = [[0, 1, 2], [0, 1, 3], [0, 1]]"), Some(true));

    let many_threads = format!("{} p := tt", "join (spawn ()); ".repeat(12));
    assert_eq!(skeletons_agree(&ml("", &[&many_threads], ""), "tso"), Some(false));
}

#[test]
fn a_count_by_skeletons_may_pass_every_type_of_integer() {
    // The store holds the writes from the oldest that is pending to the last that was issued, and each has
    // two visibilities: none, and its thread.
    let test = parse(&machine("PPC", "0:r1=1; 0:r2=x;", &[&["stw r1,0(r2)"; 140].join(";")], ""));
    let counted =
        run(|limits| model("relaxed").count(&test, Rung::Dag.name(), &Settings::default(), limits)).unwrap();
    let two = overtake_search::BigUint::from(2u8);
    let expected = (0..=140).map(|pending| two.pow(pending) * (141 - pending)).sum();
    assert_eq!(counted.configurations, expected);
}
