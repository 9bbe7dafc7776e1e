//! A log of `herd7 -hexa` shows the bits of a value, and no sign: -1 in an `int` is `0xffffffff`.

use crate::{Record, States};
use overtake_litmus::Name;
use std::borrow::Cow;

const WIDTHS: [u32; 4] = [8, 16, 32, 64];

impl Record {
    /// Its states, as they are to be set against those of `other`. If it was read from hexadecimal, the
    /// places where `other` has negative values get their signs back.
    pub fn states_beside(&self, other: &Record) -> Cow<'_, States> {
        if !self.is_hexadecimal || !other.states.has_negative_value() {
            return Cow::Borrowed(&self.states);
        }
        let widths: Vec<Option<u32>> =
            self.states.places.iter().map(|place| signed_width(place, self, other)).collect();
        let mut signed = States::with_capacity(self.states.places.clone(), self.states.len());
        for values in self.states.iter() {
            signed.push(values.zip(&widths).map(|(value, &width)| with_sign(value, width)));
        }
        Cow::Owned(signed)
    }
}

/// The bits of `place`, if `decimal` shows that it has a sign.
fn signed_width(place: &Name, hexadecimal: &Record, decimal: &Record) -> Option<u32> {
    let least = numbers_at(place, decimal).min().filter(|&least| least < 0)?;
    if let Some(&(_, bits)) = decimal.widths.iter().find(|(known, _)| known == place) {
        return Some(bits);
    }
    // Stored results do not have the test's types, so take the narrowest that holds the values of both.
    let greatest = numbers_at(place, hexadecimal).max()?;
    WIDTHS.into_iter().find(|bits| greatest < 1 << bits && least >= -(1 << (bits - 1)))
}

/// The numbers that `place` holds in any state. An array holds several.
fn numbers_at(place: &str, record: &Record) -> impl Iterator<Item = i128> {
    let column = record.states.column(place);
    let values = record.states.iter().filter_map(move |mut values| values.nth(column?));
    values.flat_map(|value| value.split(['{', ',', '}'])).filter_map(|number| number.parse().ok())
}

fn with_sign(value: &str, width: Option<u32>) -> String {
    if let Some(elements) = value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        let elements: Vec<String> = elements.split(',').map(|element| with_sign(element, width)).collect();
        return format!("{{{}}}", elements.join(","));
    }
    match (value.parse::<i128>(), width) {
        (Ok(number), Some(bits)) if number >> (bits - 1) == 1 => (number - (1 << bits)).to_string(),
        _ => value.to_owned(),
    }
}
