//! The promises to users of earlier releases: what they stored still opens, and what they called still runs.

use crate::resume::recalled;
use crate::scratch::{Ran, Scratch};
use overtake_results::Digest;
use serde_json::Value;
use std::fs;
use std::path::Path;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");
const RELEASES: [&str; 2] = ["0.1", "0.2"];
/// The `.cat` model that release 0.2 was given.
const MINE: &str = "-m mine.cat -I lib --variant buffered";
const COSTS: [&str; 2] = ["seconds", "configurations"];

/// The names of the files in a folder of what a release wrote, each with its bytes.
fn files(release: &str, folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(format!("{PACKAGE}/tests/release-{release}/{folder}")).into_iter().flatten();
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let name = |path: &Path| format!("{folder}{}", path.file_name().unwrap().display());
    paths.map(|path| (name(&path), fs::read(path).unwrap())).collect()
}

/// A copy of the files that a release wrote, and of their tests and models.
fn stored(release: &str) -> Scratch {
    let scratch = Scratch::with(&[]);
    for (name, bytes) in ["", "tests/", "lib/"].into_iter().flat_map(|folder| files(release, folder)) {
        scratch.write(&name, bytes);
    }
    scratch
}

/// Each line of `now` has every field of that line of `was`. The values are the same, but for those that `vary`.
#[track_caller]
fn assert_keeps_fields(was: &str, now: &[Value], vary: &[&str]) {
    assert_eq!(was.lines().count(), now.len());
    for (line, now) in was.lines().zip(now) {
        let fields: serde_json::Map<_, _> = serde_json::from_str(line).unwrap();
        for (field, value) in fields {
            match vary.contains(&field.as_str()) {
                true => assert!(now[&field].is_number(), "{field} in {now}"),
                false => assert_eq!(now[&field], value, "{field} in {now}"),
            }
        }
    }
}

/// Checks the tests of the stored `results` again, with `options`. They must come out the same.
#[track_caller]
fn assert_checks_to(results: &str, scratch: &Scratch, options: &str, vary: &[&str]) -> Ran {
    let path = |line| serde_json::from_str::<Value>(line).unwrap()["path"].as_str().unwrap().to_owned();
    let paths = results.lines().map(path).collect::<Vec<_>>().join(" ");
    let now = scratch.run(&format!("check {paths} {options} --format json")).exits(0);
    assert_keeps_fields(results, &now.json(), vary);
    now
}

#[test]
fn results_open_whole_and_are_still_baselines() {
    for scratch in RELEASES.map(stored) {
        let results = scratch.read("results.json");
        assert_keeps_fields(&results, &scratch.run("merge results.json").exits(0).json(), &[]);
        assert_checks_to(&results, &scratch, "--expect results.json", &COSTS);
        assert_checks_to(&results, &scratch, "--expect results.log", &COSTS);
        scratch.run("compare results.log results.json").exits(0).prints("7 the same");
        scratch.run("report results.json results.log -o report.html").exits(0).tells("7 tests");
    }
}

#[test]
fn a_baseline_still_holds_and_to_accept_a_run_changes_none_of_its_lines() {
    let scratch = stored("0.2");
    let before = scratch.read("baseline.json");
    scratch.run("check tests --expect baseline.json").exits(0).prints("Nothing differs");
    scratch.run("check tests --expect baseline.json --accept").exits(0);
    assert_eq!(scratch.read("baseline.json"), before);
}

#[test]
fn shards_and_shares_merge() {
    for scratch in RELEASES.map(stored) {
        // A shard of whole tests merges with one of today's too.
        scratch.store("new-shard-2.json", "check tests --shard 2/2 --format json");
        for parts in
            ["shard-2.json shard-1.json", "share-1.json share-2.json", "shard-1.json new-shard-2.json"]
        {
            let merged = scratch.run(&format!("merge {parts}")).exits(0).json();
            assert_keeps_fields(&scratch.read("results.json"), &merged, &COSTS);
        }
    }
}

#[test]
fn a_journal_is_taken_up() {
    for scratch in RELEASES.map(stored) {
        let (before, results) = (scratch.read("journal"), scratch.read("results.json"));
        // A result is kept under the text of its model, so one in a built-in `.cat` file goes when that is edited.
        let is_in_cat = |line: &str| {
            ["aarch64", "riscv", "arm"].iter().any(|name| line.contains(&format!(":\"{name}\"")))
        };
        let kept: Vec<_> = results.lines().filter(|line| !is_in_cat(line)).collect();
        let resumed = assert_checks_to(&kept.join("\n"), &scratch, "--resume journal -vv", &["seconds"]);
        assert_eq!(recalled(&resumed), kept.len());
        assert_checks_to(&results, &scratch, "--resume journal", &COSTS);
        assert!(scratch.read("journal").starts_with(&before));
    }
}

#[test]
fn a_wrong_result_in_a_journal_is_corrected_or_has_a_warning() {
    for scratch in RELEASES.map(stored) {
        let resume = || scratch.run("check tests/MP.litmus --resume journal --strict");
        let wrong = scratch.read("journal").replace("\"satisfying\":[2]", "\"satisfying\":[]");
        let wrong = wrong.replace("Sometimes", "Never");
        scratch.write("journal", &wrong);
        resume().exits(0).prints("can happen");
        scratch.write("journal", wrong.replace("\"seconds\":", "\"seconds\":600,\"was\":"));
        resume().exits(1).tells("journal of overtake 0.1");
    }
}

#[test]
fn counts_are_still_the_counts() {
    for scratch in RELEASES.map(stored) {
        let count = |options: &str| scratch.run(&format!("count tests/SB.litmus {options}")).exits(0);
        let now = count("--strategy tree,dag,refined,registers,threads-first,partitioned --format json");
        let vary = ["seconds", "bytes", "configurations_per_second"];
        assert_keeps_fields(&scratch.read("counts.json"), &now.json(), &vary);

        let now = count("--strategy dag --format csv");
        assert!(now.out.starts_with(scratch.read("counts.csv").lines().next().unwrap()));
        now.prints("\nSB,tests/SB.litmus,tso,dag,complete,608,2578,4,1,608,");
    }
}

#[test]
fn witnesses_replay_with_no_file_of_their_model_at_hand() {
    for (release, witnesses) in RELEASES.into_iter().zip([6, 11]) {
        let (scratch, mut replayed) = (stored(release), 0);
        for (name, _) in files(release, "") {
            if name.ends_with(".cat") || name.ends_with(".toml") {
                scratch.remove(&name);
            }
        }
        for (name, _) in files(release, "") {
            // It is `witness-TEST.MODEL.json`, and the name of a test may have dots.
            let Some(test) = name.strip_prefix("witness-").and_then(|rest| rest.rsplitn(3, '.').last())
            else {
                continue;
            };
            scratch.run(&format!("replay tests/{test}.litmus {name}")).exits(0).prints("Accepted");
            replayed += 1;
        }
        assert_eq!(replayed, witnesses);
    }
}

#[test]
fn a_model_file_gives_the_same_results() {
    for scratch in RELEASES.map(stored) {
        let results = scratch.read("model-results.json");
        assert_checks_to(&results, &scratch, "-m model.toml --expect model-results.json", &COSTS);
    }
}

#[test]
fn a_cat_model_with_an_include_and_a_variant_has_the_same_digest_and_results() {
    let scratch = stored("0.2");
    let options = format!("{MINE} --expect cat-results.json --resume cat-journal -vv");
    assert_eq!(
        recalled(&assert_checks_to(&scratch.read("cat-results.json"), &scratch, &options, &["seconds"])),
        2
    );
    scratch.run("report cat-results.json -o report.html").exits(0).tells("2 tests");
}

/// Each call must succeed among the files of `release`.
fn assert_calls_work(release: &str, calls: &[&str]) {
    let scratch = stored(release);
    for call in calls {
        let call = call.replace("LIMITS", "--jobs 1 --timeout 99.5 --memory 200M --unroll 3");
        scratch.run(&call.replace("MINE", MINE)).exits(0);
    }
}

#[test]
fn each_flag_and_value_of_the_first_release_still_works() {
    let calls = [
        "check tests --model sc,tso --name M* --exclude *addr --format text LIMITS",
        "check tests -m sc -j 2 -v --strategy literal --format herd",
        "check tests --name M* --strategy partitioned --without commute,forget,eager --format junit --verbose",
        "check tests --strategy ordered --expect results.json --observed results.log --resume new-journal",
        "check tests --shard 1/2 --spread --format json",
        "count tests --model sc --name SB --exclude MP --strategy ordered --format text LIMITS",
        "explain tests/MP.litmus --model relaxed --outcome 1:r2=0 --format text LIMITS",
        "explain tests/MP.litmus -m power -j 1 --format json",
        "explain tests/MP.litmus --format dot",
        "explain tests/MP.litmus --format svg",
        "fence tests/MP.litmus --model relaxed --format text LIMITS",
        "fence tests/MP.litmus -m power -j 1 --sc --format litmus",
        "merge results.json --name M* --exclude SB --expect results.log --observed results.log --format text",
        "merge results.json --format herd",
        "merge results.json --format junit",
        "report results.json --output report.html --witnesses 2 LIMITS",
        "generate Rfe PodRR Fre PodWW --arch X86_64 --name mine",
        "generate --arch ML --family MP,SB --with po --output made",
        "generate --suite -o suite",
        "models",
        "models tso",
        "completions bash",
        "completions elvish",
        "completions fish",
        "completions powershell",
        "completions zsh",
        "man",
        "man --output pages",
        "help check",
        "-V",
    ];
    assert_calls_work("0.1", &calls);
}

#[test]
fn each_flag_and_value_that_the_second_release_added_still_works() {
    let calls = [
        "check tests/MP.litmus MINE --strict --format baseline",
        "check tests/MP.litmus --first",
        "check tests --without patience,lookahead,symmetry,spins,retries,saturation --model sc",
        "check tests/SB.litmus --model mine.cat --include lib --without passes --expect new.json --accept",
        "check tests/SB+polqs.litmus tests/spinlock-unfenced.litmus -m aarch64",
        "check tests/SB+fence.tsos.litmus -m riscv",
        "check tests/MP+dmb+ctrl.litmus -m arm",
        "check tests/SB.litmus -m sc-twin.cat,tso-twin.cat",
        "check tests/MP.litmus -m power-twin.cat",
        "count tests/SB.litmus MINE --strategy ordered",
        "count tests/SB.litmus --strategy dag,ordered --visit --without commute --format svg",
        "explain tests/wake-up.litmus MINE --hang",
        "step tests/MP.litmus --model relaxed --outcome 1:r2=0 -I lib --variant buffered LIMITS",
        "fence tests/wake-up.litmus -m tso --hang",
        "fence tests/SB.litmus MINE",
        "merge results.json --name MP --strict --expect merged.json --accept --format baseline",
        "generate --arch AArch64 MP+popl+poap",
        "generate --arch RISCV SB",
        "generate --arch ARM SB",
        "generate --scale -o scale",
        "distinguish tso tso-twin.cat --arch X86 --up-to 4 --run-all 2 --format text -j 1 --timeout 99 --memory 1G",
        "distinguish mine.cat mine.cat -I lib --variant buffered --arch X86_64 --up-to 3 --format litmus",
        "models aarch64",
    ];
    assert_calls_work("0.2", &calls);
}

/// `cargo test` builds the examples. So if they are as the releases had them, their API still compiles.
#[test]
fn example_programs_are_unchanged() {
    for (name, digest) in [
        ("check", "c7ff70e81621b8b5"),
        ("predicate", "6b3e87a0dd7fe041"),
        // These came with release 0.2.
        ("baseline", "93c80e55c4345e27"),
        ("batch", "8f9cf20a986ee605"),
        ("count", "28cdbc63b70572e5"),
        ("fence", "7f768686f9cafa52"),
        ("results", "88bda65ce51d5517"),
        ("witness", "2b66abfa050e7c04"),
    ] {
        let text = fs::read_to_string(format!("{PACKAGE}/examples/{name}.rs")).unwrap().replace('\r', "");
        assert_eq!(Digest::default().with(text).short(), digest, "add an example rather than edit `{name}`");
    }
}
