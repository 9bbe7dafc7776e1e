//! `explain`, `replay`, `step` and `fence`.

use crate::scratch::{BROKEN, COUNTING, MP, Ran, SB, Scratch};

fn scratch() -> Scratch {
    Scratch::with(&[("sb", SB), ("mp", MP), ("broken", BROKEN), ("counting", COUNTING)])
}

#[test]
fn a_verdict_is_no_error_in_any_format() {
    let scratch = scratch();
    scratch.run("explain sb").exits(0).prints("SB in tso: 0:EAX=0 /\\ 1:EAX=0 can happen.");
    scratch.run("explain sb --format dot").exits(0).prints("digraph");
    scratch.run("explain mp").exits(0).prints("cannot happen");
    scratch.run("explain mp --format json").exits(0).prints("\"reachable\": false").tells("tso itself");
    scratch.run("explain mp --format svg").exits(0).prints("<svg").tells("cannot happen");
}

#[test]
fn a_mistake_is_quoted() {
    let scratch = scratch();
    scratch.run("explain sb --outcome 5:EAX=1").exits(2).tells("--outcome:1:1: error");
    scratch.run("explain broken").exits(2).tells("broken:4");
    scratch.run("fence broken").exits(2).tells("broken:4");
    scratch.run("replay sb mp").exits(2).tells("mp:1:1: error: this is no witness");
}

#[test]
fn a_bound_on_loops_leaves_the_question_open() {
    let scratch = scratch();
    scratch.run("explain counting").exits(3).prints("not known").never_prints("cannot happen");
    scratch.run("explain counting --format json").exits(3).prints("\"reachable\": null");
    scratch.run("fence counting").exits(3).prints("no proof").never_prints("cannot happen");
}

#[test]
fn a_witness_carries_its_bound_and_its_model() {
    let scratch = scratch();
    scratch.store("long.json", "explain counting --outcome 1:r3=7 --unroll 8 --format json");
    scratch.run("replay counting long.json").exits(0).prints("1:r3=7;");

    scratch.store("mine.toml", "models pso");
    scratch.write("mine.toml", scratch.read("mine.toml").replace("\"pso\"", "\"mine\""));
    let witness = scratch.run("explain mp -m mine.toml --format json").exits(0).out;
    scratch.remove("mine.toml");
    Ran::of(scratch.command("replay mp -"), &witness).exits(0).prints("own model mine");
}

#[test]
fn the_mended_test_forbids_the_condition_and_refuses_the_witness() {
    let scratch = scratch();
    scratch.run("fence sb").exits(0).prints("P1, line 4: mfence after `MOV [y],$1`");
    scratch.store("sb.json", "explain sb --format json");
    scratch.store("mended", "fence sb --format litmus");
    assert_eq!(scratch.run("check mended --format json").each("observation"), ["Never"]);
    scratch.run("replay sb sb.json").exits(0).prints("Accepted");
    scratch.run("replay mended sb.json").exits(1).prints("Refused: step ");
}

#[test]
fn fence_says_when_it_has_nothing_to_add() {
    let scratch = scratch();
    scratch.run("fence mp").exits(0).prints("no barrier is needed");
    scratch.write("interleaved", SB.replace("=0", "=1"));
    scratch.run("fence interleaved").exits(0).prints("no set of barriers will do");
    assert_eq!(scratch.run("fence interleaved --format litmus").exits(1).tells("no set").out, "");
    scratch.write("bare", SB.replace("exists (0:EAX=0 /\\ 1:EAX=0)", "locations [0:EAX; 1:EAX;]"));
    scratch.run("fence bare").exits(2).tells("--sc");
    scratch.run("fence bare --sc").exits(0).prints("2 more barriers");
}

#[test]
fn step_takes_picks_and_undoes_them() {
    let scratch = scratch();
    let step = |line, picks| Ran::of(scratch.command(line), picks);
    step("step sb", "").exits(0).prints("Temporary store: empty").prints("*  2  issue  P1");
    step("step sb", "n n n n\nn n n n")
        .exits(0)
        .prints("Final state: 0:EAX=0; 1:EAX=0;\nThat is the outcome.");
    let undone = step("step sb", "1 2 u r q 9").exits(0).out;
    assert_eq!([undone.matches("Step 1:").count(), undone.matches("At the start").count()], [2, 2]);
    let many = "n ".repeat(99);
    step("step mp", &many).exits(2).prints("That is not the outcome.").tells("the run is over");
    step("step sb", "3").exits(2).tells("there is no step 3");
    step("step sb -m tso-twin.cat", "").exits(2).tells("no steps to pick");
    step("step -", SB).exits(2).tells("give the test as a file");
}
