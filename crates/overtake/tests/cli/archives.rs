//! Tests that are read from an archive.

use crate::scratch::{MP, SB, Scratch};
use flate2::write::GzEncoder;
use std::io::Write;
use tar::EntryType::{self, Link, Regular, Symlink};

/// An archive of paths, each with its text or the target of its link. The `tar` crate's own ways to set a
/// path refuse those that leave the archive.
fn tar(entries: &[(&str, EntryType, &str)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for &(path, kind, text) in entries {
        let (contents, target) = if kind == Regular { (text, "") } else { ("", text) };
        let mut header = tar::Header::new_old();
        header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
        header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
        header.set_entry_type(kind);
        header.set_size(contents.len() as u64);
        header.set_cksum();
        builder.append(&header, contents.as_bytes()).unwrap();
    }
    builder.into_inner().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

fn two_tests() -> Vec<u8> {
    tar(&[
        ("./t/sb.litmus", Regular, SB),
        ("t/README", Regular, "no test"),
        ("t/._x.litmus", Regular, "?"),
        ("t/mp.litmus", Regular, MP),
    ])
}

#[test]
fn an_archive_is_read_like_the_folder_in_it() {
    let scratch = Scratch::with(&[("@list", "a.tar\n")]);
    for (name, bytes) in
        [("a.tar", two_tests()), ("b.tgz", gzip(&two_tests())), ("c.tar.gz", gzip(&two_tests()))]
    {
        scratch.write(name, bytes);
        let ran = scratch.run(&format!("check {name} --format json")).exits(0);
        assert_eq!(ran.each("path"), ["mp", "sb"].map(|test| format!("{name}/t/{test}.litmus")));
        assert_eq!(ran.each("observation"), ["Never", "Sometimes"]);
    }
    scratch.run("check @list").exits(0).prints("2 tests");
}

#[test]
fn the_path_of_a_result_leads_back_to_its_test() {
    let scratch = Scratch::with(&[]);
    scratch.write("a.tgz", gzip(&two_tests()));
    scratch.store("all.json", "check a.tgz --format json");
    scratch.run("report all.json -o r.html").exits(0).tells("Witnesses: 1 of 1");
    scratch.run("check a.tgz/t/sb.litmus").exits(0).prints("can happen");
    scratch.run("explain a.tgz/t/sb.litmus").exits(0).prints("can happen");
    scratch.run("explain a.tgz/t/no.litmus").exits(2).tells("no such test");
}

#[test]
fn no_path_or_link_leaves_the_archive() {
    let scratch = Scratch::with(&[("outside.litmus", SB)]);
    let outside = scratch.path("outside.litmus");
    let large = " ".repeat((1 << 20) + 1);
    let entries = [
        ("../a.litmus", Regular, SB),
        ("/b.litmus", Regular, SB),
        ("c.litmus", Symlink, "../outside.litmus"),
        ("d.litmus", Symlink, outside.to_str().unwrap()),
        ("e.litmus", Link, "outside.litmus"),
        ("f.litmus", Symlink, "f.litmus"),
        ("g.litmus", Regular, &large),
        ("t/mp.litmus", Regular, MP),
        ("u/link.litmus", Symlink, "../t/mp.litmus"),
    ];
    scratch.write("a.tar", tar(&entries));
    let ran =
        scratch.run("check a.tar --format json").exits(2).tells("leaves the archive").tells("too large");
    assert_eq!(ran.each("status"), [&["error"; 7][..], &["complete"; 2]].concat());
}

#[test]
fn a_damaged_archive_is_an_error_and_the_batch_goes_on() {
    let (plain, zipped) = (two_tests(), gzip(&two_tests()));
    let scratch = Scratch::with(&[("sb.litmus", SB)]);
    let mut wrong_sum = zipped.clone();
    wrong_sum[zipped.len() - 6] ^= 1;
    let mut endless_name = tar::Header::new_gnu();
    endless_name.set_entry_type(EntryType::GNULongName);
    endless_name.set_size(1 << 40);
    endless_name.set_cksum();
    let endless_name = [endless_name.as_bytes(), &vec![b'a'; 2 << 20][..]].concat();
    for bytes in [
        &plain[..600],
        &plain[..1024],
        &zipped[..zipped.len() / 2],
        &wrong_sum,
        &endless_name,
        SB.as_bytes(),
        &[],
    ] {
        scratch.write("a.tgz", bytes);
        let ran =
            scratch.run("check a.tgz sb.litmus --format json").exits(2).tells("a.tgz: error: cannot read");
        assert_eq!(ran.each("status"), ["error", "complete"]);
    }
}
