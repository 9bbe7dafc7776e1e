//! Errors that point at the text they are about.

use std::fmt;

/// A place in a text. Lines and columns count from 1, and 0 means that it is not known.
///
/// All positions compare equal, so that two syntax trees are equal when they say the same thing.
#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column, in characters.
    pub column: u32,
}

impl Position {
    /// Where `part` starts. It must be a slice of `text`, which is the line numbered `line`.
    pub fn within(text: &str, line: u32, part: &str) -> Self {
        let offset = part.as_ptr().addr().saturating_sub(text.as_ptr().addr());
        Self { line, column: text.get(..offset).map_or(0, |before| before.chars().count() as u32 + 1) }
    }
}

impl PartialEq for Position {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A place in a program that has several files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SourcePlace {
    /// The number of the file, among those of the program.
    pub file: u32,
    /// The line, from 1. It is 0 in code that stands for a library.
    pub line: u32,
    /// The column in bytes, from 1, or else 0.
    pub column: u32,
}

/// What is wrong with a text, and where.
#[derive(Clone, Debug)]
pub struct Error {
    /// Where the fault is.
    pub at: Position,
    /// The number of the file that `at` is in, if the program has several.
    pub file: Option<u32>,
    /// The cause, as a lower-case phrase.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl Error {
    /// An error with no help.
    pub fn new(at: Position, message: impl Into<String>) -> Self {
        Self { at, file: None, message: message.into(), help: None }
    }

    /// The same, in one of several files.
    pub fn in_source(SourcePlace { file, line, column }: SourcePlace, message: impl Into<String>) -> Self {
        Self { file: Some(file), ..Self::new(Position { line, column }, message) }
    }

    /// Adds what to do about it.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Names the valid word nearest to `word`, if one is near.
    pub fn suggesting<'a>(self, word: &str, valid: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(word, valid) {
            Some(near) => self.with_help(format!("did you mean `{near}`?")),
            None => self,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.at.line > 0 {
            write!(f, "line {}: ", self.at.line)?;
        }
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}

impl std::error::Error for Error {}

/// The valid word that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let tolerance = word.chars().count().div_ceil(3).min(3);
    valid
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
