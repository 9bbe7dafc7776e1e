//! The ladder of the paper's section 5.

use crate::support::*;
use overtake_engines::*;

fn ladder(text: &str, threads: usize) -> Vec<Count> {
    let rung = |rung| {
        on(threads, 1 << 30, |limits| {
            count(&parse(text), &model("relaxed"), rung, &Settings::default(), limits)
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
    let count =
        on(1, 1 << 20, |limits| count(&test, &model("relaxed"), Rung::Dag, &Settings::default(), limits))
            .unwrap();
    assert_eq!(count.status, Completion::Memory);
    assert!(count.size.configurations > 1000);
}
