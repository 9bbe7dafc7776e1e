//! The bytes of a file, in any encoding and gzipped or not, read as a list and as a kinds file.

#![no_main]

use overtake_fuzz::check_error;
use overtake_litmus::{kinds, limits, parse_list, read_stream};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = read_stream(bytes, limits::TEST_BYTES) else { return };
    assert!(!text.contains(['\0', '\r', '\u{a0}', '\u{feff}']));
    let lines: Vec<&str> = text.lines().collect();
    let is_on = |line: u32, part: &str| !part.is_empty() && lines[line as usize - 1].contains(part);
    assert!(parse_list(&text).iter().all(|entry| is_on(entry.line, entry.path)));
    match kinds::parse(&text) {
        Ok(entries) => assert!(entries.iter().all(|entry| is_on(entry.line, &entry.name))),
        Err(error) => check_error(&error, &text),
    }
});
