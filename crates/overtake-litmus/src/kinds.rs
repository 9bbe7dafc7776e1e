//! Kinds files: on each line a test's name, and what is expected of its condition.

use crate::{Error, Name, Position};
use overtake_base::quoted;

/// What is expected of a test's proposition, whatever its quantifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Some final state satisfies it.
    Allow,
    /// No final state does.
    Forbid,
    /// Every final state does.
    Require,
    /// Nothing is expected.
    Unknown,
}

const WORDS: [(&str, Kind); 9] = [
    ("Allow", Kind::Allow),
    ("Allowed", Kind::Allow),
    ("Forbid", Kind::Forbid),
    ("Forbidden", Kind::Forbid),
    ("Require", Kind::Require),
    ("Required", Kind::Require),
    ("Unknown", Kind::Unknown),
    ("???", Kind::Unknown),
    ("---", Kind::Unknown),
];

impl Kind {
    pub(crate) fn from_word(word: &str) -> Option<Kind> {
        WORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, kind)| kind)
    }
}

/// A line of a kinds file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The test's name.
    pub name: Name,
    /// What is expected of it. A name alone is [`Kind::Unknown`], as in herd7.
    pub kind: Kind,
    /// Its line, from 1.
    pub line: u32,
}

/// The entries of a kinds file, from [decoded](crate::decode) text. Two may share a name.
pub fn parse(text: &str) -> Result<Vec<Entry>, Error> {
    text.lines().zip(1..).filter_map(|(text, line)| entry(text, line).transpose()).collect()
}

fn entry(text: &str, line: u32) -> Result<Option<Entry>, Error> {
    let mut words = text.split(['#', '%']).next().unwrap_or_default().split_whitespace();
    let Some(name) = words.next() else { return Ok(None) };
    let fault = |part, message| {
        Error::new(Position::within(text, line, part), message)
            .with_help("a line holds a test's name, a space, and `Allow`, `Forbid` or `Require`")
    };
    let word = words.next().map(|word| word.trim_matches('"')).filter(|word| !word.is_empty());
    let kind = match word {
        Some(word) => Kind::from_word(word).ok_or_else(|| {
            fault(word, format!("unknown kind {}", quoted(word)))
                .suggesting(word, WORDS.map(|(known, _)| known))
        })?,
        None if is_joined_to_kind(name) => return Err(fault(name, "no space comes before the kind".into())),
        None => Kind::Unknown,
    };
    match words.next() {
        Some(extra) => Err(fault(extra, format!("expected the end of the line, found {}", quoted(extra)))),
        None => Ok(Some(Entry { name: name.into(), kind, line })),
    }
}

/// `SB,Allow` would otherwise be a name of which nothing is expected.
fn is_joined_to_kind(name: &str) -> bool {
    name.rsplit_once([',', ';', ':', '=', '|'])
        .and_then(|(_, word)| Kind::from_word(word.trim_matches('"')))
        .is_some()
}
