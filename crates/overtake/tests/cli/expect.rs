//! `--expect`, `--observed` and `compare`.

use crate::scratch::{BROKEN, COUNTING, MP, SB, Scratch, fenced_sb, sample};

/// The tests in `t`, with their results as `base.json` and `base.log`.
fn with_baselines(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::with(files);
    scratch.store("base.json", "check t --format json");
    scratch.store("base.log", "check t --format herd");
    scratch
}

const PAIR: [(&str, &str); 2] = [("t/SB.litmus", SB), ("t/MP.litmus", MP)];

/// Sets the tests against both baselines, with `check` and with `compare`. Each must say all of `parts`.
#[track_caller]
fn all_say(scratch: &Scratch, code: i32, parts: &[&str]) {
    scratch.store("now.json", "check t --format json");
    for base in ["base.json", "base.log"] {
        for line in [format!("check t --expect {base}"), format!("compare {base} now.json")] {
            parts.iter().fold(scratch.run(&line).exits(code), |ran, part| ran.prints(part));
        }
    }
}

#[test]
fn the_same_results_pass_wherever_the_files_are() {
    let scratch = with_baselines(&PAIR);
    all_say(&scratch, 0, &[]);
    std::fs::rename(scratch.path("t"), scratch.path("moved")).unwrap();
    assert_eq!(
        scratch.run("check moved --expect base.json").exits(0).out,
        "2 tests in tso: 1 can happen, 1 cannot happen.\nNothing differs from what was expected.\n"
    );
}

#[test]
fn states_lost_and_gained_are_shown() {
    let scratch = with_baselines(&PAIR);
    scratch.write("t/SB.litmus", fenced_sb());
    all_say(&scratch, 1, &["was Sometimes, now Never", "lost   0:EAX=0; 1:EAX=0;", "1 changed"]);
    scratch.run("check t --expect base.json").never_prints("MP");
    scratch.run("check t --expect base.json --format herd").exits(1).tells("lost   0:EAX=0; 1:EAX=0;");
    scratch.run("compare now.json base.log").exits(1).prints("gained 0:EAX=0; 1:EAX=0;");
}

#[test]
fn a_change_of_states_counts_though_the_verdict_stays() {
    let scratch = with_baselines(&PAIR);
    scratch.write("t/MP.litmus", MP.replace("[x],$1", "[x],$2"));
    all_say(&scratch, 1, &["gained 1:EAX=1; 1:EBX=2;", "lost   1:EAX=1; 1:EBX=1;"]);
    scratch.write("t/MP.litmus", MP.replace("EBX", "ECX"));
    all_say(&scratch, 1, &["places were 1:EAX 1:EBX, now 1:EAX 1:ECX"]);
}

#[test]
fn tests_that_are_new_or_gone_differ() {
    let scratch = with_baselines(&PAIR);
    scratch.remove("t/MP.litmus");
    all_say(&scratch, 1, &["MP", "1 gone"]);
    scratch.write("t/other.litmus", MP.replace("X86 MP", "X86 Other"));
    all_say(&scratch, 1, &["Other", "1 new, 1 gone"]);
}

#[test]
fn what_a_run_leaves_out_on_purpose_is_not_gone() {
    let scratch = with_baselines(&PAIR);
    for tests in ["t/SB.litmus", "t --name SB", "t --exclude SB", "t --shard 1/2", "t --shard 2/2"] {
        scratch.run(&format!("check {tests} --expect base.json")).exits(0);
    }
}

#[test]
fn namesakes_are_told_apart_by_path() {
    let fenced = fenced_sb();
    let scratch = with_baselines(&[("t/a/SB.litmus", SB), ("t/b/SB.litmus", &fenced), ("t/c/SB.litmus", SB)]);
    all_say(&scratch, 0, &[]);
    scratch.write("t/b/SB.litmus", SB);
    all_say(&scratch, 1, &[]);
    scratch.write("t/a/SB.litmus", &fenced);
    scratch.write("t/d/SB.litmus", SB);
    scratch.run("check t --expect base.json").exits(1).prints("2 changed, 1 new").never_prints("t/c/");
}

#[test]
fn each_model_is_set_against_its_own_results() {
    let scratch = Scratch::with(&PAIR);
    scratch.store("both.json", "check t -m sc,tso --format json");
    scratch.store("sc.json", "check t -m sc --format json");
    for models in ["tso,sc", "sc", "tso"] {
        scratch.run(&format!("check t -m {models} --expect both.json")).exits(0);
    }
    scratch.run("check t -m sc,tso --expect sc.json").exits(1).prints("Not as expected: 2 new.");
    scratch.run("check t -m tso --expect sc.json").exits(1).prints("Not as expected: 1 changed.");
    scratch.run("compare both.json sc.json").exits(1).prints("2 the same, 2 gone");
}

#[test]
fn a_result_that_could_not_be_had_has_lost_no_state() {
    let scratch = with_baselines(&PAIR);
    scratch.write("t/SB.litmus", "");
    scratch.write("t/MP.litmus", BROKEN);
    scratch.run("check t --expect base.json").exits(2).never_prints("lost").never_prints("gone");
    scratch.write("now.json", scratch.run("check t --format json").out);
    scratch.run("compare base.json now.json").exits(1).prints("status was complete, now error");
    scratch.run("compare now.json base.json").exits(1).prints("status was error, now complete");
}

#[test]
fn a_kinds_file_is_about_verdicts() {
    let scratch = Scratch::with(&[PAIR[0], PAIR[1], ("loop.litmus", COUNTING)]);
    for (kinds, code, words) in [
        ("SB Allow\nMP Forbid\n", 0, "Nothing differs"),
        ("SB Allow\n", 0, "Nothing differs"),
        ("SB Forbid\n", 1, "expected Forbid, but it can happen"),
        ("MP Allow\n", 1, "expected Allow, but it cannot happen"),
        ("SB Require\n", 1, "expected Require"),
        ("SB Allow\nLB Allow\n", 1, "1 gone"),
    ] {
        scratch.write("kinds", kinds);
        scratch.run("check t --expect kinds").exits(code).prints(words);
    }
    scratch.write("kinds", "Counting Forbid\n");
    scratch.run("check loop.litmus --expect kinds").exits(3);
    scratch.write("kinds", "SB Allow\nMP Frobid\n");
    scratch.run("check t --expect kinds").exits(2).tells("kinds:2:");
}

#[test]
fn observed_states_are_compared_on_the_places_that_both_have() {
    let block = "Test SB Allowed\nHistogram (2 states)\n600 *>0:EAX=0; 1:EAX=0; x=1;\n\
                 9 :>0:EAX=1; 1:EAX=0; x=1;\nOk\nHash=0\n\n";
    let scratch = Scratch::with(&[PAIR[0], PAIR[1], ("hardware.log", &block.repeat(2))]);
    scratch
        .run("check t --observed hardware.log")
        .exits(0)
        .prints("Every observed state is allowed, in 1 test.");
    let ran = scratch.run("check t -m sc --observed hardware.log").exits(1);
    ran.prints("forbidden, but seen 1,200 times: 0:EAX=0; 1:EAX=0; [x]=1;").never_prints("0:EAX=1");
    scratch.run("check t/MP.litmus --observed hardware.log").exits(2).tells("has none of these tests");
}

#[test]
fn compare_shows_a_large_change_of_size_and_still_passes() {
    let sized = |sizes: [u64; 2]| {
        let mut lines = String::new();
        for (line, size) in sample("results-1.json").lines().zip(sizes) {
            let mut result: serde_json::Value = serde_json::from_str(line).unwrap();
            result["configurations"] = size.into();
            lines += &format!("{result}\n");
        }
        lines
    };
    let scratch = Scratch::with(&[("a.json", &sized([1000, 1000])), ("b.json", &sized([1100, 9000]))]);
    scratch.run("compare a.json b.json").exits(0).prints("9,000      x9.0  SB").never_prints("MP");
}
