//! `overtake distinguish`

use crate::scratch::Scratch;

const SC: &str = "include \"cos.cat\"\nacyclic po | rf | co | fr\n";

#[test]
fn a_difference_is_a_test_that_check_confirms() {
    let scratch = Scratch::with(&[]);
    let ran = scratch.run("distinguish pso rmo").exits(1);
    ran.prints("a test with 3 accesses").prints("rmo allows this final state, and pso forbids it");
    scratch.write("t.litmus", scratch.run("distinguish pso rmo --format litmus").exits(1).out);
    assert_eq!(
        scratch.run("check t.litmus -m pso,rmo --format json").each("observation"),
        ["Never", "Sometimes"]
    );
}

#[test]
fn none_says_what_was_searched() {
    let scratch = Scratch::with(&[]);
    let ran = scratch.run("distinguish sc tso --up-to 3 --arch X86_64").exits(0);
    ran.prints("None: sc and tso agree on the X86_64 tests with up to 3 accesses")
        .prints("mfence")
        .prints("swaps");
    assert_eq!(scratch.run("distinguish sc tso --up-to 3 --format litmus").exits(0).tells("None:").out, "");
}

#[test]
fn the_test_does_not_depend_on_the_number_of_threads() {
    let scratch = Scratch::with(&[("sc.cat", SC)]);
    let [one, many] =
        [1, 4].map(|jobs| scratch.run(&format!("distinguish sc.cat power -j {jobs}")).exits(1).out);
    assert_eq!(one, many);
}

#[test]
fn a_search_that_is_cut_short_does_not_say_none() {
    let ran = Scratch::with(&[]).run("distinguish power power --up-to 8 --timeout 0.2").exits(3);
    ran.prints("Undecided: the search ran out of time").never_prints("None");
}

#[test]
fn wrong_calls_are_refused() {
    let scratch = Scratch::with(&[("asserts.cat", "assert empty rfe")]);
    scratch.run("distinguish sc").exits(2);
    scratch.run("distinguish sc tso --up-to 9").exits(2).tells("1..=8");
    scratch.run("distinguish sc tos").exits(2).tells("did you mean `tso`?");
    scratch.run("distinguish sc asserts.cat").exits(2).tells("a test that asserts.cat cannot run");
}
