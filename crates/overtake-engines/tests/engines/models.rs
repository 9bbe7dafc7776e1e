//! Model files, and models written in Rust.

use crate::support::*;
use overtake_engines::*;

const PASSING: [&str; 2] = ["p := tt; release; q := tt", "r0 := !q; rr; r1 := !p"];

#[test]
fn a_file_of_version_1_reads_whole() {
    let file = "version = 1\nname = \"cluster\"\ndescription = \"Two caches\"\nkeep = [\"read-write\"]\n\
        same_reference = [\"write-read\", \"write-write\", \"read-write\"]\ngrain = [[2, 3]]\n\
        [barriers.release]\nwaits_for = [\"read\", \"write\"]\nholds = [\"write\"]\nglobal = true\n";
    let model = model(file);
    assert_eq!((model.name(), model.description()), ("cluster", "Two caches"));
    let release = &model.conventions().barriers[0];
    assert_eq!((&*release.name, release.waits_for.reads, release.waits_for.writes), ("release", true, true));
    assert_eq!((release.holds.reads, release.holds.writes, release.global), (false, true, true));
    let text = ml("", &PASSING, "exists (r0 = tt /\\ r1 = ff)");
    assert_eq!(verdict(&text, file), Never);
    assert_eq!(verdict(&text, &file.replace("holds = [\"write\"]", "holds = [\"read\"]")), Sometimes);
}

#[test]
fn a_mistake_in_a_file_is_pointed_at() {
    let cases = [
        ("kepe = []", "did you mean `keep`?"),
        ("keep = ['write-raed']", "did you mean `write-read`?"),
        ("keep = 'none'", "expected a list"),
        ("keep = [", "line 2"),
        ("version = 2", "version 1"),
        (
            "same_reference = ['write-read', 'read-write']\nkeep = []",
            "minimal precedence: it lacks `write-write`",
        ),
        ("barriers.sync = { waits_for = [], holds = [] }\nkeep = []", "built in"),
        ("barriers.b = { waits_for = ['wirte'], holds = [] }\nkeep = []", "did you mean `write`?"),
    ];
    for (line, cause) in cases {
        let error =
            overtake_engines::models::from_toml(&format!("grain = 'own'\n{line}"), "m").err().unwrap();
        assert!(error.to_string().contains(cause) && error.at.line == 2, "{line}: {error}");
    }
}

#[test]
fn a_predicate_in_rust_can_be_the_papers_own_sc() {
    let test = parse(&ml("", &["p := tt; r0 := !q", "q := tt; r1 := !p"], "exists (r0 = ff /\\ r1 = ff)"));
    for (commutes, expected) in [(false, Never), (true, Sometimes)] {
        let model = overtake_engines::models::custom("mine", Grain::Own, move |_, _| commutes);
        assert_eq!(
            run(|limits| model.check(&test, &Settings::default(), limits)).unwrap().observation(),
            Some(expected)
        );
    }
}
