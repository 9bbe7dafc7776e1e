//! The library's error.

use overtake_results::Failure;
use std::fmt;

/// Why a file could not be read, or a test run. It displays with its line quoted, as a compiler's does.
#[derive(Clone)]
pub struct Error(pub(crate) Failure);

impl Error {
    /// An error in `text`, which came from `file`.
    pub(crate) fn in_text(error: overtake_litmus::Error, file: &str, text: &str) -> Self {
        Self(Failure::in_text(&error, file, text))
    }

    /// An error that belongs to no text.
    pub(crate) fn new(message: String) -> Self {
        Self(Failure::new(message))
    }

    /// The cause alone, as a lower-case phrase. Its wording may change between versions.
    pub fn message(&self) -> &str {
        &self.0.cause
    }

    /// For the command line, and no part of the stable API: whether it is only that a limit was met.
    #[doc(hidden)]
    pub fn is_cut_short(&self) -> bool {
        self.0.is_cut_short
    }

    /// The line that it is about, from 1.
    pub fn line(&self) -> Option<u32> {
        self.0.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The same as `Display`, since this is what a `main` that returns it prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
