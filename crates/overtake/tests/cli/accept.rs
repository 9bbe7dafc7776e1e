//! Baselines that change only where a result does: `--format baseline` and `--accept`.

use crate::scratch::{BROKEN, LITERALLY, MP, SB, Scratch, endless, fenced_sb};

fn named(name: &str) -> String {
    SB.replace("X86 SB", &format!("X86 {name}"))
}

fn started() -> Scratch {
    let scratch = Scratch::with(&[("t/a.litmus", MP), ("t/c.litmus", SB), ("t/e.litmus", &named("E"))]);
    scratch.run("check t --expect base --accept").exits(0).prints("Accepted: 3 new").never_prints("new:");
    scratch
}

#[test]
fn a_baseline_does_not_depend_on_how_its_results_were_found() {
    let scratch = started();
    scratch.write("t/c.litmus", SB.replace("{ }", "(* a comment *)\n{ z=1; }"));
    for options in ["-j 1", "--strategy literal", "--without commute --resume journal"] {
        assert_eq!(
            scratch.run(&format!("check t --format baseline {options}")).exits(0).out,
            scratch.read("base")
        );
    }
    scratch.run("check t --expect base").exits(0).prints("Nothing differs");
    assert_eq!(scratch.run("merge base --format baseline").exits(0).out, scratch.read("base"));
}

#[test]
fn accepting_gives_the_baseline_of_a_fresh_run() {
    let scratch = started();
    scratch.write("t/b.litmus", named("B"));
    scratch.write("t/c.litmus", fenced_sb());
    scratch.remove("t/e.litmus");
    scratch.run("check t --expect base").exits(1);
    let accepted = scratch.run("check t --expect base --accept").exits(0);
    accepted.prints("was Sometimes, now Never").prints("Accepted: 1 changed, 1 new, 1 gone.");
    assert_eq!(scratch.read("base"), scratch.run("check t --format baseline").out);
}

#[test]
fn accepting_keeps_what_the_run_left_out_or_could_not_decide() {
    let scratch = started();
    let before = scratch.read("base");
    scratch.run("check t/a.litmus --expect base --accept").exits(0);
    scratch.run("check t --name MP --expect base --accept").exits(0);
    scratch.write("t/c.litmus", BROKEN);
    scratch.run("check t --expect base --accept").exits(2);
    assert_eq!(scratch.read("base"), before);

    scratch.run("check t/a.litmus -m pso --expect base --accept").exits(0);
    assert_eq!(scratch.run("merge base").each("model"), ["pso", "tso", "tso", "tso"]);

    scratch.write("slow.litmus", endless());
    scratch.run(&format!("check slow.litmus {LITERALLY} --timeout 0.05 --expect other --accept")).exits(3);
    assert_eq!(scratch.read("other"), "");
}

#[test]
fn stored_results_can_be_accepted_into_a_gzipped_baseline() {
    let scratch = started();
    scratch.store("all.json", "check t --format json");
    scratch.run("merge all.json --expect base.gz --accept").exits(0).tells("Accepted: 3 new");
    assert!(std::fs::read(scratch.path("base.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
    scratch.run("compare base base.gz").exits(0).prints("3 the same");
}

#[test]
fn only_our_json_is_rewritten() {
    let scratch = started();
    scratch.write("kinds", "SB Forbid\n");
    scratch.store("log", "check t --format herd");
    for file in ["kinds", "log", "t/a.litmus"] {
        let before = scratch.read(file);
        scratch.run(&format!("check t --expect {file} --accept")).exits(2).tells("only our JSON");
        assert_eq!(scratch.read(file), before);
    }
    scratch.run("check t --expect base --accept --shard 1/2").exits(2);
}

#[test]
fn to_have_compared_nothing_is_an_error() {
    let scratch = started();
    scratch.write("kinds", "Other Allow\nSB Unknown\n");
    for tests in ["t/c.litmus", "t --name SB", "t --shard 1/1"] {
        let ran = scratch.run(&format!("check {tests} --expect kinds")).exits(2);
        ran.tells("nothing was compared").never_prints("Nothing differs");
    }
    scratch.run("check t/c.litmus --expect kinds --format junit").exits(2).prints("errors=\"1\"");
}
