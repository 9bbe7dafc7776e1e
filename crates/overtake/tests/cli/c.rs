//! Tests in C: their models' files, flags, `--verdict`, and the call by herd7's name.

use crate::scratch::{MP, SB, Scratch};

const RELAXED: &str = r"C relaxed
{ }
P0(int *x, atomic_int *y) {
  *x = 1;
  atomic_store_explicit(y, 1, memory_order_relaxed);
}
P1(int *x, atomic_int *y) {
  int r1 = 2;
  int r0 = atomic_load_explicit(y, memory_order_relaxed);
  if (r0) {
    r1 = *x;
  }
}
exists (1:r0=1 /\ 1:r1=0)
";

const TAGGED: &str = r"C tagged
{ }
P0(int *x, int *l) { enter(l); *x = 1; leave(l); }
P1(int *x) { int r0 = get(x); }
exists (1:r0=1)
";

fn scratch() -> Scratch {
    let scratch = Scratch::with(&[
        ("relaxed.litmus", RELAXED),
        ("tagged.litmus", TAGGED),
        ("SB.litmus", SB),
        ("MP.litmus", MP),
    ]);
    for kind in ["cfg", "bell", "def", "cat"] {
        let path = format!("{}/../overtake-engines/tests/tagged/tagged.{kind}", env!("CARGO_MANIFEST_DIR"));
        scratch.write(&format!("model/tagged.{kind}"), std::fs::read(path).unwrap());
    }
    scratch
}

#[test]
fn a_race_is_reported_explained_and_mended() {
    let scratch = scratch();
    scratch.run("check relaxed.litmus").exits(0).prints("undefined behaviour in rc11");
    let explained = scratch.run("explain relaxed.litmus").exits(0).prints("a run has undefined behaviour");
    explained.prints("on line 4").prints("on line 11").prints("r1 = *x");
    scratch.run("explain relaxed.litmus --flag race").exits(2).tells("has no flag `race`");
    scratch
        .run("fence relaxed.litmus")
        .exits(0)
        .prints("memory_order_release")
        .prints("memory_order_acquire");
}

#[test]
fn a_model_is_known_by_all_its_files() {
    let scratch = scratch();
    let result = |options: &str| {
        scratch.run(&format!("check tagged.litmus --format json {options}")).exits(0).json().remove(0)
    };
    let first = result("--conf model/tagged.cfg --resume journal");
    assert_eq!(first["flags"][0], "data-race");
    assert_eq!(result("-m model/tagged.cfg")["model_digest"], first["model_digest"]);
    assert_eq!(
        result("-m model/tagged.cat --bell model/tagged.bell --macros model/tagged.def")["states"],
        first["states"]
    );
    scratch.store(
        "witness.json",
        "explain tagged.litmus --conf model/tagged.cfg --flag data-race --format json",
    );

    scratch.write("model/tagged.def", scratch.read("model/tagged.def").replace("__load{marked}(*P)", "1"));
    let second = result("--conf model/tagged.cfg --resume journal");
    assert!(second["model_digest"] != first["model_digest"] && second["flags"].is_null(), "{second}");
    scratch.run("replay tagged.litmus witness.json").exits(0).prints("Accepted");
}

#[test]
fn a_line_of_a_cfg_file_that_may_change_the_answer_is_refused() {
    let scratch = scratch();
    scratch.write("other.cfg", "model model/tagged.cat\r\nthrough all\r\n");
    scratch.run("check tagged.litmus --conf other.cfg").exits(2).tells("other.cfg:2").tells("`through`");
}

#[test]
fn a_verdict_has_flags_and_no_states() {
    let scratch = scratch();
    let ran = scratch.run("check MP.litmus SB.litmus relaxed.litmus --verdict --format json").exits(0);
    assert_eq!(ran.each("observation"), ["Never", "Sometimes", "Sometimes"]);
    assert_eq!(ran.each("states"), ["[]"; 3]);
    assert_eq!(ran.json()[2]["flags"][0], "*undef*");
    scratch.write("results.json", &ran.out);
    scratch.run("merge results.json --format text").exits(0).prints("cannot happen (Never)");
    scratch.run("check MP.litmus --verdict --format herd").exits(0).prints("Observation MP Never 0 1");
}

#[test]
fn it_takes_herd7s_flags() {
    let scratch = scratch();
    scratch
        .run("herd7 -conf model/tagged.cfg -show prop -gv tagged.litmus")
        .exits(0)
        .prints("Flag data-race\n")
        .prints("States 2\n");
    scratch.run("herd7 relaxed.litmus").exits(0).prints("\nUndef\n");
    scratch.run("herd7 -through all SB.litmus").exits(2).tells("`-through` is not supported");
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_overtake"), scratch.path("herd7")).unwrap();
        let mut command = std::process::Command::new(scratch.path("herd7"));
        command.arg(scratch.path("SB.litmus"));
        crate::scratch::Ran::of(command, "").exits(0).prints("Observation SB Sometimes");
    }
}

#[test]
fn generate_and_distinguish_speak_c11() {
    let scratch = scratch();
    for (edges, verdict) in [
        ("PodWWPRel RfeRelAcq PodRRAcqP Fre", "Never"),
        ("FenceAcqdWW Rfe FenceAcqdRR Fre", "Sometimes"),
        ("SB+fencescs", "Never"),
    ] {
        scratch.store("made.litmus", &format!("generate --arch C {edges}"));
        assert_eq!(
            scratch.run("check made.litmus --format json").exits(0).each("observation"),
            [verdict],
            "{edges}"
        );
    }
    scratch.run("distinguish rc11 sc --arch C").prints("atomic_load_explicit");
}

/// A script stands in for a compiler for x86-64, which takes no notice of any order.
#[test]
#[cfg(unix)]
fn compile_lists_the_states_that_only_the_code_has() {
    let scratch = scratch();
    let function = |thread, own, other| {
        format!(
            "variant0_P{thread}:\n movl $1, at_{own}(%rip)\n movl at_{other}(%rip), %eax\n movl %eax, P{thread}_r0(%rip)\n ret\n .size\n"
        )
    };
    scratch.write("code.s", function(0, "x", "y") + &function(1, "y", "x"));
    scratch.write("cc.sh", "case $* in *-dM*) echo '#define __x86_64__ 1';; *) cat code.s;; esac\n");
    let compile = |words: &str| {
        let mut command = scratch.command(&format!("compile {words}"));
        command.args(["--cc", "sh cc.sh"]);
        crate::scratch::Ran::of(command, "")
    };
    scratch.store("relaxed-SB.litmus", "generate --arch C SB");
    scratch.store("fenced-SB.litmus", "generate --arch C SB+fencescs");
    compile("relaxed-SB.litmus").exits(0);
    compile("relaxed.litmus").exits(0).prints("passed over").prints("undefined behaviour in rc11");
    compile("fenced-SB.litmus -o kept").exits(1).prints("only the compiled code has 0:r0=0; 1:r0=0;");
    scratch.run("explain kept/fenced-SB.litmus").exits(0).prints("can happen");
    compile("fenced-SB.litmus --format junit").exits(1).prints("<failure");
    compile("fenced-SB.litmus --expect base.json --accept").exits(0);
    compile("fenced-SB.litmus --expect base.json").exits(0);
    scratch.remove("code.s");
    compile("fenced-SB.litmus").exits(2).tells("code.s");
}
