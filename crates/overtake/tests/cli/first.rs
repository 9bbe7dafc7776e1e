//! `--first`.

use crate::scratch::{MP, SB, Scratch, endless};

/// Two small tests, and a ring whose verdict is known long before its last state.
fn scratch() -> Scratch {
    Scratch::with(&[
        ("t/mp.litmus", MP),
        ("ring.litmus", &endless().replace("EAX=7", "EAX=1")),
        ("t/sb.litmus", SB),
    ])
}

#[test]
fn a_search_ends_once_its_verdict_is_sometimes() {
    let scratch = scratch();
    let line = "check ring.litmus -m relaxed --first";
    let ran = scratch.run(&format!("{line} --format json")).exits(0);
    assert_eq!(
        [ran.each("status"), ran.each("observation"), ran.each("hangs")],
        [["settled"], ["Sometimes"], ["null"]]
    );
    scratch.run(line).exits(0).prints("can happen (Sometimes)").prints("no more were looked for");
    scratch.run(&format!("{line} --format junit")).exits(0).prints("errors=\"0\"");
    scratch.run(&format!("{line} --format herd")).exits(0).prints("Loop Ok");
    assert_eq!(scratch.run("check t/mp.litmus --first --format json").exits(0).each("status"), ["complete"]);
}

#[test]
fn it_goes_with_verdicts_but_never_passes_for_all_the_states() {
    let scratch = scratch();
    scratch.store("all.json", "check t --format json");
    scratch.write("kinds", "SB Allow\nMP Forbid\n");
    scratch.run("check t --first --expect kinds").exits(0).prints("Nothing differs");
    for option in ["--expect all.json", "--observed all.json", "--format baseline"] {
        scratch.run(&format!("check t --first {option}")).exits(2).tells("--first");
    }

    scratch.store("first.json", "check t --first --resume journal --format json");
    assert_eq!(scratch.run("merge first.json").exits(0).each("status"), ["complete", "settled"]);
    scratch.run("merge first.json --expect all.json").exits(3);
    assert_eq!(scratch.run("check t --resume journal --format json").each("status"), ["complete"; 2]);
}
