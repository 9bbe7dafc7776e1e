//! A litmus test.

use crate::Error;
use overtake_litmus::{decode, limits, read_text};
use std::path::Path;

/// What errors call a test that came from no file.
const NO_FILE: &str = "test";

/// A litmus test for PowerPC, x86, x86-64 or `ML`.
#[derive(Clone, Debug)]
pub struct Test {
    pub(crate) syntax: overtake_litmus::Test,
    file: String,
    text: String,
}

impl Test {
    /// Reads a test from the text of a `.litmus` file.
    pub fn parse(text: &str) -> Result<Test, Error> {
        Test::new(Path::new(NO_FILE), decode(text.into()))
    }

    /// Reads a `.litmus` file.
    pub fn read(path: impl AsRef<Path>) -> Result<Test, Error> {
        Test::new(path.as_ref(), read_text(path.as_ref(), limits::TEST_BYTES))
    }

    fn new(path: &Path, text: Result<String, overtake_litmus::Error>) -> Result<Test, Error> {
        let file = path.to_string_lossy().into_owned();
        let text = text.map_err(|error| Error::in_text(error, &file, ""))?;
        let syntax = overtake_litmus::Test::parse_file(&text, path)
            .map_err(|error| Error::in_text(error, &file, &text))?;
        Ok(Test { syntax, file, text })
    }

    /// Its name, from its first line.
    pub fn name(&self) -> &str {
        &self.syntax.name
    }

    pub(crate) fn error(&self, error: overtake_litmus::Error) -> Error {
        Error::in_text(error, &self.file, &self.text)
    }
}
