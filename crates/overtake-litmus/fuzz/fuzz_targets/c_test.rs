//! The code of a thread in C, and the same text as a `.def` file.

#![no_main]

use overtake_fuzz::{check_error, check_test, with_text};
use overtake_litmus::c::Macros;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    with_text(bytes, |text| {
        check_test(&format!("C t\n{{ }}\nP0(int *x) {{ {text} }}"));
        if let Err(error) = Macros::parse(text) {
            check_error(&error, text);
        }
    });
});
