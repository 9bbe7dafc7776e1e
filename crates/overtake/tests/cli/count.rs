//! `count`

use crate::scratch::{BROKEN, SB, Scratch, endless};

const PAPER_SB: &str = r"ML SB
{ p = ff; q = ff; }
P0 { p := tt; r0 := !q }
P1 { q := tt; r1 := !p }
exists (r0 = ff /\ r1 = ff)
";

#[test]
fn the_ladder_has_the_figures_of_store_buffering() {
    let scratch = Scratch::with(&[("sb.litmus", PAPER_SB)]);
    let ran = scratch.run("count sb.litmus --format json").exits(0);
    assert_eq!(
        ran.each("strategy"),
        ["tree", "dag", "refined", "registers", "threads-first", "partitioned", "ordered"]
    );
    assert_eq!(
        ran.each("configurations")[..6],
        ["224928495429895", "21839", "13503", "7271", "1793", "7040"]
    );
    assert_eq!((&*ran.each("partitions")[5], &*ran.each("finals")[1]), ("20", "4"));
    scratch.run("count sb.litmus --strategy tree").prints("SB in relaxed").prints(" 224,928,495,429,895 ");
}

#[test]
fn power_has_only_the_last_two_rungs() {
    let scratch = Scratch::with_suite();
    let ran = scratch.run("count suite/SB/SB.litmus --format json").exits(0);
    assert_eq!(ran.each("strategy"), ["partitioned", "ordered"]);
    scratch.run("count suite/SB/SB.litmus --strategy dag").exits(2).tells("power");
}

#[test]
fn csv_keeps_names_as_text_and_an_unread_file_has_one_row() {
    let scratch = Scratch::with(&[("t/a,\"b.litmus", &SB.replace("X86 SB", "X86 -1+1")), ("t/b.litmus", "")]);
    let out = scratch.run("count t --strategy dag,ordered --format csv").exits(2).tells("t/b.litmus:1").out;
    let starts = [
        "name,path,model,strategy,status,configurations,",
        "'-1+1,\"t/a,\"\"b.litmus\",tso,dag,complete,",
        "'-1+1,\"t/a,\"\"b.litmus\",tso,ordered,complete,",
        "b,t/b.litmus,,,error,",
    ];
    assert_eq!(out.lines().count(), starts.len());
    assert!(out.lines().zip(starts).all(|(line, start)| line.starts_with(start)), "{out}");
}

#[test]
fn an_error_that_every_rung_meets_is_told_once() {
    let ran = Scratch::with(&[("b.litmus", BROKEN)]).run("count b.litmus").exits(2);
    assert_eq!(ran.err.matches("b.litmus:4").count(), 1);
}

#[test]
fn a_rung_that_hits_a_limit_gives_a_lower_bound() {
    let scratch = Scratch::with(&[("e.litmus", &endless())]);
    scratch.run("count e.litmus --strategy dag --timeout 0.05").exits(3).prints(">=").prints("lower bounds");
}
