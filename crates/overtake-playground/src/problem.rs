//! An error or a warning, and where the page should mark it.

use overtake_litmus::Error;
use serde::Serialize;

/// The text that a problem is in.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Origin {
    Test,
    Model,
    Outcome,
    /// None that the user typed.
    Page,
}

#[derive(Serialize)]
pub(crate) struct Problem {
    origin: Origin,
    /// From 1, or 0 if it is about no one line.
    line: u32,
    /// From 1, in characters, or 0 if it is about a whole line.
    column: u32,
    message: String,
    help: Option<String>,
}

impl Problem {
    pub fn new(origin: Origin, Error { at, message, help, .. }: &Error) -> Self {
        // The page has no flags, so help that names one would be no help.
        let help = help.clone().filter(|help| !help.split([' ', '`']).any(|word| word.starts_with("--")));
        Self { origin, line: at.line, column: at.column, message: message.clone(), help }
    }

    pub fn of_page(message: String) -> Self {
        Self { origin: Origin::Page, line: 0, column: 0, message, help: None }
    }
}
