//! `litmus-suite` gives its baselines, and the verdicts that its sources state.

use assert_cmd::Command;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

fn suite() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../litmus-suite")
}

/// Checks a folder, which must exit 0, and gives each test's verdict by its name.
fn verdicts(folder: &Path, options: &[&str]) -> BTreeMap<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_overtake"));
    let run = command.arg("check").arg(folder).args(options).args(["--format", "json"]).assert().success();
    let records = serde_json::Deserializer::from_slice(&run.get_output().stdout).into_iter::<Value>();
    let field = |record: &Value, key: &str| record[key].as_str().unwrap().to_owned();
    records
        .map(Result::unwrap)
        .map(|record| (field(&record, "name"), field(&record, "observation")))
        .collect()
}

/// In `model`, the conditions of the tests named in `can` hold sometimes, and those in `cannot` never.
#[track_caller]
fn assert_verdicts(folder: &str, model: &str, can: &str, cannot: &str) {
    let found = verdicts(&suite().join(folder), &["-m", model]);
    for (names, verdict) in [(can, "Sometimes"), (cannot, "Never")] {
        for name in names.split_whitespace() {
            assert_eq!(found[name], verdict, "{name} in {model}");
        }
    }
}

/// Holds a folder to each baseline in it, which is named after its model.
fn assert_baselines(folder: &str) {
    let folder = suite().join(folder);
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let baselines: Vec<PathBuf> =
        files.filter(|path| path.extension().is_some_and(|end| end == "log" || end == "gz")).collect();
    assert!(!baselines.is_empty());
    for baseline in baselines {
        let model = baseline.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
        let found = verdicts(&folder, &["-m", model, "--expect", baseline.to_str().unwrap()]);
        let text = overtake_litmus::read_text(&baseline, overtake_litmus::limits::LOG_BYTES).unwrap();
        assert_eq!(found.len(), overtake_litmus::log::blocks(&text).count(), "{}", baseline.display());
    }
}

#[test]
fn the_written_tests_give_their_baselines() {
    let classics =
        ["classic/ppc", "classic/x86", "classic/aarch64", "classic/riscv", "classic/arm", "classic/c11"];
    classics.into_iter().chain(["paper", "algorithms"]).for_each(assert_baselines);
}

#[test]
fn the_generated_tests_give_their_baselines() {
    assert_baselines("power");
}

#[test]
fn the_whole_suite_is_decided_in_the_default_models() {
    assert!(verdicts(&suite(), &[]).len() > 1800);
}

#[test]
fn the_papers_examples_have_the_verdicts_that_it_states() {
    let relaxations = "SB CoRR SB+rfi-pos MP LB IRIW WRC";
    let early_reads = "IRIW+rrs WRC+rw+rr RWC CC IRIW+lwsync+sync";
    let forbidden = "CoWW CoWR CoRW SB+wrs WRC+lwsyncs IRIW+syncs";
    assert_verdicts("paper", "relaxed", &format!("{relaxations} {early_reads}"), forbidden);
    assert_verdicts("paper", "rmo", "LB", &format!("LB+rws MP+ww+rr {early_reads}"));
    assert_verdicts("paper", "pso", "MP", "MP+ww+rr LB");
    assert_verdicts("paper", "tso", "SB SB+rfi-pos", "SB+wrs MP");
    assert_verdicts("paper", "sc", "", &format!("{relaxations} {early_reads} {forbidden}"));
}

#[test]
fn a_write_may_be_issued_only_after_a_read_is_answered() {
    assert_verdicts("paper", "relaxed", "WRC+guarded", "");
}

#[test]
fn the_algorithms_need_their_barriers() {
    let (exclusion, publication) = ("Peterson Dekker", "flag double-checked seqlock");
    let bare = format!("{exclusion} {publication}");
    let fenced = bare.split(' ').map(|name| format!("{name}+barriers ")).collect::<String>();
    assert_verdicts("algorithms", "sc", "", &format!("{bare} {fenced} flag+local"));
    assert_verdicts("algorithms", "tso", exclusion, &format!("{publication} {fenced} flag+local"));
    for model in ["pso", "rmo", "power"] {
        assert_verdicts("algorithms", model, &bare, &format!("{fenced} flag+local"));
    }
    assert_verdicts("algorithms", "relaxed", &format!("{bare} flag+local"), &fenced);
}

#[test]
fn the_locks_and_lock_free_structures_are_right() {
    for model in ["power", "relaxed", "tso"] {
        assert_verdicts(
            "algorithms",
            model,
            "",
            "test-and-set ticket MCS bakery counter Treiber seqlock-readers barrier",
        );
    }
}

#[test]
fn a_spinlock_guards_its_counter() {
    assert_verdicts("classic/ppc", "power", "spinlock-unfenced", "spinlock increment");
}

#[test]
fn the_classics_of_aarch64_riscv_and_arm_have_their_known_verdicts() {
    let (can, cannot) = ("MP SB LB spinlock-unfenced", "CoRR LB+datas spinlock increment");
    let cases = [
        (
            "aarch64",
            "MP+dmb.sy+ctrl SB+polqs SB+dmb.sts MP+popl+pick",
            "MP+popl+poap MP+dmb.sy+addr MP+dmb.sy+ctrlisb MP+dmb.st+dmb.ld SB+polas SB+dmb.sys IRIW+addrs WRC+addrs",
        ),
        (
            "riscv",
            "MP+fence.w.w+ctrl SB+fence.tsos",
            "MP+fence.w.w+addr MP+fence.rw.w+fence.r.rw SB+fence.rw.rws IRIW+addrs WRC+addrs",
        ),
        (
            "arm",
            "MP+dmb+ctrl SB+dmb.sts IRIW+addrs WRC+addrs",
            "MP+dmb+addr MP+dmb+ctrlisb SB+dmbs IRIW+dmbs WRC+dmb+addr",
        ),
    ];
    for (model, also_can, also_cannot) in cases {
        let folder = format!("classic/{model}");
        assert_verdicts(&folder, model, &format!("{can} {also_can}"), &format!("{cannot} {also_cannot}"));
    }
}
