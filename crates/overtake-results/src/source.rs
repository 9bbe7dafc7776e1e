//! A file's text, kept so that errors can quote it.

use crate::Failure;
use overtake_litmus::{Error, Test, limits, read_stream, read_text};
use std::path::{Path, PathBuf};

/// The path that stands for standard input.
pub const STDIN: &str = "-";

/// The text of a file.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its path, as the user gave it.
    pub path: PathBuf,
    /// Its text, decoded.
    pub text: String,
}

impl Source {
    /// Reads a test or a file of like size. `-` is standard input.
    pub fn read(path: &Path) -> Result<Source, Failure> {
        Source::read_up_to(path, limits::TEST_BYTES)
    }

    /// Reads a file of at most `limit` bytes, plain or gzipped. `-` is standard input.
    pub fn read_up_to(path: &Path, limit: u64) -> Result<Source, Failure> {
        match text_of(path, limit) {
            Ok(text) => Ok(Source { path: path.to_owned(), text }),
            Err(error) => Err(Failure::in_text(&error, &path.to_string_lossy(), "")),
        }
    }

    /// The test that it holds.
    pub fn test(&self) -> Result<Test, Failure> {
        Test::parse_file(&self.text, &self.path).map_err(|error| self.failure(&error))
    }

    /// An error in it, with its file and its line quoted.
    pub fn render(&self, error: &Error) -> String {
        error.render(&self.path.to_string_lossy(), &self.text)
    }

    /// An error in it that ends the command.
    pub fn failure(&self, error: &Error) -> Failure {
        Failure::in_text(error, &self.path.to_string_lossy(), &self.text)
    }
}

/// The decoded text of a file, or of standard input for `-`.
pub fn text_of(path: &Path, limit: u64) -> Result<String, Error> {
    match path.as_os_str() == STDIN {
        true => read_stream(std::io::stdin().lock(), limit),
        false => read_text(path, limit),
    }
}
