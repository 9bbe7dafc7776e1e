//! `generate`, `models`, `completions`, `man` and the help.

use crate::scratch::{Ran, Scratch};

#[test]
fn a_generated_test_can_be_piped_to_check() {
    let scratch = Scratch::with(&[]);
    let test = scratch.run("generate LwSyncdWW Rfe DpAddrdR Fre").exits(0).out;
    let ran = Ran::of(scratch.command("check - -m power,relaxed --format json"), &test).exits(0);
    assert_eq!(ran.each("name"), ["MP+lwsync+addr"; 2]);
    assert_eq!(ran.each("observation"), ["Never", "Sometimes"]);
}

#[test]
fn generate_writes_files_or_says_why_not() {
    let scratch = Scratch::with(&[("file", "")]);
    scratch.run("generate --arch x86 SB --name mine -o t").exits(0).tells("wrote 1 test to t");
    assert!(scratch.read("t/mine.litmus").starts_with("X86 mine"));
    scratch.run("generate --family all --with po -o all").exits(0).tells("26 tests");
    scratch.run("generate Rfe PodRR Fre PodWQ").exits(2).tells("PodWQ");
    scratch.run("generate --suite").exits(2).tells("--output");
    scratch.run("generate SB -o file").exits(2).tells("cannot write");
}

#[test]
fn models_are_listed() {
    let scratch = Scratch::with(&[]);
    let list = scratch.run("models").exits(0).out;
    let names: Vec<_> = list.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(names, ["sc", "tso", "pso", "rmo", "relaxed", "power", "aarch64", "riscv", "arm", "rc11"]);
    scratch.run("models power").exits(2).tells("no file");
}

#[test]
fn the_binary_carries_its_own_manual() {
    let scratch = Scratch::with(&[]);
    scratch.run("--version").exits(0).prints(concat!("overtake ", env!("CARGO_PKG_VERSION")));
    scratch.run("check --help").exits(0).prints("Examples:");
    scratch.run("completions bash").exits(0).prints("--observed");
    scratch.run("man").exits(0).prints(".TH overtake 1");
    scratch.run("man -o pages").exits(0);
    assert!(scratch.read("pages/overtake-check.1").contains(r"\-\-observed"));
}

#[test]
fn a_habit_from_herd7_gets_our_spelling() {
    let scratch = Scratch::with(&[]);
    scratch.store("sb.litmus", "generate SB");
    scratch.run("check -model sc sb.litmus").exits(2).tells("`-model` is a flag of herd7: write `-m MODEL`");
    scratch.run("-unroll 3 sb.litmus").exits(2).tells("--unroll N");
    scratch.run("sb.litmus").exits(2).tells("`overtake check sb.litmus`");
    scratch.run("check -msc -j1 -vv sb.litmus").exits(0);
    scratch.run("check -- -model").exits(2).tells("no such file");
}

#[test]
fn the_families_that_scale_are_generated_at_any_size() {
    let scratch = Scratch::with(&[]);
    scratch.run("generate --scale -o scale").exits(0).tells("21 tests");
    let small = scratch.run("check scale --name *-4 --format json").exits(0);
    assert_eq!(small.each("name"), ["chain-4", "contend-4", "iriw-4", "ring-4"]);
    assert_eq!(small.each("observation"), ["Never"; 4]);
    scratch.run("generate ring-12").exits(0).prints("11:r2=0");
    scratch.run("generate ring-1").exits(2).tells("sizes 2 to 32");
}
