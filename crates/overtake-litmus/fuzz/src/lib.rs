//! The checks that several fuzz targets share.

use overtake_litmus::{Error, Test, decode};

/// Runs `check` on the text of `bytes`, as it would come from a file.
pub fn with_text(bytes: &[u8], check: impl FnOnce(&str)) {
    if let Ok(text) = decode(bytes.to_vec()) {
        check(&text);
    }
}

/// An error names a line of its text, and is safe to show on a terminal.
pub fn check_error(error: &Error, text: &str) {
    assert!((1..=text.split('\n').count()).contains(&(error.at.line as usize)), "{error:?}");
    assert!(
        !error.render("file", text).contains(|character: char| character.is_control() && character != '\n')
    );
}

/// A test is refused properly, or else prints as a file that reads back the same.
pub fn check_test(text: &str) {
    match Test::parse(text) {
        Ok(test) => {
            let printed = test.to_string();
            let again = Test::parse(&printed).map_err(|error| error.render("printed", &printed));
            assert_eq!(again, Ok(test), "{printed}");
        }
        Err(error) => check_error(&error, text),
    }
}
