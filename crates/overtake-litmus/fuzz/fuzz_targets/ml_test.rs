//! An `ML` test, from inside the braces of its first thread.

#![no_main]

use overtake_fuzz::{check_test, with_text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_text(bytes, |text| check_test(&format!("ML t {{ p = ff; }} P0 {{ {text} }}")));
});
