//! `check`: its text, models, options and limits.

use crate::scratch::{BROKEN, COUNTING, LITERALLY, MP, Ran, SB, Scratch, endless, fenced_sb};

#[test]
fn one_test_shows_its_states() {
    let ran = Scratch::with(&[("sb.litmus", SB)]).run("check sb.litmus").exits(0);
    let expected = r"SB  sb.litmus
exists (0:EAX=0 /\ 1:EAX=0)

* 0:EAX=0; 1:EAX=0;
  0:EAX=0; 1:EAX=1;
  0:EAX=1; 1:EAX=0;
  0:EAX=1; 1:EAX=1;

tso: can happen (Sometimes). It holds in 1 of 4 final states, marked *.
";
    assert_eq!((&*ran.out, &*ran.err), (expected, ""));
}

#[test]
fn a_batch_has_a_line_for_each_test_and_a_summary() {
    let ran = Scratch::with(&[("t/SB.litmus", SB), ("t/MP.litmus", MP)]).run("check t").exits(0);
    let expected = "\
MP                tso      cannot happen (Never)       3 states
SB                tso      can happen (Sometimes)      4 states

2 tests in tso: 1 can happen, 1 cannot happen.
";
    assert_eq!((&*ran.out, &*ran.err), (expected, ""));
}

#[test]
fn models_side_by_side_mark_where_they_differ() {
    let scratch = Scratch::with(&[("t/SB.litmus", SB), ("t/MP.litmus", MP)]);
    let marked = |ran: Ran| {
        ran.out.lines().filter(|line| line.ends_with("<- differ")).map(String::from).collect::<Vec<_>>()
    };
    let batch =
        marked(scratch.run("check t -m sc,tso").exits(0).prints("The models differ on 1 of 2 tests."));
    assert!(batch.len() == 1 && batch[0].starts_with("SB "), "{batch:?}");
    assert_eq!(
        marked(scratch.run("check t/SB.litmus -m sc,tso")),
        ["* 0:EAX=0; 1:EAX=0;  no   yes  <- differ"]
    );
    assert_eq!(scratch.run("check t -m sc,tso --format json").each("model"), ["sc", "tso", "sc", "tso"]);
}

#[test]
fn namesakes_are_both_kept_and_show_their_paths() {
    let scratch = Scratch::with(&[("t/a/SB.litmus", SB), ("t/b/SB.litmus", &fenced_sb())]);
    scratch.run("check t").prints("4 states  t/a/SB.litmus").prints("3 states  t/b/SB.litmus");
}

#[test]
fn colour_can_be_forced_and_no_color_wins() {
    let scratch = Scratch::with(&[("sb.litmus", SB)]);
    let with = |variables: &[&str]| {
        let mut command = scratch.command("check sb.litmus");
        command.envs(variables.iter().map(|name| (name, "1")));
        Ran::of(command, "")
    };
    with(&["CLICOLOR_FORCE"]).prints("\x1b[");
    with(&["CLICOLOR_FORCE", "NO_COLOR"]).never_prints("\x1b");
}

#[test]
fn a_printed_model_is_a_file_that_gives_the_same_states() {
    let scratch = Scratch::with(&[("sb.litmus", SB)]);
    scratch.store("mine.toml", "models tso");
    let ran = scratch.run("check sb.litmus -m tso,mine.toml --format json").exits(0);
    assert_eq!(ran.each("states")[0], ran.each("states")[1]);
    assert_ne!(ran.each("model")[0], ran.each("model")[1]);
    assert_eq!(ran.each("model_file"), ["null", "mine.toml"]);
}

#[test]
fn wrong_calls_say_why() {
    let scratch = Scratch::with(&[("sb.litmus", SB), ("bad.toml", "\n= 1\n")]);
    for (options, cause) in [
        ("-m relaxd", "did you mean `relaxed`?"),
        ("-m bad.toml", "bad.toml:2"),
        ("-m none.toml", "none.toml: error: no such file"),
        ("-m ppc.cat", "ppc.cat: error: no such file"),
        ("-m sc,sc", "given twice"),
        ("-m sc,tso --format herd", "holds one model"),
        ("-j 0", "--jobs"),
        ("--timeout 0", "above 0"),
        ("--memory 200", "the least is 1M"),
        ("--shard 0/3", "count from 1"),
        ("--shard 4/3", "count from 1"),
        ("--shard 1/2 --spread", "needs --format json"),
        ("--name MP", "no test has a name that fits"),
    ] {
        assert_eq!(scratch.run(&format!("check sb.litmus {options}")).exits(2).tells(cause).out, "");
    }
}

#[test]
fn output_depends_on_neither_threads_nor_strategy() {
    let scratch = Scratch::with_suite();
    scratch.write("suite/MP/broken.litmus", BROKEN);
    let run = |options| scratch.run(&format!("check suite -m relaxed --format json {options}")).exits(2);
    let one = run("-j 1");
    assert!(one.json().len() > 50);
    for options in ["-j 2", "-j 64"] {
        let many = run(options);
        assert_eq!((many.timeless(), many.err), (one.timeless(), one.err.clone()));
    }
    for options in ["--strategy partitioned", "--without commute,forget,eager"] {
        assert_eq!(run(options).each("states"), one.each("states"));
    }
}

#[test]
fn a_test_that_is_cut_short_claims_nothing_and_the_batch_goes_on() {
    let scratch = Scratch::with(&[("t/1.litmus", &endless()), ("t/2.litmus", MP)]);
    let ran = scratch.run(&format!("check t/1.litmus {LITERALLY} --timeout 0.05 --format json")).exits(3);
    assert_eq!((ran.each("status"), ran.each("observation")), (vec!["timeout".into()], vec!["null".into()]));
    let run =
        |format| scratch.run(&format!("check t -j 1 {LITERALLY} --memory 8M --format {format}")).exits(3);
    assert_eq!(run("json").each("status"), ["memory", "complete"]);
    let crowded =
        scratch.run(&format!("check t -j 2 {LITERALLY} --memory 8M --format json -v")).tells("again alone");
    assert_eq!(crowded.each("status"), ["memory", "complete"]);
    run("text").prints("undecided: out of memory").prints("1 cut short");
    run("herd").never_prints("Endless").prints("Test MP").tells("no block");
}

#[test]
fn a_bounded_test_keeps_its_states_and_has_a_block_only_if_its_verdict_is_sure() {
    let scratch = Scratch::with(&[("far.litmus", COUNTING), ("near.litmus", &COUNTING.replace("1000", "1"))]);
    let states = |bound| {
        let ran = scratch.run(&format!("check far.litmus --unroll {bound} --format json")).exits(3);
        assert_eq!((&*ran.each("status")[0], &*ran.each("observation")[0]), ("bounded", "null"));
        ran.json()[0]["states"].as_array().unwrap().len()
    };
    assert!(0 < states(2) && states(2) < states(4));
    assert_eq!(scratch.run("check far.litmus --format herd").exits(3).tells("no block").out, "");
    scratch
        .run("check near.litmus --format herd")
        .exits(3)
        .prints("\nLoop Ok\n")
        .prints("Counting Sometimes");
}

#[test]
fn a_fault_is_an_error_with_its_line() {
    let scratch =
        Scratch::with(&[("f.litmus", "PPC F\n{ 0:r2=5; }\n P0 ;\n lwz r1,0(r2) ;\nexists (0:r1=1)\n")]);
    let ran =
        scratch.run("check f.litmus --format json").exits(2).tells("f.litmus:4").tells("overtake explain");
    assert_eq!((&*ran.each("status")[0], &*ran.each("observation")[0]), ("error", "null"));
}

#[test]
fn the_lowest_exit_code_that_applies_is_given() {
    let scratch =
        Scratch::with(&[("t/sb.litmus", SB), ("t/loop.litmus", COUNTING), ("kinds", "SB Forbid\n")]);
    scratch.run("check t").exits(3);
    scratch.write("t/broken.litmus", BROKEN);
    scratch.run("check t").exits(2);
    scratch.run("check t --expect kinds").exits(1);
}

#[test]
fn logs_go_to_standard_error() {
    let scratch = Scratch::with(&[("sb.litmus", SB)]);
    let quiet = scratch.run("check sb.litmus").out;
    assert_eq!(scratch.run("check sb.litmus -v").tells("searched").out, quiet);
    let mut command = scratch.command("check sb.litmus");
    command.env("RUST_LOG", "overtake=info");
    assert_eq!(Ran::of(command, "").tells("searched").out, quiet);
}
