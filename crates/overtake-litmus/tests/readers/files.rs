//! Encodings, compression, lists and kinds files.

use crate::assert_error;
use flate2::{Compression, write::GzEncoder};
use overtake_litmus::kinds::{self, Kind};
use overtake_litmus::{decode, parse_list, read_stream, read_text};
use std::io::Write;

const TEXT: &str = "PPC t\n\n(* café *) x\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let marked = format!("\u{feff}{TEXT}");
    let files = [
        TEXT.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
        utf16(&TEXT.replace('\n', "\r\n"), u16::to_be_bytes),
        b"PPC\xa0t\n\n(* caf\xe9 *) x\n".to_vec(),
        b"PPC\xa0t\n\n(* caf\xc3\xa9 *) x\n\x1a".to_vec(),
        TEXT.replace('\n', "\r").into(),
        TEXT.replace('\n', "\r\r\n").into(),
        TEXT.replace(' ', "\u{202f}\u{200b}").into(),
    ];
    for bytes in files {
        assert_eq!(decode(bytes.clone()).unwrap(), TEXT, "{bytes:?}");
    }
}

#[test]
fn plain_ascii_is_not_copied() {
    let bytes = b"PPC t\n".to_vec();
    let address = bytes.as_ptr();
    let text = decode(bytes).unwrap();
    assert_eq!(text.as_ptr(), address);
}

#[test]
fn what_is_not_text_is_refused() {
    assert_error(decode(b"PPC t\nab\0cdefgh".to_vec()), &["2:3: this is not text"]);
    assert_error(decode(b"\xff\xfea\0\n\0b".to_vec()), &["2:1: the UTF-16 text is damaged"]);
    assert_error(decode(b"\xff\xfe\0\xd8a\0".to_vec()), &["UTF-16"]);
}

#[test]
fn a_file_may_be_gzipped_and_has_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    let read = |bytes: &[u8], limit| {
        let path = folder.path().join("un été.litmus");
        std::fs::write(&path, bytes).unwrap();
        read_text(&path, limit)
    };
    let long = [b'a'; 1000];
    assert_eq!(read(b"", 10).unwrap(), "");
    assert_eq!(read(&long, 1000).unwrap().as_bytes(), long);
    assert_eq!(read(&gzip(&long), 1000).unwrap().as_bytes(), long);
    assert_eq!(read(&[gzip(b"a"), gzip(b"b")].concat(), 100).unwrap(), "ab");
    assert_error(read(&long, 999), &["too large", "999 bytes"]);
    assert_error(read(&gzip(&long), 999), &["too large"]);
    assert_error(read(&gzip(&long)[..15], 1000), &["gzip data is damaged"]);
    assert_error(read_text(&folder.path().join("absent"), 10), &["no such file"]);
    assert_error(read_stream(std::io::repeat(b'a'), 1000), &["too large"]);
}

#[test]
fn a_list_has_a_path_on_each_line() {
    let text = "# all\n\n a b/é.litmus \n  # off\nrun #2/x.litmus #old\n@more # nested\n\"c # d.litmus\"";
    let found: Vec<_> = parse_list(text).iter().map(|entry| (entry.line, entry.path)).collect();
    assert_eq!(found, [(3, "a b/é.litmus"), (5, "run #2/x.litmus"), (6, "@more"), (7, "c # d.litmus")]);
}

#[test]
fn a_kinds_file_has_a_name_and_a_kind_on_each_line() {
    let entries = kinds::parse("% first\nSB Allowed # yes\n\n MP\tforbid\nA \"Required\"\nB ???\nC").unwrap();
    let found: Vec<_> = entries.iter().map(|entry| (entry.line, entry.name.as_str(), entry.kind)).collect();
    let expected = [
        (2, "SB", Kind::Allow),
        (4, "MP", Kind::Forbid),
        (5, "A", Kind::Require),
        (6, "B", Kind::Unknown),
        (7, "C", Kind::Unknown),
    ];
    assert_eq!(found, expected);
}

#[test]
fn faults_in_kinds_files() {
    assert_error(kinds::parse("A Allow\nSB Alow"), &["2:4: unknown kind `Alow`", "did you mean `Allow`?"]);
    assert_error(kinds::parse("SB Allow Forbid"), &["1:10: expected the end of the line"]);
    assert_error(kinds::parse("SB,Allow"), &["no space comes before the kind"]);
}
