//! A final state as a log writes it: `0:r1=1; [x]=2;`, after `1500 :>` if it was counted. A `#`
//! comment may follow.

use super::State;
use super::line::Line;
use crate::{Error, Name, number};
use compact_str::{ToCompactString, format_compact};
use overtake_base::quoted;

/// Reads a state, whose places must be those of the `first` of its block.
pub(super) fn read(line: Line, counted: bool, first: Option<&State>) -> Result<State, Error> {
    let (count, mut rest) = if counted { count(line)? } else { (None, line.text) };
    let mut values = Vec::with_capacity(first.map_or(0, |first| first.values.len()));
    while !rest.is_empty() && !rest.starts_with('#') {
        let Some((place, value, after)) = pair(rest) else {
            return Err(line.error_at(rest, "expected a place, `=`, a value and `;`"));
        };
        let value = plain_value(value)
            .ok_or_else(|| line.error_at(value, format!("{} is not a value", quoted(value))))?;
        values.push((Name::new(without_brackets(place)), value));
        rest = after.trim_ascii_start();
    }
    if !values.is_sorted_by(|one, next| one.0 < next.0) {
        values.sort_unstable();
        if let Some([(place, _), _]) = values.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(line.error(format!("this state gives {} twice", quoted(place))));
        }
    }
    let state = State { values, count };
    if first.is_some_and(|first| !places(first).eq(places(&state))) {
        return Err(line.error("this state does not have the same places as the first of its block"));
    }
    Ok(state)
}

fn places(state: &State) -> impl Iterator<Item = &Name> {
    state.values.iter().map(|(place, _)| place)
}

/// The count before `:>` or `*>`, and what follows.
fn count(line: Line<'_>) -> Result<(Option<u64>, &str), Error> {
    let parts = split(line.text, b'>').and_then(|(count, rest)| {
        Some((count.strip_suffix([':', '*'])?.trim_ascii_end().parse().ok()?, rest))
    });
    let (count, rest) = parts.ok_or_else(|| line.error("expected a count, then `:>` or `*>`"))?;
    Ok((Some(count), rest.trim_ascii_start()))
}

/// The place and the value that `text` starts with, and what follows their `;`.
fn pair(text: &str) -> Option<(&str, &str, &str)> {
    let (pair, after) = split(text, b';')?;
    let (place, value) = split(pair, b'=')?;
    let place = place.trim_ascii_end();
    (is_word(place) && !place.contains('>')).then_some((place, value.trim_ascii(), after))
}

/// On pieces this short, a plain loop beats the searchers of `str`.
fn split(text: &str, separator: u8) -> Option<(&str, &str)> {
    let index = text.bytes().position(|byte| byte == separator)?;
    Some((&text[..index], &text[index + 1..]))
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'=')
}

fn without_brackets(place: &str) -> &str {
    place.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(place)
}

fn plain_value(value: &str) -> Option<Name> {
    let Some(elements) = value.strip_prefix('{') else { return scalar(value) };
    let elements: Option<Vec<Name>> =
        elements.strip_suffix('}')?.split(',').map(|text| scalar(text.trim())).collect();
    Some(format_compact!("{{{}}}", elements?.join(",")))
}

fn scalar(value: &str) -> Option<Name> {
    match value.as_bytes() {
        [b'0'..=b'9'] => Some(value.into()),
        [b'0'..=b'9' | b'-', ..] => number::parse(value).map(|number| number.to_compact_string()),
        _ => is_word(value).then(|| value.into()),
    }
}
