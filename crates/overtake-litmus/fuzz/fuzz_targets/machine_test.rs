//! A whole test file, in any language.

#![no_main]

use overtake_fuzz::{check_test, with_text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, check_test));
