//! Work that outgrows the memory, in each phase of a run. Under `ulimit`, a phase that did not stop would abort.

use crate::scratch::{Ran, SB, Scratch};
use std::process::Command;

fn run_under(limit: &str, scratch: &Scratch, line: &str) -> Ran {
    let mut command = Command::new("sh");
    let line = format!("ulimit {limit} && exec \"$0\" {line}");
    command.args(["-c", &line, env!("CARGO_BIN_EXE_overtake")]).current_dir(scratch.path(""));
    Ran::of(command, "")
}

/// A PowerPC test whose `threads` all run the lines of `code`, with `r2` pointing to `x`. It observes each `r4`.
fn alike(threads: usize, code: &[String]) -> String {
    let row =
        |cell: &dyn Fn(usize) -> String, gap: &str| (0..threads).map(cell).collect::<Vec<_>>().join(gap);
    let init = row(&|thread| format!("{thread}:r2=x;"), " ");
    let names = row(&|thread| format!("P{thread}"), " | ");
    let rows: String = code.iter().map(|line| row(&|_| line.clone(), " | ") + " ;\n").collect();
    let condition = row(&|thread| format!("{thread}:r4=0"), r" /\ ");
    format!("PPC Alike\n{{ {init} }}\n{names} ;\n{rows}exists ({condition})\n")
}

fn lines(code: &str) -> Vec<String> {
    code.split("; ").map(String::from).collect()
}

#[test]
fn a_ulimit_cuts_one_search_short_and_not_the_batch() {
    let scratch = Scratch::with(&[("t/1.litmus", SB)]);
    let registers: String = (0..9).map(|thread| format!("{thread}:r2;")).collect();
    let contend = scratch.run("generate contend-9").exits(0).out;
    scratch.write("t/0.litmus", contend.replace("exists", &format!("locations [{registers}]\nexists")));
    for limit in ["-v 200000", "-d 60000"] {
        let ran = run_under(limit, &scratch, "check t -j 16 --format json");
        assert_eq!(ran.exits(3).each("status"), ["memory", "complete"]);
    }
}

#[test]
fn the_orders_of_many_peers_stop_at_the_budget() {
    let counters = alike(11, &lines("L:; lwarx r4,0,r2; addi r5,r4,1; stwcx. r5,0,r2; bne L"));
    let scratch = Scratch::with(&[("t.litmus", &counters)]);
    let ran = run_under("-v 300000", &scratch, "check t.litmus -j 1 --memory 20M --format json");
    assert_eq!(ran.exits(3).each("status"), ["memory"]);
}

#[test]
fn the_paths_of_many_branches_stop_at_the_budget() {
    let branch =
        |number| lines(&format!("lwz r4,0(r2); cmpwi r4,0; beq L{number}; stw r4,0(r2); L{number}:"));
    let branches = alike(2, &(0..40).flat_map(branch).collect::<Vec<_>>());
    let scratch = Scratch::with(&[("t.litmus", &branches)]);
    let ran =
        run_under("-v 300000", &scratch, "check t.litmus -j 1 --memory 20M -m sc-twin.cat --format json");
    assert_eq!(ran.exits(3).each("status"), ["memory"]);
}

#[test]
fn the_steps_of_one_configuration_stop_at_the_budget() {
    let write_and_read = |value| lines(&format!("li r1,{value}; stw r1,0(r2); lwz r3,0(r2); add r4,r4,r3"));
    let scratch = Scratch::with(&[("t", &alike(2, &(0..60).flat_map(write_and_read).collect::<Vec<_>>()))]);
    let run =
        |line: &str| run_under("-v 300000", &scratch, &format!("{line} t -m relaxed -j 1 --memory 20M"));
    assert_eq!(run("check --format json").exits(3).each("status"), ["memory"]);
    run("explain").exits(3).prints("out of memory");
}

#[test]
fn threads_that_run_long_on_their_own_stop_at_the_budget() {
    let counters = alike(32, &lines("lwz r4,0(r2); li r1,0; L:; addi r1,r1,1; cmpwi r1,30000; bne L"));
    let scratch = Scratch::with(&[("t", &counters)]);
    let line = "check t -m relaxed --strategy literal -j 1 --memory 20M --format json";
    assert_eq!(run_under("-v 300000", &scratch, line).exits(3).each("status"), ["memory"]);
}

#[test]
fn a_replay_that_is_cut_short_neither_accepts_nor_refuses() {
    let scratch = Scratch::with(&[("sb", SB)]);
    for model in ["tso", "tso-twin.cat"] {
        scratch.store("sb.json", &format!("explain sb -m {model} --format json"));
        scratch.run("replay sb sb.json --timeout 1000 --memory 20M").exits(0).prints("Accepted");
        scratch
            .run("replay sb sb.json --timeout 0.000000001")
            .exits(3)
            .prints("Not decided: the search ran out of time");
    }
}

#[test]
fn a_step_that_meets_a_limit_is_cut_short_and_no_error() {
    let long = alike(2, &lines("li r1,0; L:; addi r1,r1,1; cmpwi r1,100; bne L; lwz r4,0(r2)"));
    let scratch = Scratch::with(&[("t", &long)]);
    scratch.run("step t --timeout 0.000000001").exits(3).tells("ran out of time");
    scratch.run("step t -m sc-twin.cat").exits(2);
}

#[test]
fn a_search_that_outgrows_the_budget_is_split_and_stays_exact() {
    let scratch = Scratch::with(&[]);
    scratch.store("t.litmus", "generate contend-5");
    let check = |more: &str| {
        scratch.run(&format!("check t.litmus -m sc-twin.cat -j 1 --format json {more}")).exits(0)
    };
    assert_eq!(check("--memory 16M").each("states"), check("").each("states"));
}
