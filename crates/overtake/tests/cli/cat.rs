//! `-m FILE.cat`, in every command.

use crate::resume::recalled;
use crate::scratch::{COUNTING, MP, Ran, SB, Scratch};

const MINE: &str = "\"Mine\"\ninclude \"cos.cat\"\ninclude \"kept.cat\"\nacyclic kept | rfe | co | fr\n\
                    flag ~acyclic po | rf | co | fr as weak\n";
const KEPT: &str = "let kept = if \"strong\" then po else po \\ W * R\n";

fn scratch() -> Scratch {
    Scratch::with(&[("t/SB.litmus", SB), ("t/MP.litmus", MP), ("mine.cat", MINE), ("lib/kept.cat", KEPT)])
}

#[test]
fn files_are_found_by_a_flag_or_by_herdlib_and_variants_are_set() {
    let scratch = scratch();
    scratch.run("check t -m mine.cat").exits(2).tells("mine.cat:3:9: error: cannot find `kept.cat`");
    scratch.run("check t -m mine.cat -I nowhere").exits(2).tells("nowhere: error: no such folder");
    let verdicts = |ran: Ran| ran.exits(0).each("observation");
    assert_eq!(verdicts(scratch.run("check t -m mine.cat -I lib --format json")), ["Never", "Sometimes"]);
    assert_eq!(
        verdicts(scratch.run("check t -m mine.cat -I lib --variant strong --format json")),
        ["Never"; 2]
    );
    scratch.write("lib/other.cat", MINE);
    let mut command = scratch.command("check t -m other.cat --format json");
    command.env("HERDLIB", "lib");
    assert_eq!(verdicts(Ran::of(command, "")), ["Never", "Sometimes"]);
}

#[test]
fn a_file_with_no_statement_gets_a_warning() {
    let scratch = scratch();
    scratch.write("blank.cat", "\"Blank\"\n(* to do *)\n");
    scratch.run("check t -m blank.cat").exits(0).tells("forbids nothing");
    scratch.run("check t -m blank.cat --strict").exits(1);
    scratch.run("check t -m mine.cat -I lib --strict").exits(0);
}

#[test]
fn a_cfg_file_keeps_its_bound_however_it_is_given() {
    let conf = |bound| format!("model power-twin.cat\nunroll {bound}\n");
    let scratch = Scratch::with(&[("t.litmus", COUNTING), ("one.cfg", &conf(1)), ("five.cfg", &conf(5))]);
    let states =
        |flags| scratch.run(&format!("check t.litmus {flags} --format json")).exits(3).each("states");
    let [one, five] = ["-m power-twin.cat --unroll 1", "-m power-twin.cat --unroll 5"].map(states);
    assert_ne!(one, five);
    assert_eq!(["-m five.cfg", "--conf five.cfg"].map(states), [five.clone(), five]);
    assert_eq!(states("-m five.cfg --unroll 1"), one);
    scratch.run("check t.litmus -m one.cfg,five.cfg").exits(2).tells("give --unroll");
}

#[test]
fn flags_are_in_the_results_and_survive_shares() {
    let scratch = scratch();
    let check = |more: &str| scratch.run(&format!("check t -m mine.cat -I lib {more}")).exits(0);
    assert_eq!(check("--format json").each("flags"), ["null", "[\"weak\"]"]);
    check("").prints("mine.cat raises the flag `weak`");
    scratch.write("log", check("--format herd").prints("Negative: 3\nFlag weak\nCondition").out);
    check("--expect log");
    for share in 1..=3 {
        scratch
            .write(&format!("{share}.json"), check(&format!("--format json --shard {share}/3 --spread")).out);
    }
    assert_eq!(
        scratch.run("merge 1.json 2.json 3.json --format json").exits(0).each("flags"),
        ["null", "[\"weak\"]"]
    );
}

#[test]
fn an_edit_to_an_included_file_is_an_edit_to_the_model() {
    let scratch = scratch();
    let check = |more: &str| scratch.run(&format!("check t -m mine.cat -I lib --format json {more}"));
    let resume = |more: &str| check(&format!("--resume journal -vv {more}")).exits(0);
    let before = resume("");
    scratch.write("base.json", &before.out);
    assert_eq!((recalled(&resume("")), recalled(&resume("--variant strong"))), (2, 0));
    scratch.write("lib/kept.cat", "let kept = po");
    let after = resume("");
    assert_eq!(recalled(&after), 0);
    assert_ne!(after.each("model_digest"), before.each("model_digest"));
    scratch.run("check t -m mine.cat -I lib --expect base.json").exits(1).prints("SB");
}

#[test]
fn a_witness_needs_no_file_of_its_model() {
    let scratch = scratch();
    scratch.run("explain t/SB.litmus -m mine.cat -I lib").exits(0).prints("It needs a cycle").prints("-fr->");
    scratch.run("explain t/SB.litmus -m mine.cat -I lib --format svg").exits(0).prints("<svg");
    scratch.run("explain t/SB.litmus -m mine.cat -I lib --variant strong").exits(0).prints("cannot happen");
    scratch.store("witness.json", "explain t/SB.litmus -m mine.cat -I lib --format json");
    scratch.remove("mine.cat");
    scratch.remove("lib/kept.cat");
    scratch.run("replay t/SB.litmus witness.json").exits(0);
    scratch.write("witness.json", scratch.read("witness.json").replace("acyclic kept", "acyclic po"));
    scratch
        .run("replay t/SB.litmus witness.json")
        .exits(1)
        .prints("the model forbids this execution, on line 4");
}

#[test]
fn count_fence_and_report_take_the_model() {
    let scratch = scratch();
    let counts = scratch.run("count t/SB.litmus -m mine.cat -I lib --format json").exits(0);
    assert_eq!(counts.each("finals"), ["4"; 2]);
    scratch.store("fenced.litmus", "fence t/SB.litmus -m mine.cat -I lib --format litmus");
    scratch.run("check fenced.litmus -m tso").exits(0).prints("cannot happen");
    scratch.store("results.json", "check t -m mine.cat -I lib --format json");
    let report = scratch.run("report results.json -o report.html").exits(0);
    assert!(!report.err.contains("no witness") && scratch.read("report.html").contains("It needs a cycle"));
}

#[test]
fn bounds_and_time_limits_cut_a_search_short() {
    let writes =
        format!("X86 Many\n{{ }}\nP0 | P1 ;\n{}exists (x=1)\n", "MOV [x],$1 | MOV [x],$2 ;\n".repeat(12));
    // Only a whole order shows that this fails, and there are 23! of them.
    let hard = "include \"cos.cat\"\n~empty co & co^-1";
    let scratch = Scratch::with(&[("loop.litmus", COUNTING), ("many.litmus", &writes), ("hard.cat", hard)]);
    assert_eq!(
        scratch.run("check loop.litmus -m power-twin.cat --format json").exits(3).each("status"),
        ["bounded"]
    );
    let late = scratch.run("check many.litmus -m hard.cat --timeout 0.2 --format json").exits(3);
    assert_eq!([late.each("status"), late.each("observation")], [["timeout"], ["null"]]);
}
