//! What is wrong with a model, and in which of its files.

use crate::limits::FileNumber;
use overtake_litmus::{Error, Position};
use std::fmt;

/// A place in one of a model's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    /// The number of the file. A file that is included twice has two.
    pub file: FileNumber,
    pub line: u32,
    pub column: u32,
}

/// An error whose file is known by its number.
#[derive(Clone, Debug)]
pub(crate) struct Mistake {
    pub file: FileNumber,
    pub error: Error,
}

impl Mistake {
    pub fn new(at: Span, message: impl Into<String>) -> Self {
        Self { file: at.file, error: Error::new(Position { line: at.line, column: at.column }, message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { error: self.error.with_help(help), ..self }
    }
}

/// Why a model cannot be used. It prints as a compiler's error does, with the line quoted.
#[derive(Clone, Debug)]
pub struct ModelError {
    /// The file at fault, which may be an included one.
    pub file: String,
    /// The text of that file.
    pub text: String,
    /// What is wrong there.
    pub error: Error,
}

impl ModelError {
    /// The error for a model that goes wrong only once it runs a test. It is reported as that test's, so the
    /// place in the model goes into the message.
    pub(crate) fn for_a_test(&self) -> Error {
        let Error { at, message, .. } = &self.error;
        let line = self.text.lines().nth((at.line as usize).saturating_sub(1)).unwrap_or_default();
        let quoted: String = line.trim().chars().take(100).collect();
        Error::new(Position::default(), format!("{}:{}:{}: {message}", self.file, at.line, at.column))
            .with_help(format!("that line of the model is `{quoted}`"))
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.error.render(&self.file, &self.text))
    }
}

impl std::error::Error for ModelError {}
