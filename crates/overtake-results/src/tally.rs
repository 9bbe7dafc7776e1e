//! What a summary counts.

use crate::Exit;
use crate::{Difference, Record, RecordStatus};
use overtake_litmus::Name;
use overtake_litmus::log::Observation;

/// The counts over some tests.
#[derive(Default)]
pub struct Tally {
    /// The most pressing exit code.
    pub exit: Exit,
    /// The tests.
    pub tests: usize,
    /// The tests whose models give different final states.
    pub split: usize,
    /// The results that differ from their baseline or from what hardware showed.
    pub differing: usize,
    /// The results that are not what `--expect` has for them.
    pub changed: usize,
    /// The results that the baseline lacks.
    pub new: usize,
    /// The results of the baseline that the run lacks.
    pub gone: usize,
    /// The results that have a log from hardware.
    pub observed: usize,
    /// Of those, the ones that forbid a state that was seen.
    pub contradicted: usize,
    /// The results that do not differ, but were cut short or could not be had.
    pub undecided: usize,
    /// The time that the searches took.
    pub seconds: f64,
    /// The results of each model, in the order met.
    pub(crate) models: Vec<(Option<Name>, ModelTally)>,
}

/// The results of one model, by how they came out.
#[derive(Clone, Copy, Default)]
pub(crate) struct ModelTally {
    pub sometimes: usize,
    pub never: usize,
    pub always: usize,
    pub shares: usize,
    pub cut_short: usize,
    pub errors: usize,
}

impl ModelTally {
    /// How many results there are.
    pub fn total(&self) -> usize {
        self.sometimes + self.never + self.always + self.shares + self.cut_short + self.errors
    }
}

impl Tally {
    /// Counts one result.
    pub fn count(&mut self, record: &Record) {
        let differs = !record.differences.is_empty();
        let has = |wanted: fn(&Difference) -> bool| usize::from(record.differences.iter().any(wanted));
        self.exit = self.exit.max(if differs { Exit::Differs } else { record.status.exit() });
        self.differing += usize::from(differs);
        self.changed +=
            has(|difference| !matches!(difference, Difference::New | Difference::Forbidden { .. }));
        self.new += has(|difference| matches!(difference, Difference::New));
        self.contradicted += has(|difference| matches!(difference, Difference::Forbidden { .. }));
        self.undecided += usize::from(!differs && record.status != RecordStatus::Complete);
        self.seconds += record.seconds;
        let model = self.model(&record.model);
        *match (record.status, record.observation) {
            (RecordStatus::Complete, Some(Observation::Never)) => &mut model.never,
            (RecordStatus::Complete, Some(Observation::Always)) => &mut model.always,
            (RecordStatus::Complete, _) => &mut model.sometimes,
            (RecordStatus::Share, _) => &mut model.shares,
            (RecordStatus::Error, _) => &mut model.errors,
            _ => &mut model.cut_short,
        } += 1;
    }

    /// Adds the counts over other tests.
    pub fn add(&mut self, other: Tally) {
        self.exit = self.exit.max(other.exit);
        self.tests += other.tests;
        self.split += other.split;
        self.differing += other.differing;
        self.changed += other.changed;
        self.new += other.new;
        self.gone += other.gone;
        self.observed += other.observed;
        self.contradicted += other.contradicted;
        self.undecided += other.undecided;
        self.seconds += other.seconds;
        for (name, more) in other.models {
            let model = self.model(&name);
            model.sometimes += more.sometimes;
            model.never += more.never;
            model.always += more.always;
            model.shares += more.shares;
            model.cut_short += more.cut_short;
            model.errors += more.errors;
        }
    }

    fn model(&mut self, name: &Option<Name>) -> &mut ModelTally {
        let index = self.models.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.models.push((name.clone(), ModelTally::default()));
            self.models.len() - 1
        });
        &mut self.models[index].1
    }
}
