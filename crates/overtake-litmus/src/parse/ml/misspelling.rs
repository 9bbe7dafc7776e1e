//! Finding a misspelt keyword. It reads as a name, so the parser stops later than the mistake, or not at all.

use super::expr::Stop;
use super::token::{KEYWORDS, Token, TokenKind};
use crate::{Error, Position};
use overtake_base::quoted;

/// How many repairs are tried, nearest to the error first.
const REPAIRS: usize = 32;

/// The error for a thread that cannot be read: a name whose replacement by a like keyword gets the
/// parser further, if there is one.
pub(super) fn blame<T>(tokens: &[Token], stop: Stop, read: fn(&[Token]) -> Result<T, Stop>) -> Error {
    let names =
        tokens.iter().enumerate().take(stop.index + 1).rev().filter_map(|(index, token)| match token.kind {
            TokenKind::Name(name) => Some((index, name)),
            _ => None,
        });
    let repairs = names.flat_map(|(index, name)| {
        KEYWORDS
            .into_iter()
            .filter(move |keyword| is_like(name, keyword))
            .map(move |keyword| (index, name, keyword))
    });
    let (mut furthest, mut error) = (stop.index + 1, *stop.error);
    let mut repaired = tokens.to_vec();
    for (index, name, keyword) in repairs.take(REPAIRS) {
        repaired[index].kind = TokenKind::Fixed(keyword);
        let reached = read(&repaired).map_or_else(|stop| stop.index, |_| usize::MAX);
        repaired[index] = tokens[index];
        if reached > furthest {
            (furthest, error) = (reached, misspelt(name, keyword, tokens[index].at));
        }
    }
    error
}

/// Refuses a name that is like one of `keywords`, stands where that would, and occurs nowhere else in
/// the thread, so that nothing binds it.
pub(super) fn check(name: &str, at: Position, keywords: &[&str], tokens: &[Token]) -> Result<(), Error> {
    let is_alone = || tokens.iter().filter(|token| token.kind == TokenKind::Name(name)).nth(1).is_none();
    match keywords.iter().find(|keyword| is_like(name, keyword)) {
        Some(keyword) if is_alone() => Err(misspelt(name, keyword, at)),
        _ => Ok(()),
    }
}

fn is_like(name: &str, keyword: &str) -> bool {
    name.len() > 1
        && name.len().abs_diff(keyword.len()) <= 1
        && strsim::osa_distance(&name.to_ascii_lowercase(), keyword) <= 1
}

fn misspelt(name: &str, keyword: &str, at: Position) -> Error {
    Error::new(at, format!("{} is not a keyword", quoted(name)))
        .with_help(format!("did you mean `{keyword}`?"))
}
