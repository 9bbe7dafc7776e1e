//! A model in the `cat` language.

#![no_main]

use overtake_fuzz::check_error;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(refusal) = overtake_engines::models::from_cat_text(text, "file.cat", &Default::default()) {
        // A file that is no text at all has no line to quote.
        if !refusal.text.is_empty() {
            check_error(&refusal.error, &refusal.text);
        }
    }
});
