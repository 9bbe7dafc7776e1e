//! The promises to users of release 0.1: what they stored still opens, and what they called still runs.

use crate::resume::recalled;
use crate::scratch::Scratch;
use overtake_results::Digest;
use serde_json::Value;
use std::fs;
use std::path::Path;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

/// A copy of the files that the release wrote, and of their tests.
fn stored() -> Scratch {
    let scratch = Scratch::with(&[]);
    for folder in ["", "tests"] {
        for entry in fs::read_dir(Path::new(PACKAGE).join("tests/release-0.1").join(folder)).unwrap() {
            let entry = entry.unwrap();
            if entry.file_type().unwrap().is_file() {
                let name = Path::new(folder).join(entry.file_name());
                scratch.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
            }
        }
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

const COSTS: [&str; 2] = ["seconds", "configurations"];

#[test]
fn its_results_open_whole_and_are_still_baselines() {
    let scratch = stored();
    assert_keeps_fields(
        &scratch.read("results.json"),
        &scratch.run("merge results.json").exits(0).json(),
        &[],
    );
    for baseline in ["results.json", "results.log"] {
        let now = scratch.run(&format!("check tests --expect {baseline} --format json")).exits(0).json();
        assert_keeps_fields(&scratch.read("results.json"), &now, &COSTS);
    }
    scratch.run("compare results.log results.json").exits(0).prints("7 the same");
    scratch.run("report results.json results.log -o report.html").exits(0).tells("7 tests");
}

#[test]
fn its_shards_and_shares_merge() {
    let scratch = stored();
    for parts in ["shard-2.json shard-1.json", "share-1.json share-2.json"] {
        let merged = scratch.run(&format!("merge {parts}")).exits(0).json();
        assert_keeps_fields(&scratch.read("results.json"), &merged, &COSTS);
    }
}

#[test]
fn its_journal_is_taken_up() {
    let scratch = stored();
    let before = scratch.read("journal");
    let resumed = scratch.run("check tests --resume journal -vv --format json").exits(0);
    assert_eq!(recalled(&resumed), 7);
    assert_keeps_fields(&scratch.read("results.json"), &resumed.json(), &["seconds"]);
    assert!(scratch.read("journal").starts_with(&before));
}

#[test]
fn a_wrong_result_in_its_journal_is_corrected_or_has_a_warning() {
    let scratch = stored();
    let wrong = scratch
        .read("journal")
        .replace("\"satisfying\":[2]", "\"satisfying\":[]")
        .replace("Sometimes", "Never");
    scratch.write("journal", &wrong);
    scratch.run("check tests/MP.litmus --resume journal --strict").exits(0).prints("can happen");

    scratch.write("journal", wrong.replace("\"seconds\":", "\"seconds\":600,\"was\":"));
    scratch.run("check tests/MP.litmus --resume journal --strict").exits(1).tells("journal of overtake 0.1");
}

#[test]
fn its_counts_are_still_the_counts() {
    let scratch = stored();
    let rungs = "tree,dag,refined,registers,threads-first,partitioned";
    let now = scratch.run(&format!("count tests/SB.litmus --strategy {rungs} --format json")).exits(0).json();
    let vary = ["seconds", "bytes", "configurations_per_second"];
    assert_keeps_fields(&scratch.read("counts.json"), &now, &vary);

    let (was, now) =
        (scratch.read("counts.csv"), scratch.run("count tests/SB.litmus --strategy dag --format csv"));
    assert!(now.out.starts_with(was.lines().next().unwrap()));
    now.exits(0).prints("\nSB,tests/SB.litmus,tso,dag,complete,608,2578,4,1,608,");
}

#[test]
fn its_witnesses_replay() {
    let scratch = stored();
    let witnesses = [
        ("MP", "power"),
        ("MP", "model"),
        ("SB", "tso"),
        ("IRIW", "relaxed"),
        // These have a `stwcx.`.
        ("spinlock-unfenced", "power"),
        ("spinlock-unfenced", "relaxed"),
    ];
    for (test, model) in witnesses {
        scratch
            .run(&format!("replay tests/{test}.litmus witness-{test}.{model}.json"))
            .exits(0)
            .prints("Accepted");
    }
}

#[test]
fn its_model_file_gives_the_same_results() {
    let scratch = stored();
    let now =
        scratch.run("check tests -m model.toml --expect model-results.json --format json").exits(0).json();
    assert_keeps_fields(&scratch.read("model-results.json"), &now, &COSTS);
}

#[test]
fn each_of_its_flags_and_values_still_works() {
    const LIMITS: &str = "--jobs 1 --timeout 99.5 --memory 200M --unroll 3";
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
    let scratch = stored();
    for call in calls {
        scratch.run(&call.replace("LIMITS", LIMITS)).exits(0);
    }
}

/// `cargo test` builds the examples. So if these two are as the release had them, its API still compiles.
#[test]
fn its_example_programs_are_unchanged() {
    let digest = |name| {
        let text = fs::read_to_string(format!("{PACKAGE}/examples/{name}.rs")).unwrap();
        Digest::default().with(text.replace('\r', "")).short()
    };
    assert_eq!(
        ["check", "predicate"].map(digest),
        ["c7ff70e81621b8b5", "6b3e87a0dd7fe041"],
        "add an example rather than edit these"
    );
}
