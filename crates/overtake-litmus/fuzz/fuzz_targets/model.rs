//! A model file.

#![no_main]

use overtake_fuzz::{check_error, with_text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    if let Err(error) = overtake_engines::models::from_toml(text, "file") {
        check_error(&error, text);
    }
}));
