//! Why a command cannot go on.

use crate::style::Plain;
use overtake_litmus::{Error, Position};
use std::fmt::{self, Display, Formatter};
use std::io;
use std::path::Path;

/// Why a command cannot go on. It displays as the user is to see it.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The cause alone, as a lower-case phrase.
    pub cause: String,
    /// The line that it is about, from 1.
    pub line: Option<u32>,
    /// Whether it is only that nobody reads standard output any more.
    pub is_closed_pipe: bool,
    /// Whether it is only that a limit was met.
    pub is_cut_short: bool,
    shown: String,
}

impl Failure {
    /// A failure that belongs to no file. `cause` is a lower-case phrase.
    pub fn new(cause: impl Display) -> Self {
        let cause = cause.to_string();
        Self {
            shown: format!("error: {}", Plain(&cause)),
            cause,
            line: None,
            is_closed_pipe: false,
            is_cut_short: false,
        }
    }

    /// An error in `text`, which came from `file`.
    pub fn in_text(error: &Error, file: &str, text: &str) -> Self {
        Self {
            cause: error.message.clone(),
            line: Some(error.at.line).filter(|&line| line > 0),
            is_closed_pipe: false,
            is_cut_short: false,
            shown: error.render(file, text),
        }
    }

    /// A failure of a file as a whole.
    pub fn in_file(file: &Path, cause: impl Display) -> Self {
        Self::in_text(&Error::new(Position::default(), cause.to_string()), &file.to_string_lossy(), "")
    }

    /// The same, with more lines under it. They must be fit to show.
    pub fn followed_by(self, lines: &str) -> Self {
        Self { shown: format!("{}\n{lines}", self.shown), ..self }
    }

    /// The same, marked as no more than a limit that was met if `is_cut_short`.
    pub fn cut_short_if(self, is_cut_short: bool) -> Self {
        Self { is_cut_short, ..self }
    }

    /// A failure to write results.
    pub fn writing(cause: io::Error) -> Self {
        let is_closed_pipe = cause.kind() == io::ErrorKind::BrokenPipe;
        Self { is_closed_pipe, ..Self::new(format!("cannot write the results: {cause}")) }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.shown)
    }
}

impl std::error::Error for Failure {}
