//! Whole programs. They are LLVM's text here, and a script stands in for the compiler, so that no test needs clang.

use crate::scratch::{SB, Scratch};

/// Message passing, which has a race unless `ORDER` is `release`.
const PASSING: &str = "@data = global i32 0
@flag = global i32 0
declare i32 @pthread_create(ptr, ptr, ptr, ptr)
define ptr @send(ptr %unused) {
  store i32 1, ptr @data
  store atomic i32 1, ptr @flag ORDER
  ret ptr null
}
define i32 @main() {
  %id = alloca i64
  %started = call i32 @pthread_create(ptr %id, ptr null, ptr @send, ptr null)
  br label %wait
wait:
  %seen = load atomic i32, ptr @flag acquire
  %is_set = icmp ne i32 %seen, 0
  br i1 %is_set, label %done, label %wait
done:
  %value = load i32, ptr @data
  ret i32 %value
}
";

fn scratch() -> Scratch {
    let [good, bad] = ["release", "monotonic"].map(|order| PASSING.replace("ORDER", order));
    Scratch::with(&[("good.ll", &good), ("bad.ll", &bad), ("t/sb.litmus", SB), ("t/lock.c", "int main() {}")])
}

#[test]
fn a_fault_is_told_as_a_compiler_would_and_fails_the_run() {
    let scratch = scratch();
    scratch.run("check good.ll").exits(0).prints("good in rc11: no fault. Every run was searched");
    let ran = scratch.run("check bad.ll").exits(1).prints("bad.ll:18: error: a data race on `data` [race]");
    ran.prints(" 18 |   %value = load i32, ptr @data").prints("bad.ll:5: note: thread 1 writes it here");
    let results = scratch.run("check good.ll bad.ll t --format json").exits(1).tells("a data race").json();
    let summary =
        |result: &serde_json::Value| format!("{} {}", result["status"], result["faults"][0]["kind"]);
    let wanted = ["\"complete\" null", "\"settled\" \"race\"", "\"complete\" null"];
    assert_eq!(results.iter().map(summary).collect::<Vec<_>>(), wanted, "a folder's C files are left alone");
    assert_eq!(results[1]["faults"][0]["places"][1]["line"], 5);
    scratch.run("check bad.ll --format junit").exits(1).prints("<failure type=\"race\"");
    scratch.write("results.json", scratch.run("check good.ll bad.ll --format json").out);
    scratch.run("report results.json -o report.html").exits(0);
    assert!(scratch.read("report.html").contains("bad.ll:18: error: a data race"));
    scratch.run("check bad.ll -m sc").exits(0);
    scratch.run("check bad.ll -m tso").exits(2).tells("`rc11` or `sc`");
    scratch.run("count good.ll --format json").exits(0).prints("\"strategy\":\"ordered\"");
}

#[test]
fn a_baseline_can_expect_a_fault() {
    let scratch = scratch();
    scratch.run("check good.ll bad.ll --expect base.json --accept").exits(0);
    scratch.run("check good.ll bad.ll --expect base.json").exits(0).prints("Nothing differs");
    let good = scratch.read("good.ll");
    scratch.write("good.ll", scratch.read("bad.ll"));
    scratch.write("bad.ll", good);
    let ran = scratch.run("check good.ll bad.ll --expect base.json").exits(1);
    ran.prints("now has the fault `race`").prints("no longer has the fault `race`");
}

#[test]
fn what_is_not_supported_is_refused_only_if_a_run_gets_there() {
    let scratch = scratch();
    let calls = |condition| {
        let body =
            format!("br i1 {condition}, label %a, label %b\na:\ncall void @fork()\nret i32 0\nb:\nret i32 0");
        format!("declare void @fork()\ndefine i32 @main() {{\n{body}\n}}")
    };
    scratch.write("never.ll", calls("false"));
    scratch.write("always.ll", calls("true"));
    scratch.run("check never.ll").exits(0);
    scratch
        .run("check always.ll good.ll")
        .exits(2)
        .tells("always.ll:5: error: the function `fork` is not")
        .prints("no fault");
}

#[test]
fn explain_names_the_missing_order_and_its_witness_replays() {
    let scratch = scratch();
    scratch
        .run("explain bad.ll")
        .exits(0)
        .prints("stores 1 to flag (relaxed)")
        .prints("What is missing is release at step");
    scratch.run("explain good.ll").exits(0).prints("no fault");
    scratch.run("explain bad.ll --format svg").exits(0).prints("W flag=1").prints(">rf<");
    scratch.store("witness.json", "explain bad.ll --format json");
    scratch.run("replay bad.ll witness.json").exits(0).prints("accepted");
    scratch.run("replay good.ll witness.json").exits(1).prints("refused");
}

#[test]
fn with_no_compiler_it_says_how_to_get_one() {
    scratch()
        .run("check t/lock.c --cc no-such-clang")
        .exits(2)
        .tells("`no-such-clang` is not found")
        .tells("apt install clang");
}

#[cfg(unix)]
#[test]
fn the_compiler_gets_the_flags_keeps_the_limits_and_is_heeded_by_a_journal() {
    let scratch = scratch();
    let with_compiler = |script: &str, line: &str| {
        scratch.write("compiler.sh", script);
        let mut command = scratch.command(line);
        command.args(["--cc", "sh compiler.sh"]);
        crate::scratch::Ran::of(command, "")
    };
    with_compiler("echo \"$@\" >&2; exit 1", "check t/lock.c -DN=3 -I t --cflags -std=c11")
        .exits(2)
        .tells("-D N=3 -I t -std=c11");
    with_compiler("exec sleep 60", "check t/lock.c --timeout 0.1").exits(3).prints("undecided: timeout");
    let line = "check t/lock.c --resume journal --format json";
    let first = with_compiler("cat good.ll", line).exits(0).out;
    assert_eq!(with_compiler("cat good.ll", line).out, first, "even the time is the journal's");
    with_compiler("cat bad.ll", line).exits(1);
}

#[test]
fn fence_finds_the_order_that_is_missing_and_those_that_are_too_strong() {
    let scratch = scratch();
    scratch.run("fence bad.ll").exits(0).prints("bad.ll:6: store: relaxed -> release");
    scratch.run("fence good.ll").exits(0).prints("needs no change");
    scratch.run("fence bad.ll --weaken").exits(1).prints("only a correct program");

    let strongest = PASSING.replace("ORDER", "seq_cst\n  fence seq_cst").replace("acquire", "seq_cst");
    scratch.write("strong.ll", &strongest);
    scratch
        .run("fence strong.ll --weaken")
        .exits(0)
        .prints("fence: seq_cst can go")
        .prints("With less, a data race on `data`");
    let advice: serde_json::Value =
        serde_json::from_str(&scratch.run("fence strong.ll --weaken --format json").out).unwrap();
    let orders: Vec<&str> =
        advice["orders"].as_array().unwrap().iter().map(|order| order["to"].as_str().unwrap()).collect();
    assert_eq!(orders, ["release", "relaxed", "acquire"]);

    scratch.write("racy.ll", strongest.replace("label %done, label %wait", "label %done, label %done"));
    scratch.run("fence racy.ll").exits(1).prints("not one of ordering");
}

#[test]
fn a_status_other_than_zero_is_no_fault_and_gets_a_warning() {
    let scratch = scratch();
    scratch.run("check good.ll").exits(0).prints("warning: `main` returns 1 in some run");
    scratch.write(
        "exits.ll",
        "declare void @exit(i32)\ndefine i32 @main() {\ncall void @exit(i32 3)\nunreachable\n}",
    );
    scratch.run("check exits.ll").exits(0).prints("warning: exits.ll:3: some run exits here");
}

#[test]
fn a_report_has_the_run_to_a_fault_only_if_a_compiler_is_named() {
    let scratch = scratch();
    scratch.write("LOUD.LL", scratch.read("bad.ll"));
    scratch.write("results.json", scratch.run("check LOUD.LL --format json").exits(1).out);
    let has_run = |flags: &str| {
        scratch.run(&format!("report results.json -o report.html {flags}")).exits(0);
        scratch.read("report.html").contains("stores 1 to flag (relaxed)")
    };
    assert_eq!([has_run(""), has_run("--cc clang")], [false, true]);
    scratch.write("LOUD.LL", scratch.read("good.ll"));
    scratch.run("report results.json -o report.html --cc clang").exits(0).tells("no `race` was found");
    scratch.run("step good.ll").exits(2).tells("takes only litmus tests");
}
