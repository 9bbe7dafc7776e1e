//! `--resume`. Runs that are really killed are in `stopping`.

use crate::scratch::{MP, Ran, SB, Scratch, fenced_sb, sample};

/// How many results a run with `-vv` did not have to search for.
pub fn recalled(ran: &Ran) -> usize {
    ran.err.matches("taken from the journal").count()
}

#[test]
fn a_result_is_kept_under_the_text_the_model_and_the_options_that_matter() {
    let scratch = Scratch::with(&[("t/SB.litmus", SB), ("t/MP.litmus", MP)]);
    let run = |options: &str| {
        scratch.run(&format!("check t --resume journal -vv --format json {options}")).exits(0)
    };
    let first = run("");
    assert_eq!((recalled(&first), run("").out), (0, first.out));
    assert_eq!(recalled(&run("-m tso -j 3 --timeout 99 --memory 1G")), 2);
    for options in
        ["-m sc", "--unroll 5", "--strategy partitioned", "--without eager", "--shard 1/2 --spread"]
    {
        assert_eq!(recalled(&run(options)), 0, "{options}");
    }
    for (model, verdict) in [("pso", "Sometimes"), ("sc", "Never")] {
        scratch.store("mine.toml", &format!("models {model}"));
        assert_eq!(run("-m mine.toml").each("observation"), [verdict; 2]);
    }
    scratch.write("t/SB.litmus", fenced_sb());
    std::fs::rename(scratch.path("t/MP.litmus"), scratch.path("t/A.litmus")).unwrap();
    let edited = run("");
    assert_eq!((recalled(&edited), edited.each("observation")), (1, vec!["Never".to_owned(); 2]));
    assert_eq!(edited.each("path"), ["t/A.litmus", "t/SB.litmus"]);
}

#[test]
fn a_journal_may_be_cut_anywhere() {
    let scratch = Scratch::with(&[("t/SB.litmus", SB), ("t/MP.litmus", MP)]);
    let run = || scratch.run("check t --resume journal -vv --format json").exits(0);
    let (whole, journal) = (run().timeless(), scratch.read("journal"));
    let line_ends = journal.match_indices('\n').flat_map(|(index, _)| [index - 1, index, index + 1]);
    for length in (0..journal.len()).step_by(29).chain(line_ends) {
        scratch.write("journal", &journal[..length]);
        assert_eq!(run().timeless(), whole, "cut at {length}");
        assert_eq!(recalled(&run()), 2, "cut at {length}");
    }
}

#[test]
fn another_file_or_a_later_journal_is_refused_and_left_alone() {
    for (text, cause) in [(SB, "not a journal"), ("overtake journal 2\n", "version 2")] {
        let scratch = Scratch::with(&[("sb.litmus", SB), ("journal", text)]);
        scratch.run("check sb.litmus --resume journal").exits(2).tells(cause);
        assert_eq!(scratch.read("journal"), text);
    }
}

#[test]
fn a_journal_of_version_1_is_read() {
    let scratch = Scratch::with(&[("sb.litmus", SB), ("journal", &sample("journal-1"))]);
    scratch.run("check sb.litmus --resume journal -v").exits(0).tells("read the journal results=2");
}
