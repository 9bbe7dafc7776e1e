//! Finding a `;` or a comma that is missing.
//!
//! The reader stops later than such a mistake, often on the next line, and with words about something else. So after
//! an error each mark is tried where it may be missing. If the text then reads, that was the mistake. This needs to
//! know no language, and costs a test that reads well nothing.

use crate::Error;
use crate::text::{self, offset_of};
use overtake_base::quoted;

/// A longer text is not read again.
const MOST_BYTES: usize = 128 << 10;
/// Once so many marks in a row have each got the reader further, the first is taken to be right.
const MOST_REPAIRS: usize = 4;

/// Gives the error of a text, if it has one.
type Read<'a> = &'a dyn Fn(&str) -> Option<Error>;

/// The error to give for `text` in place of `error`, if a missing mark is its cause.
#[cold]
pub(super) fn blame(text: &str, error: &Error, read: Read<'_>) -> Option<Error> {
    let (offset, mark) = (text.len() <= MOST_BYTES).then(|| repair(text, error, read, MOST_REPAIRS))??;
    let before = &text[..offset];
    let name = if mark == ',' { "a comma" } else { "a `;`" };
    let word = before.rsplit(char::is_whitespace).next()?;
    Some(Error::new(text::end_of(before), format!("{name} is missing after {}", quoted(word))))
}

/// Where to put which mark, so that `error` goes.
fn repair(text: &str, error: &Error, read: Read<'_>, repairs_left: usize) -> Option<(usize, char)> {
    candidates(text, error).into_iter().find(|&(offset, mark)| {
        let repaired = format!("{}{mark}{}", &text[..offset], &text[offset..]);
        let Some(next) = read(&repaired) else { return true };
        // The mark has moved what follows it by one.
        let is_further = offset_of(&repaired, next.at) > offset_of(text, error.at) + 1;
        // If the same thing is expected a little later, as a `done` would be, the mark may only have put that off.
        let is_another_mistake = next.at.line > error.at.line && expectation(&next) != expectation(error);
        is_further
            && (is_another_mistake
                || repairs_left == 1
                || repair(&repaired, &next, read, repairs_left - 1).is_some())
    })
}

/// The places and the marks to try, the likeliest first.
fn candidates(text: &str, error: &Error) -> Vec<(usize, char)> {
    let before = &text[..offset_of(text, error.at)];
    let end_of_line = code_end(&before[..before.rfind('\n').unwrap_or(0)]);
    let end_of_token = code_end(before);
    // Without its `;`, a row takes the first words of the next for its own.
    let mut candidates = vec![(end_of_line, ';')];
    if expectation(error).is_some() {
        candidates.extend([(end_of_token, ','), (end_of_token, ';')]);
    }
    candidates.retain(|&(offset, _)| offset > 0 && !text[..offset].ends_with([';', ',']));
    candidates
}

/// What the reader wanted, if `error` is one of syntax.
fn expectation(error: &Error) -> Option<&str> {
    error.message.strip_prefix("expected ")?.split(", ").next()
}

/// The length of `text` without the spaces and comments at its end.
fn code_end(mut text: &str) -> usize {
    loop {
        text = text.trim_end();
        match text.strip_suffix("*)").and_then(|rest| rest.rfind("(*")) {
            Some(comment) => text = &text[..comment],
            None => return text.len(),
        }
    }
}
