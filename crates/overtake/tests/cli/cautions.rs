//! Verdicts that are true and would mislead: warnings, hangs and `--strict`.

use crate::scratch::{SB, Scratch};
use serde_json::json;

/// Each thread sets its own flag, and waits for ever unless it has seen the other's. In `sc` one of them has.
const LOST_WAKEUP: &str = "X86 Wake
{ }
 P0          | P1           ;
 MOV [x],$1  | MOV [y],$1   ;
 MOV EAX,[y] | MOV EAX,[x]  ;
 CMP EAX,$0  | CMP EAX,$0   ;
 JNE Awake   | JE Done      ;
 Sleep:      | MOV [go],$1  ;
 MOV EBX,[go]| Done:        ;
 CMP EBX,$0  |              ;
 JE Sleep    |              ;
 Awake:      |              ;
exists (0:EAX=0 /\\ 1:EAX=0)
";

fn scratch() -> Scratch {
    let misspelt = SB.replace("1:EAX=0", "z=1");
    Scratch::with(&[("t/misspelt.litmus", &misspelt), ("t/sb.litmus", SB), ("t/wake.litmus", LOST_WAKEUP)])
}

#[test]
fn warnings_and_hangs_are_in_every_format_and_change_no_exit_code() {
    let scratch = scratch();
    let ran = scratch.run("check t --format json").exits(0).tells("t/misspelt.litmus:6: warning: ");
    assert_eq!(ran.each("hangs"), ["false", "false", "true"]);
    assert_eq!(
        ran.json().iter().map(|line| line.get("warnings").is_some()).collect::<Vec<_>>(),
        [true, false, false]
    );
    scratch.write("all.json", ran.tells("some run hangs").out);

    scratch
        .run("check t")
        .exits(0)
        .prints("can hang")
        .prints("warning: ")
        .prints("1 can hang, 1 with a warning");
    scratch.run("check t/wake.litmus").exits(0).prints("in the loop at line").prints("explain --hang");
    scratch.run("check t --format junit").exits(0).prints("failures=\"0\"").prints("<system-err>");
    scratch.run("report all.json -o r.html").exits(0);
    assert!(
        ["\"hangs\":true", "\"warnings\":[\"line 6"].iter().all(|part| scratch.read("r.html").contains(part))
    );
}

#[test]
fn either_one_fails_a_strict_run() {
    let scratch = scratch();
    for (tests, code) in
        [("t/misspelt.litmus", 1), ("t/wake.litmus", 1), ("t/wake.litmus -m sc", 0), ("t/sb.litmus", 0)]
    {
        scratch.run(&format!("check {tests} --strict")).exits(code);
    }
    scratch
        .run("check t --strict --format junit")
        .exits(1)
        .prints("failures=\"2\"")
        .tells("Failed by --strict");
}

#[test]
fn they_come_through_journals_and_shards() {
    let scratch = scratch();
    scratch.write("t/empty.litmus", SB.replace("exists", "filter (x=2)\nexists"));
    let cautions = |line: &str| -> Vec<_> {
        let results = scratch.run(&format!("{line} --strict --format json")).exits(1).json();
        results
            .iter()
            .map(|result| json!([result["hangs"], result["hang_line"], result["warnings"].is_array()]))
            .collect()
    };
    let whole = cautions("check t --resume journal");
    assert_eq!(cautions("check t --resume journal"), whole);
    for spread in ["", "--spread"] {
        for shard in 1..=3 {
            scratch.store(
                &format!("{shard}.json"),
                &format!("check t --shard {shard}/3 {spread} --format json"),
            );
        }
        assert_eq!(cautions("merge 1.json 2.json 3.json"), whole);
    }
}

#[test]
fn a_baseline_notices_a_new_hang_even_if_the_states_stay() {
    let scratch = scratch();
    scratch.run("check t/wake.litmus -m sc --expect base --accept").exits(0);
    scratch.store("log", "check t/wake.litmus -m sc --format herd");
    let ran = scratch.run("check t/wake.litmus -m tso --expect base").exits(1);
    ran.prints("now hangs").never_prints("gained");
    // A log does not say whether a run hangs.
    scratch.run("check t/wake.litmus -m tso --expect log").exits(0);
}
