//! The sets of events that a language gives to models in the `cat` language, under herd7's names.

use crate::barrier::Accesses;
use crate::operation::Annotations;

/// The accesses that have some annotations.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct EventSet {
    /// What a model calls it.
    pub name: &'static str,
    /// Which of the reads and the writes of such operations are in it.
    pub accesses: Accesses,
    with: Annotations,
    without: Annotations,
}

impl EventSet {
    /// The accesses that have all the annotations of `with`.
    pub const fn new(name: &'static str, accesses: Accesses, with: Annotations) -> Self {
        Self { name, accesses, with, without: Annotations::NONE }
    }

    /// The same, less the accesses that also have this annotation.
    pub const fn unless(self, without: Annotations) -> Self {
        Self { without, ..self }
    }

    /// Whether an operation with these annotations has events in it.
    pub fn selects(&self, annotations: Annotations) -> bool {
        annotations.has(self.with) && annotations.without(self.without) == annotations
    }
}

/// The barriers of one name.
#[derive(Debug)]
pub struct BarrierSet {
    /// What a model calls it, such as `DMB.SY`.
    pub name: String,
    /// What a program calls each, such as `dmb sy`.
    pub barrier: &'static str,
}
