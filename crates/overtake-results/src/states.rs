//! Final states as text, which is how results from different runs and tools are compared.

use overtake_litmus::Name;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;

const VALUE_END: u8 = b'\t';
const STATE_END: char = '\n';
/// The text of this many states is small enough to be held twice.
const FEW_STATES: usize = 10_000;

/// A table of final states. In JSON it is an array with an object for each state.
///
/// All the values are in one string, at two bytes for a digit, since a baseline has millions of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct States {
    /// The observed places: `0:r1`, `x` or `v[1]`. With no state, they may not be known.
    pub places: Vec<Name>,
    text: String,
    count: usize,
}

/// The values of one final state, in the order of its table's places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Values<'a>(&'a str);

impl<'a> Iterator for Values<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        // On values this short, a plain loop beats the searchers of `str`.
        let end = self.0.bytes().position(|byte| byte == VALUE_END)?;
        let value = &self.0[..end];
        self.0 = &self.0[end + 1..];
        Some(value)
    }
}

impl Values<'_> {
    /// The order in which one search gives its states: numbers by size, and before all else.
    pub(crate) fn order(self, other: Self) -> Ordering {
        let Some((one, other)) = self.zip(other).find(|(one, other)| one != other) else {
            return Ordering::Equal;
        };
        let [one, other] = [one, other].map(|value| value.parse::<i128>().map_err(|_| value));
        one.cmp(&other)
    }
}

impl States {
    /// A table with no state yet, and room for `states` of them.
    pub fn with_capacity(places: Vec<Name>, states: usize) -> Self {
        Self { text: String::with_capacity(states * (2 * places.len() + 1)), places, count: 0 }
    }

    /// Adds a value to the state that is being added. It must hold no control character.
    #[inline]
    pub fn push_value(&mut self, value: &str) {
        push_short(value, &mut self.text);
        self.text.push(VALUE_END.into());
    }

    /// Ends the state that is being added, once it has a value for each place.
    #[inline]
    pub fn end_state(&mut self) {
        self.text.push(STATE_END);
        self.count += 1;
    }

    /// Adds a whole state.
    pub fn push(&mut self, values: impl IntoIterator<Item = impl AsRef<str>>) {
        values.into_iter().for_each(|value| self.push_value(value.as_ref()));
        self.end_state();
    }

    /// Adds a state from its places and values, in any order. The first state sets the table's places.
    pub(crate) fn push_pairs(&mut self, pairs: &mut [(Name, Name)]) -> Result<(), &'static str> {
        if self.is_empty() {
            self.places = pairs.iter().map(|(place, _)| place.clone()).collect();
        }
        let is_in_order = |pairs: &[(Name, Name)]| pairs.iter().map(|(place, _)| place).eq(&self.places);
        if !is_in_order(pairs) {
            pairs.sort_by_key(|(place, _)| self.column(place));
            if !is_in_order(pairs) {
                return Err("its states do not all have the same places");
            }
        }
        if pairs.iter().any(|(_, value)| value.bytes().any(|byte| byte.is_ascii_control())) {
            return Err("one of its values has a control character");
        }
        self.push(pairs.iter().map(|(_, value)| value));
        Ok(())
    }

    /// Gives back the room that it does not need.
    pub(crate) fn shrink(&mut self) {
        self.text.shrink_to_fit();
    }

    /// How many states it has.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether it has no state.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Its states, in order.
    pub fn iter(&self) -> impl Iterator<Item = Values<'_>> {
        self.text.split_terminator(STATE_END).map(Values)
    }

    /// Whether some value has a minus sign.
    pub fn has_negative_value(&self) -> bool {
        self.text.contains('-')
    }

    /// Whether both have the same places, in any order.
    pub fn has_places_of(&self, other: &States) -> bool {
        self.places.len() == other.places.len()
            && other.places.iter().all(|place| self.column(place).is_some())
    }

    /// The same states, with their values at `places`. A place that is not observed has an empty value.
    pub fn on(&self, places: &[Name]) -> Cow<'_, States> {
        if self.places == places {
            return Cow::Borrowed(self);
        }
        let columns: Vec<Option<usize>> = places.iter().map(|place| self.column(place)).collect();
        let (mut table, mut values) = (States::with_capacity(places.to_vec(), self.count), Vec::new());
        for state in self.iter() {
            values.clear();
            values.extend(state);
            table.push(columns.iter().map(|column| column.map_or("", |column| values[column])));
        }
        Cow::Owned(table)
    }

    /// Where `place` is in each state.
    pub fn column(&self, place: &str) -> Option<usize> {
        self.places.iter().position(|known| known == place)
    }

    /// Writes each state as a log does.
    pub(crate) fn write_log_lines(&self, text: &mut String) {
        let prefix = |(column, place): (usize, &Name)| {
            [if column > 0 { "; " } else { "" }].into_iter().chain(log_prefix(place)).collect()
        };
        let prefixes: Vec<Name> = self.places.iter().enumerate().map(prefix).collect();
        self.write_states(&prefixes, if prefixes.is_empty() { "\n" } else { ";\n" }, text);
    }

    /// Writes what serializing it gives, less the brackets, but several times as fast.
    pub(crate) fn write_json_objects(&self, text: &mut String) {
        let needs_escapes = |text: &str| text.contains('"') || text.contains('\\');
        let is_odd = |place: &Name| needs_escapes(place) || place.contains(char::is_control);
        if self.is_empty()
            || self.places.is_empty()
            || self.places.iter().any(is_odd)
            || needs_escapes(&self.text)
        {
            let array = serde_json::to_string(self).expect("every key is a string");
            return text.push_str(&array[1..array.len() - 1]);
        }
        let prefix = |(column, place): (usize, &Name)| {
            [if column > 0 { "\",\"" } else { "{\"" }, place, "\":\""].into_iter().collect()
        };
        let prefixes: Vec<Name> = self.places.iter().enumerate().map(prefix).collect();
        self.write_states(&prefixes, "\"},", text);
        text.pop();
    }

    /// Writes each value after its place's prefix, and `end` after each state. A batch spends much of its time
    /// here, so it only pushes strings.
    fn write_states(&self, prefixes: &[Name], end: &str, text: &mut String) {
        let fixed_length = prefixes.iter().map(|prefix| prefix.len()).sum::<usize>() + end.len();
        text.reserve(self.text.len() + self.count * fixed_length);
        if let Some(lines) = self.lines_of_digits(prefixes, end) {
            return text.push_str(&lines);
        }
        for values in self.iter() {
            prefixes.iter().zip(values).for_each(|(prefix, value)| text.extend([prefix, value]));
            text.push_str(end);
        }
    }

    /// The same text, if there are few states and each value is one digit, as in most tests. Every line is then a
    /// copy of one pattern, with its digits filled in.
    fn lines_of_digits(&self, prefixes: &[Name], end: &str) -> Option<String> {
        let stored_length = 2 * prefixes.len() + STATE_END.len_utf8();
        if self.count > FEW_STATES || self.text.len() != self.count * stored_length {
            return None;
        }
        let (mut pattern, mut digit_places) = (Vec::with_capacity(128), Vec::with_capacity(prefixes.len()));
        for prefix in prefixes {
            pattern.extend_from_slice(prefix.as_bytes());
            digit_places.push(pattern.len());
            pattern.push(b'0');
        }
        pattern.extend_from_slice(end.as_bytes());
        let mut lines = pattern.repeat(self.count);
        for (line, state) in
            lines.chunks_exact_mut(pattern.len()).zip(self.text.as_bytes().chunks_exact(stored_length))
        {
            for (&place, value) in digit_places.iter().zip(state.as_chunks().0) {
                let [digit @ b'0'..=b'9', VALUE_END] = *value else { return None };
                line[place] = digit;
            }
        }
        String::from_utf8(lines).ok()
    }
}

/// `push_str`, with no call to copy the one digit that nearly every value is.
#[inline]
fn push_short(value: &str, text: &mut String) {
    match *value.as_bytes() {
        [ascii @ ..0x80] => text.push(ascii.into()),
        _ => text.push_str(value),
    }
}

/// What comes before a place's value in a log: `0:r1=` or `[x]=`.
pub(crate) fn log_prefix(place: &str) -> [&str; 3] {
    let has_own_marks = place.bytes().any(|byte| matches!(byte, b':' | b'['));
    if has_own_marks { ["", place, "="] } else { ["[", place, "]="] }
}

/// A state as a log writes it: `0:r1=1; [x]=2;`.
pub fn state_line<'a>(places: &[Name], values: impl Iterator<Item = &'a str>) -> String {
    let pairs =
        places.iter().zip(values).map(|(place, value)| format!("{}{value};", log_prefix(place).concat()));
    pairs.collect::<Vec<_>>().join(" ")
}

impl Serialize for States {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter().map(|values| StateObject(&self.places, values)))
    }
}

struct StateObject<'a>(&'a [Name], Values<'a>);

impl Serialize for StateObject<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

impl<'de> Deserialize<'de> for States {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(StatesReader)
    }
}

struct StatesReader;

impl<'de> Visitor<'de> for StatesReader {
    type Value = States;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of states")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<States, A::Error> {
        let (mut states, mut pairs) = (States::default(), Vec::new());
        while array.next_element_seed(PairsReader(&mut pairs))?.is_some() {
            states.push_pairs(&mut pairs).map_err(de::Error::custom)?;
        }
        states.shrink();
        Ok(states)
    }
}

/// Reads an object's entries, in the order written, in place of those of the object before.
struct PairsReader<'a>(&'a mut Vec<(Name, Name)>);

impl<'de> DeserializeSeed<'de> for PairsReader<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for PairsReader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of places and their values")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        self.0.clear();
        while let Some(pair) = object.next_entry()? {
            self.0.push(pair);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_way_to_json_gives_what_serde_does() {
        let tables = [
            "[]",
            "[{}]",
            r#"[{"0:r1":"1","x":"-20"},{"0:r1":"é","x":"{1,2}"}]"#,
            r#"[{"é":"1","x":"2"},{"é":"3","x":"4"}]"#,
            r#"[{"x":"","y":"12"}]"#,
            r#"[{"x":"a\"b"}]"#,
            r#"[{"x\n":"1"}]"#,
        ];
        for json in tables {
            let mut objects = String::new();
            serde_json::from_str::<States>(json).unwrap().write_json_objects(&mut objects);
            assert_eq!(format!("[{objects}]"), json);
        }
    }
}
