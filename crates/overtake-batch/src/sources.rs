//! The files that a program was read from, which its errors and its faults quote.

use overtake_engines::Fault;
use overtake_litmus::Error;
use overtake_results::{Failure, FaultPlace, Source};
use std::borrow::Cow;

/// The most that is kept of a line that is quoted.
const LONGEST_QUOTATION: usize = 400;

/// The files of one program.
pub trait Sources: Sync {
    /// The file of that number. Number 0 is the one that the user named.
    fn source(&self, file: u32) -> Cow<'_, Source>;

    /// An error, with its file and its line quoted.
    fn failure(&self, error: &Error) -> Failure {
        Source::failure(&self.source(error.file.unwrap_or(0)), error)
    }

    /// The same in one line, with no quotation.
    fn remark(&self, error: &Error) -> String {
        match error.file {
            Some(file) => {
                format!("{}:{}: {}", self.source(file).path.display(), error.at.line, error.message)
            }
            None => error.to_string(),
        }
    }

    /// A fault as it is stored, with each of its lines quoted.
    fn quoted(&self, fault: &Fault) -> overtake_results::Fault {
        let places = fault.mentions.iter().map(|mention| {
            let source = self.source(mention.place.file);
            FaultPlace {
                file: source.path.to_string_lossy().into_owned(),
                line: mention.place.line,
                column: mention.place.column,
                thread: mention.thread,
                action: mention.action.clone(),
                source: line_of(&source, mention.place.line),
            }
        });
        overtake_results::Fault {
            kind: fault.kind.name().into(),
            message: fault.error.message.clone(),
            places: places.collect(),
        }
    }
}

impl Sources for Source {
    fn source(&self, _: u32) -> Cow<'_, Source> {
        Cow::Borrowed(self)
    }
}

/// The line of that number, from 1.
pub(crate) fn line_of(source: &Source, line: u32) -> Option<String> {
    let line = source.text.lines().nth(line.checked_sub(1)? as usize)?;
    Some(line.chars().take(LONGEST_QUOTATION).collect())
}
