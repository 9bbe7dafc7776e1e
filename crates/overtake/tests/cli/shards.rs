//! `--shard`, `--spread` and `merge`.

use crate::scratch::{BROKEN, Ran, Scratch};

fn store_shards(scratch: &Scratch, arguments: &str) {
    for index in 1..=3 {
        let ran = scratch.run(&format!("check {arguments} --shard {index}/3 --format json"));
        scratch.write(&format!("{index}.json"), ran.out);
    }
}

#[test]
fn shards_merge_into_one_run() {
    let scratch = Scratch::with_suite();
    scratch.write("suite/broken.litmus", BROKEN);
    for arguments in ["suite", "suite -m sc,relaxed --exclude MP*"] {
        store_shards(&scratch, arguments);
        let whole = scratch.run(&format!("check {arguments} --format json")).exits(2);
        assert_eq!(scratch.run("merge 3.json 1.json 2.json").exits(2).timeless(), whole.timeless());
        let joined = ["1.json", "2.json", "3.json"].map(|file| scratch.read(file));
        assert!(joined.iter().all(|part| part.lines().count() > 5));
        let text = Ran::of(scratch.command("merge - --format text"), &joined.concat()).out;
        assert_eq!(text, scratch.run(&format!("check {arguments}")).out);
    }
}

#[test]
fn shards_join_by_concatenation() {
    let scratch = Scratch::with_suite();
    for format in ["json", "herd"] {
        scratch.store("whole", &format!("check suite --format {format}"));
        let part = |index| scratch.run(&format!("check suite --shard {index}/3 --format {format}")).out;
        scratch.write("joined", [1, 2, 3].map(part).concat());
        scratch.run("compare whole joined").exits(0);
    }
}

#[test]
fn a_test_keeps_its_shard_when_others_come_or_the_folder_moves() {
    let scratch = Scratch::with_suite();
    let before = scratch.run("check suite/WRC --shard 2/3 --format json").each("name");
    std::fs::rename(scratch.path("suite"), scratch.path("moved")).unwrap();
    let mut after = scratch.run("check moved --shard 2/3 --format json").each("name");
    after.retain(|name| name.starts_with("WRC"));
    assert!(!before.is_empty());
    assert_eq!(before, after);
}

#[test]
fn merge_refuses_anything_but_one_whole_run() {
    let scratch = Scratch::with_suite();
    store_shards(&scratch, "suite");
    scratch.write("cut.json", scratch.read("2.json").lines().next().unwrap());
    scratch.store("sc.json", "check suite -m sc --shard 2/3 --format json");
    scratch.write("edited.json", scratch.read("2.json").replace("Sometimes", "Never"));
    scratch.store("log", "check suite --format herd");
    for (files, cause) in [
        ("1.json 3.json", "shard 2 of 3 is missing"),
        ("3.json", "shards 1, 2 of 3 are missing"),
        ("1.json cut.json 3.json", "stopped before its end"),
        ("1.json 2.json 2.json 3.json", "shard 2 of 3 is given twice"),
        ("1.json sc.json 3.json", "not the shards of one run"),
        ("1.json edited.json 3.json", "does not follow from its states"),
        ("log", "join logs with `cat`"),
    ] {
        assert_eq!(scratch.run(&format!("merge {files}")).exits(2).tells(cause).out, "");
    }
}

#[test]
fn merge_finds_the_tests_that_are_gone() {
    let scratch = Scratch::with_suite();
    scratch.store("base.json", "check suite --format json");
    scratch.remove("suite/MP/MP.litmus");
    store_shards(&scratch, "suite");
    scratch.run("merge 1.json 2.json 3.json --expect base.json --format text").exits(1).prints("1 gone");
}

#[test]
fn shares_claim_nothing_until_they_are_merged() {
    let scratch = Scratch::with_suite();
    for model in ["power", "relaxed"] {
        store_shards(&scratch, &format!("suite/WRC -m {model} --spread"));
        let share =
            scratch.run(&format!("check suite/WRC -m {model} --spread --shard 1/3 --format json")).exits(0);
        assert!(share.each("status").iter().all(|status| status == "share"));
        share.never_prints("Never").never_prints("Always");

        let merged = scratch.run("merge 1.json 2.json 3.json").exits(0);
        let whole = scratch.run(&format!("check suite/WRC -m {model} --format json"));
        for field in ["name", "status", "observation", "states", "satisfying"] {
            assert_eq!(merged.each(field), whole.each(field));
        }
    }
    scratch.run("merge 1.json 2.json").exits(2).tells("shard 3 of 3 is missing");
    scratch.run("compare 1.json 1.json").exits(3);

    let test = "suite/WRC/WRC.litmus";
    scratch.write(test, scratch.read(test).replace("exists", "~exists"));
    scratch.store("3.json", "check suite/WRC -m relaxed --spread --shard 3/3 --format json");
    scratch.run("merge 1.json 2.json 3.json").exits(2).tells("different versions of `WRC`");
}
