//! A litmus test.

use crate::Error;
use overtake_batch::inputs::ArchiveCache;
use overtake_litmus::decode;
use overtake_results::Source;
use std::path::Path;

/// What errors call a test that came from no file.
const NO_FILE: &str = "test";

/// A litmus test for PowerPC, x86, x86-64 or `ML`.
#[derive(Clone, Debug)]
pub struct Test {
    pub(crate) syntax: overtake_litmus::Test,
    pub(crate) source: Source,
}

impl Test {
    /// Reads a test from the text of a `.litmus` file.
    pub fn parse(text: &str) -> Result<Test, Error> {
        let text = decode(text.into()).map_err(|error| Error::in_text(error, NO_FILE, ""))?;
        Test::new(Source { path: NO_FILE.into(), text })
    }

    /// Reads a `.litmus` file. `-` is standard input, and `tests.tgz/MP.litmus` a test in an archive.
    pub fn read(path: impl AsRef<Path>) -> Result<Test, Error> {
        Test::new(ArchiveCache::default().read(path.as_ref()).map_err(Error)?)
    }

    fn new(source: Source) -> Result<Test, Error> {
        Ok(Test { syntax: source.test().map_err(Error)?, source })
    }

    /// Its name, from its first line.
    pub fn name(&self) -> &str {
        &self.syntax.name
    }

    pub(crate) fn error(&self, error: overtake_litmus::Error) -> Error {
        Error(self.source.failure(&error))
    }
}
