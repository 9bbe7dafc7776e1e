//! A model file.

#![no_main]

use overtake_fuzz::{check_error, with_text};
use overtake_semantics::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    if let Err(error) = Model::from_toml(text, "file") {
        check_error(&error, text);
    }
}));
