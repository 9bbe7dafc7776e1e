//! The sets of events that C gives to models, under herd7's names, and the labels that put operations into them.

use super::thread::Thread;
use overtake_litmus::{Error, Name};
use overtake_program::language::{Label, Section};
use overtake_program::operation::{Annotations, LabelId};

/// Besides these, each tag that a `.bell` file declares has a set.
#[rustfmt::skip]
pub(super) const SETS: [&str; 17] = [
    "RLX", "CON", "ACQ", "REL", "ACQ_REL", "SC", "A", "RMW", "annot", "LK", "LKR", "LKW", "LS", "LF", "UL", "RL", "RU",
];

/// The most labels of a test. Each operand that is not in sequence with another needs some of its own.
const MOST_LABELS: usize = 4096;

/// What a model and a reader are told of an operation.
#[derive(Clone, Default)]
pub(super) struct Meaning {
    pub label: Label,
    pub annotations: Annotations,
}

impl Meaning {
    /// The same, at one end of a critical section.
    pub fn at(self, section: Option<Section>) -> Self {
        Self { label: Label { section, ..self.label }, ..self }
    }
}

impl Thread<'_, '_> {
    /// That of an operation which is in these sets, and is shown with `text`.
    pub(super) fn meaning(&self, text: &str, sets: &[&str]) -> Meaning {
        let sets = sets.iter().fold(0, |all, name| all | self.setup.conventions.bit_of_set(name));
        let label = Label { text: text.into(), sets, sets_of_write: sets, ..Label::default() };
        Meaning { label, annotations: Annotations::NONE }
    }

    /// That of an access through a pointer, which is neither atomic nor marked.
    pub(super) fn plain(&self) -> Meaning {
        self.meaning("plain", &[])
    }

    /// That of an operation with tags, which is also in the `other` sets.
    pub(super) fn tagged(&self, tags: &[Name], other: &[&str]) -> Meaning {
        let sets: Vec<Name> = tags.iter().map(|tag| Label::set_of_tag(tag)).collect();
        let sets: Vec<&str> =
            sets.iter().map(Name::as_str).chain(["annot"]).chain(other.iter().copied()).collect();
        let mut meaning = self.meaning(&tags.join(",").to_lowercase(), &sets);
        // To leave out the end of one critical section and the start of the next would join the two.
        meaning.label.lasts = tags.iter().any(|tag| tag.ends_with("lock"));
        let ends_in = |end: &str| tags.iter().any(|tag| tag.ends_with(end));
        meaning.label.section =
            ends_in("rcu-lock").then_some(Section::Enter).or(ends_in("rcu-unlock").then_some(Section::Leave));
        meaning
    }

    /// The number of a label, for an operation at the place in its expression that is being lowered.
    pub(super) fn number_of(&mut self, label: Label) -> Result<LabelId, Error> {
        let label = Label { operands: self.operands.clone(), ..label };
        let labels = &mut self.machine.traits.labels;
        let index = labels.iter().position(|known| *known == label).unwrap_or_else(|| {
            labels.push(label);
            labels.len() - 1
        });
        match index < MOST_LABELS {
            true => Ok(LabelId::of_index(index)),
            false => Err(self.error(format!("too many kinds of access: the limit is {MOST_LABELS}"))),
        }
    }
}
