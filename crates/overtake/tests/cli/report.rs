//! The data that `report` puts in its page. `scripts/test-report.py` tests the page itself.

use crate::scratch::{BROKEN, MP, SB, Scratch, fenced_sb};
use serde_json::{Value, json};

fn scratch() -> Scratch {
    Scratch::with(&[("t/mp.litmus", MP), ("t/sb.litmus", SB)])
}

fn data(scratch: &Scratch) -> Value {
    let page = scratch.read("r.html");
    let (_, rest) = page.split_once("type=\"application/json\">").unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

fn report(scratch: &Scratch, words: &str) -> Value {
    scratch.run(&format!("report {words} -o r.html")).exits(0);
    data(scratch)
}

fn each(data: &Value, pointer: &str) -> Value {
    data["tests"].as_array().unwrap().iter().map(|test| test.pointer(pointer).cloned()).collect()
}

#[test]
fn differences_come_first_and_get_the_first_witnesses() {
    let scratch = scratch();
    scratch.store("all.json", "check t -m tso,pso --format json");
    let data = report(&scratch, "all.json --witnesses 1");
    assert_eq!(data["runs"], json!(["tso", "pso"]));
    assert_eq!(each(&data, "/difference"), json!(["verdict", "same"]));
    assert_eq!(each(&data, "/source"), json!([MP, SB]));
    assert_eq!(each(&data, "/results/1/witness/ending"), json!(["Final state: 1:EAX=1; 1:EBX=0;", null]));
    assert_eq!(data["reachable"], 3);

    scratch.store("all.json", "check t -m sc,tso --format json");
    assert_eq!(each(&report(&scratch, "all.json"), "/name"), json!(["SB", "MP"]));
}

#[test]
fn files_are_columns_but_shards_are_one() {
    let scratch = scratch();
    scratch.store("old.json", "check t/sb.litmus --format json");
    scratch.store("herd.log", "check t --format herd");
    scratch.store("1.json", "check t --shard 1/2 --format json");
    scratch.store("2.json", "check t --shard 2/2 --format json");
    let data = report(&scratch, "old.json 1.json 2.json herd.log");
    assert_eq!(data["runs"], json!(["tso (old.json)", "tso (1.json)", "herd.log"]));
    assert_eq!(each(&data, "/name"), json!(["MP", "SB"]));
    assert_eq!(each(&data, "/difference"), json!(["unknown", "same"]));
}

#[test]
fn namesakes_pair_up_by_path() {
    let scratch = Scratch::with(&[("a", SB), ("b", &fenced_sb())]);
    scratch.store("ab.json", "check a b --format json");
    scratch.store("ba.json", "check b a --format json");
    assert_eq!(each(&report(&scratch, "ab.json ba.json"), "/difference"), json!(["same", "same"]));
}

#[test]
fn hardware_differs_only_by_what_the_model_forbids() {
    let scratch = scratch();
    let block = |name, state| {
        format!(
            "Test {name} Allowed\nHistogram (1 states)\n9 :> {state}\nNo\nObservation {name} Never 0 9\n\n"
        )
    };
    scratch.write("seen.log", block("SB", "0:EAX=1; 1:EAX=1;") + &block("MP", "1:EAX=2; 1:EBX=0;"));
    scratch.store("tso.json", "check t --format json");
    assert_eq!(each(&report(&scratch, "tso.json seen.log"), "/difference"), json!(["states", "same"]));
}

#[test]
fn errors_are_shown_and_a_fault_has_its_witness() {
    let scratch = Scratch::with(&[("broken", BROKEN), ("fault", "ML Fault {} P0 { r0 := !(!p) }")]);
    scratch.write("all.json", scratch.run("check broken fault -m sc --format json").exits(2).out);
    let data = report(&scratch, "all.json");
    assert!(each(&data, "/results/0/error")[0].as_str().unwrap().contains("broken:4"));
    assert!(each(&data, "/results/0/witness/ending")[1].as_str().unwrap().starts_with("Fault"));
}

#[test]
fn a_test_that_has_changed_or_gone_gets_a_warning() {
    let scratch = scratch();
    scratch.store("all.json", "check t --format json");
    scratch.write("t/sb.litmus", fenced_sb());
    scratch.remove("t/mp.litmus");
    scratch
        .run("report all.json -o r.html")
        .exits(0)
        .tells("SB: the test or the model has changed")
        .tells("1 test");
    assert_eq!(each(&data(&scratch), "/results/0/witness"), json!([null, null]));
}

#[test]
fn a_name_cannot_end_the_data() {
    let name = "</script><!--<script>\"";
    let scratch = Scratch::with(&[("t", &SB.replace("SB", name))]);
    scratch.store("all.json", "check t --format json");
    assert_eq!(each(&report(&scratch, "all.json"), "/name"), json!([name]));
    assert!(!scratch.read("r.html").contains("<!--"));
}

#[test]
fn a_wrong_call_writes_nothing() {
    let scratch = scratch();
    scratch.store("all.json", "check t --format json");
    scratch.run("report all.json -o ./all.json").exits(2).tells("overwrite");
    scratch.run("report all.json -o no/r.html").exits(2).tells("cannot write");
    scratch.run("report all.json missing.json -o r.html").exits(2).tells("no such file");
    assert_eq!(scratch.read("r.html"), "");
}

/// Stores a baseline of MP, SB and one more test, and then changes SB, renames the third and checks again.
fn after_a_night(more: &str) -> Scratch {
    let scratch = scratch();
    scratch.write("t/third.litmus", MP.replace("X86 MP", "X86 Old"));
    scratch.run(&format!("check t {more} --expect base.json --accept")).exits(0);
    scratch.write("t/sb.litmus", fenced_sb());
    scratch.write("t/third.litmus", MP.replace("X86 MP", "X86 Young"));
    let tonight = scratch.run(&format!("check t {more} --expect base.json --format json")).exits(1);
    scratch.write("tonight.json", tonight.out);
    scratch
}

#[test]
fn the_last_line_of_json_lists_the_tests_that_are_gone() {
    let scratch = after_a_night("");
    let gone = r#"[{"model":"tso","name":"Old","path":"t/third.litmus"}]"#;
    for command in ["check t", "check t -j 3", "merge tonight.json"] {
        let ran = scratch.run(&format!("{command} --expect base.json --format json"));
        assert_eq!(ran.each("gone"), ["null", "null", gone]);
    }
    scratch.run("merge tonight.json").exits(0).never_prints("gone").never_prints("differences");
    scratch.run("check t --expect base.json --format baseline").never_prints("gone");
}

#[test]
fn changes_are_the_same_from_expect_and_from_two_files() {
    let scratch = after_a_night("");
    for files in ["tonight.json", "base.json tonight.json"] {
        let data = report(&scratch, files);
        assert_eq!(each(&data, "/name"), json!(["SB", "Young", "Old", "MP"]));
        assert_eq!(each(&data, "/changes"), json!([["changed"], ["new"], ["gone"], null]));
        assert_eq!(each(&data, "/contrasts/0/lines/1")[0], "lost   0:EAX=0; 1:EAX=0;");
    }
    let data = report(&after_a_night("-m sc,tso"), "tonight.json");
    assert_eq!(each(&data, "/changes"), json!([["changed"], ["new", "new"], ["gone", "gone"], null]));
}

#[test]
fn files_with_no_test_in_common_are_no_baseline_of_each_other() {
    let scratch = scratch();
    scratch.store("mp.json", "check t/mp.litmus --format json");
    scratch.store("sb.json", "check t/sb.litmus --format json");
    assert_eq!(each(&report(&scratch, "mp.json sb.json"), "/changes"), json!([null, null]));
}

#[test]
fn a_file_that_is_no_test_is_not_given_away() {
    let scratch = Scratch::with(&[("broken", BROKEN)]);
    scratch.write("all.json", scratch.run("check broken --format json").exits(2).out);
    assert_eq!(each(&report(&scratch, "all.json"), "/source"), json!([BROKEN]));
    scratch.write("broken", "a secret");
    assert_eq!(each(&report(&scratch, "all.json"), "/source"), json!([null]));
}

#[test]
fn counts_are_series_in_json_and_in_csv() {
    let scratch = scratch();
    scratch.store("all.json", "check t --format json");
    for format in ["json", "csv"] {
        scratch.store("sizes", &format!("count t -m sc,tso --strategy executions --format {format}"));
        let data = report(&scratch, "sizes all.json");
        assert_eq!(
            (&data["runs"], &data["series"][1]["name"]),
            (&json!(["tso"]), &json!("executions in tso"))
        );
        assert_eq!(each(&data, "/sizes/1/count"), json!(["3", "4"]));
    }
}
