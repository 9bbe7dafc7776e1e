//! Files, folders, lists, standard input and filters.

use crate::scratch::{BROKEN, MP, Ran, SB, Scratch};

#[test]
fn folders_are_sorted_and_arguments_keep_their_order() {
    let scratch = Scratch::with(&[
        ("z.litmus", SB),
        ("t/c.litmus", SB),
        ("t/b/é x.LITMUS", MP),
        ("t/a.litmus", MP),
        ("t/._a.litmus", "\0"),
        ("t/notes.txt", "no test"),
    ]);
    let paths = scratch.run("check z.litmus t --format json").exits(0).each("path");
    assert_eq!(paths, ["z.litmus", "t/a.litmus", "t/b/é x.LITMUS", "t/c.litmus"]);
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_not_in_a_circle() {
    use std::os::unix::fs::symlink;
    let scratch = Scratch::with(&[("t/a.litmus", SB), ("other/b.litmus", MP)]);
    symlink("../other", scratch.path("t/link")).unwrap();
    symlink("../t", scratch.path("other/back")).unwrap();
    symlink("..", scratch.path("t/up")).unwrap();
    assert_eq!(scratch.run("check t --format json").exits(0).each("path"), ["t/a.litmus", "t/link/b.litmus"]);
}

#[test]
fn lists_nest_and_start_from_their_own_folder() {
    let scratch = Scratch::with(&[
        ("t/@all", "\u{feff}# all\r\nsub/@more\r\n\r\nsb.litmus\r\nfolder\r\nsub/@more"),
        ("t/sub/@more", "mp.litmus\n"),
        ("t/sub/mp.litmus", MP),
        ("t/sb.litmus", SB),
        ("t/folder/x.litmus", SB),
    ]);
    let paths = scratch.run("check t/@all --format json").exits(0).each("path");
    assert_eq!(paths, ["t/sub/mp.litmus", "t/sb.litmus", "t/folder/x.litmus", "t/sub/mp.litmus"]);
}

#[test]
fn a_list_that_names_itself_or_nothing_is_an_error_at_its_line() {
    let list = "gone.litmus\n@all\n@other\n@none\nsb.litmus\n";
    let scratch = Scratch::with(&[("@all", list), ("@other", "./@all\n"), ("sb.litmus", SB)]);
    let ran = scratch.run("check @all --format json").exits(2);
    assert_eq!(ran.each("status"), ["error", "error", "error", "error", "complete"]);
    ran.tells("@all:1: error: no such file: gone.litmus\n 1 | gone.litmus")
        .tells("@all:2: error: this list names itself")
        .tells("@other:1: error: this list names itself, by way of")
        .tells("@all:4: error: no such file");
}

#[test]
fn a_path_that_gives_no_test_is_an_error() {
    let scratch = Scratch::with(&[("t/notes.txt", ""), ("@none", "# nothing\n"), ("empty.litmus", "")]);
    scratch.run("check t").exits(2).tells("no .litmus file");
    scratch.run("check @none").exits(2).tells("names no test");
    scratch.run("check nowhere").exits(2).tells("nowhere: error: no such file");
    scratch.run("check empty.litmus").exits(2).tells("empty.litmus");
}

#[test]
fn a_bad_file_is_quoted_once_and_the_batch_goes_on() {
    let scratch = Scratch::with(&[("t/a.litmus", BROKEN), ("t/b.litmus", SB)]);
    let ran = scratch.run("check t -m sc,tso --format json").exits(2).tells("t/a.litmus:4:");
    assert_eq!(ran.err.matches(" 4 |  FROB [x],$1 ;").count(), 1);
    assert_eq!(ran.each("name"), ["Broken", "Broken", "SB", "SB"]);
    assert_eq!(ran.each("status"), ["error", "error", "complete", "complete"]);
}

#[test]
fn a_dash_is_standard_input() {
    let ran = Ran::of(Scratch::with(&[]).command("check - --name SB --format json"), SB).exits(0);
    assert_eq!((ran.each("path"), ran.each("observation")), (vec!["-".into()], vec!["Sometimes".into()]));
}

#[test]
fn filters_go_by_the_name_of_the_test() {
    let scratch = Scratch::with_suite();
    scratch.write("suite/other.litmus", SB.replace("X86 SB", "X86 SB+other"));
    let ran = scratch.run("check suite --name SB+* --name ?B --exclude *sync* --format json").exits(0);
    assert_eq!(ran.each("name"), ["LB", "SB", "SB+other"]);
}

#[test]
fn a_missing_semicolon_or_comma_is_named_even_if_the_text_still_reads() {
    for (code, place, words) in [
        ("PPC t {}\nP0;\nli r1,1\nsync;", "t:3:8:", "a `;` is missing after `r1,1`"),
        ("PPC t {}\nP0;\nli r11;", "t:3:1:", "or the comma before it"),
        ("ML t {}\nP0 { x := 1 y := 2 }", "t:2:11:", "a `;` is missing"),
    ] {
        Scratch::with(&[("t", code)]).run("check t").exits(2).tells(place).tells(words);
    }
}
