//! The lines of a log, and what each kind of line says.

use super::Observation;
use crate::kinds::Kind;
use crate::{Error, Position};
use overtake_base::quoted;

/// A line that is not blank.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// The line with no space at its ends.
    pub text: &'a str,
    pub number: u32,
    untrimmed: &'a str,
}

/// `States 3`, or `Histogram (3 states)`.
#[derive(Clone, Copy)]
pub(super) struct Heading {
    pub states: usize,
    /// Whether each state starts with how often it was seen.
    pub counted: bool,
}

impl<'a> Line<'a> {
    pub fn first_word(&self) -> &'a str {
        self.text.split_ascii_whitespace().next().unwrap_or_default()
    }

    /// The name in `Test SB Allowed`, and whether a kind follows it.
    pub fn test(&self) -> Option<(&'a str, bool)> {
        let mut words = self.text.split_ascii_whitespace();
        words.next().filter(|&word| word == "Test")?;
        let name = test_name(words.next()?);
        Some((name, words.next().and_then(Kind::from_word).is_some() && words.next().is_none()))
    }

    pub fn heading(&self) -> Option<Heading> {
        if let Some(count) = self.text.strip_prefix("States") {
            let is_apart = count.starts_with([' ', '\t']);
            return Some(Heading {
                states: count.trim_start().parse().ok().filter(|_| is_apart)?,
                counted: false,
            });
        }
        let count =
            self.text.strip_prefix("Histogram")?.trim_start().strip_prefix('(')?.strip_suffix("states)")?;
        Some(Heading { states: count.trim().parse().ok()?, counted: true })
    }

    /// For `Ok`, `No` and the like: whether `Loop` comes before it.
    pub fn verdict(&self) -> Option<bool> {
        let after_loop = self.text.strip_prefix("Loop").map(str::trim_start);
        matches!(after_loop.unwrap_or(self.text), "Ok" | "No" | "Undef" | "??" | "Succeeded" | "Failed")
            .then_some(after_loop.is_some())
    }

    /// Whether some value in it is like `0x1f`.
    pub fn has_hexadecimal(&self) -> bool {
        self.text.contains("=0x") || self.text.contains("{0x")
    }

    /// Whether it is one of the lines that come after a block's states.
    pub fn ends_states(&self) -> bool {
        !self.text.ends_with(';')
            && (self.verdict().is_some() || matches!(self.first_word(), "Observation" | "Test"))
    }

    /// Reads `Observation SB Sometimes 1 3`, in the block of the test `name`.
    pub fn observation(&self, name: &str) -> Result<Observation, Error> {
        let mut words = self.text.split_ascii_whitespace().skip(1);
        if words.next().map(test_name) != Some(name) {
            return Err(
                self.error(format!("this `Observation` is not about {}, whose block it is in", quoted(name)))
            );
        }
        match words.next() {
            Some("Never") => Ok(Observation::Never),
            Some("Sometimes") => Ok(Observation::Sometimes),
            Some("Always") => Ok(Observation::Always),
            word => {
                Err(self.error_at(word.unwrap_or(self.text), "expected `Never`, `Sometimes` or `Always`"))
            }
        }
    }

    /// Refuses a line that would be passed over, though it is part of a block whose start is lost.
    pub fn check_not_orphan(&self) -> Result<(), Error> {
        if self.heading().is_some() || self.first_word() == "Observation" {
            return Err(
                self.error(format!("this `{}` has no `Test` line of its own before it", self.first_word()))
            );
        }
        Ok(())
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.error_at(self.text, message)
    }

    /// An error at `part`, a slice of the line.
    #[cold]
    pub fn error_at(&self, part: &str, message: impl Into<String>) -> Error {
        Error::new(Position::within(self.untrimmed, self.number, part), message)
    }
}

/// Old logs name a test after its file.
fn test_name(word: &str) -> &str {
    word.strip_suffix(".litmus").unwrap_or(word)
}

/// The lines of a text that are not blank, with a look at the next.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    passed: u32,
    next: Option<Line<'a>>,
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Self {
        let mut lines = Lines { rest: text, passed: 0, next: None };
        lines.next();
        lines
    }

    pub fn peek(&self) -> Option<Line<'a>> {
        self.next
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        let line = self.next.take();
        while self.next.is_none() && !self.rest.is_empty() {
            let end =
                memchr::memchr(b'\n', self.rest.as_bytes()).map_or(self.rest.len(), |newline| newline + 1);
            let untrimmed;
            (untrimmed, self.rest) = self.rest.split_at(end);
            self.passed = self.passed.saturating_add(1);
            let text = untrimmed.trim_ascii();
            self.next = (!text.is_empty()).then_some(Line { text, number: self.passed, untrimmed });
        }
        line
    }
}
