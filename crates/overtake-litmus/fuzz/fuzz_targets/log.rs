//! A log of herd7 or litmus7.

#![no_main]

use overtake_fuzz::{check_error, with_text};
use overtake_litmus::log;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| match log::parse(text) {
    Ok(blocks) => {
        assert_eq!(log::is_log(text), !blocks.is_empty());
        let mut states = blocks.iter().flat_map(|block| &block.states);
        assert!(states.all(|state| state.values.is_sorted_by(|one, next| one.0 < next.0)));
    }
    Err(error) => check_error(&error, text),
}));
