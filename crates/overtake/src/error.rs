//! The library's error.

use std::fmt;

/// Why a test or a model could not be read or run. It displays with its line quoted, as a compiler's does.
#[derive(Clone)]
pub struct Error {
    message: String,
    line: Option<u32>,
    rendered: String,
}

impl Error {
    /// An error in `text`, which came from `file`.
    pub(crate) fn in_text(error: overtake_litmus::Error, file: &str, text: &str) -> Self {
        let rendered = error.render(file, text);
        Self { line: Some(error.at.line).filter(|&line| line > 0), message: error.message, rendered }
    }

    /// An error that belongs to no text.
    pub(crate) fn new(message: String) -> Self {
        Self { rendered: message.clone(), message, line: None }
    }

    /// The cause alone, as a lower-case phrase. Its wording may change between versions.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line that it is about, from 1.
    pub fn line(&self) -> Option<u32> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// The same as `Display`, since this is what a `main` that returns it prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
