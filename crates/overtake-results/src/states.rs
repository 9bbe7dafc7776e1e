//! Final states as text, which is how results from different runs and tools are compared.

use overtake_litmus::Name;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;

/// A table of final states. In JSON it is an array with an object for each state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct States {
    /// The observed places: `0:r1`, `x` or `v[1]`. With no state, they may not be known.
    pub places: Vec<Name>,
    /// For each state, the value of each place.
    pub rows: Vec<Vec<Name>>,
}

impl States {
    /// A table from each state's places and values, if all states have the same places.
    pub fn from_pairs(states: impl IntoIterator<Item = Vec<(Name, Name)>>) -> Option<States> {
        let mut table = States::default();
        for mut pairs in states {
            if table.rows.is_empty() {
                table.places = pairs.iter().map(|(place, _)| place.clone()).collect();
            }
            if !pairs.iter().map(|(place, _)| place).eq(&table.places) {
                pairs.sort_by_key(|(place, _)| table.column(place));
                pairs.iter().map(|(place, _)| place).eq(&table.places).then_some(())?;
            }
            table.rows.push(pairs.into_iter().map(|(_, value)| value).collect());
        }
        Some(table)
    }

    /// Whether both have the same places, in any order.
    pub fn has_places_of(&self, other: &States) -> bool {
        self.places.len() == other.places.len()
            && other.places.iter().all(|place| self.column(place).is_some())
    }

    /// Each state's values at `places`. A place that is not observed has an empty value.
    pub fn on(&self, places: &[Name]) -> impl Iterator<Item = Vec<&str>> + use<'_> {
        let columns: Vec<Option<usize>> = places.iter().map(|place| self.column(place)).collect();
        self.rows
            .iter()
            .map(move |row| columns.iter().map(|column| column.map_or("", |column| &row[column])).collect())
    }

    /// What comes before each value in a line of a log: `0:r1=`, and then ` [x]=`.
    pub fn prefixes(&self) -> Vec<Name> {
        prefixes(&self.places)
    }

    /// One of its states as a log writes it: `0:r1=1; [x]=2;`.
    pub fn line(&self, row: &[Name]) -> String {
        state_line(&self.places, row)
    }

    /// Where `place` is in each row.
    pub fn column(&self, place: &str) -> Option<usize> {
        self.places.iter().position(|known| known == place)
    }
}

fn prefixes(places: &[Name]) -> Vec<Name> {
    let prefix = |(column, place): (usize, &Name)| {
        let (open, close) =
            if place.bytes().any(|byte| matches!(byte, b':' | b'[')) { ("", "=") } else { ("[", "]=") };
        [if column > 0 { " " } else { "" }, open, place, close].into_iter().collect()
    };
    places.iter().enumerate().map(prefix).collect()
}

/// A state as a log writes it: `0:r1=1; [x]=2;`.
pub fn state_line(places: &[Name], values: &[Name]) -> String {
    let mut line = String::new();
    push_state(&prefixes(places), values, &mut line);
    line
}

/// Writes a state as a log does, given its [prefixes](States::prefixes).
pub fn push_state(prefixes: &[Name], row: &[Name], text: &mut String) {
    for (prefix, value) in prefixes.iter().zip(row) {
        text.push_str(prefix);
        text.push_str(value);
        text.push(';');
    }
}

impl Serialize for States {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows.iter().map(|row| Row(&self.places, row)))
    }
}

struct Row<'a>(&'a [Name], &'a [Name]);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().zip(self.1))
    }
}

impl<'de> Deserialize<'de> for States {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let states = Vec::<Pairs>::deserialize(deserializer)?;
        States::from_pairs(states.into_iter().map(|pairs| pairs.0))
            .ok_or_else(|| de::Error::custom("its states do not all have the same places"))
    }
}

/// An object's entries, in the order written.
struct Pairs(Vec<(Name, Name)>);

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Pairs(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Pairs {
    type Value = Pairs;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of places and their values")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Pairs, A::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}
