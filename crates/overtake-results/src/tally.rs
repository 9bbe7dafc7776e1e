//! What a summary counts.

use crate::baseline_entry::Update;
use crate::{Difference, Exit, Record, RecordStatus};
use overtake_litmus::Name;
use overtake_litmus::log::Observation;

/// The counts over some tests.
#[derive(Default)]
pub struct Tally {
    /// The most pressing exit code.
    pub exit: Exit,
    /// The tests.
    pub(crate) tests: usize,
    /// The tests whose models give different final states.
    pub(crate) split: usize,
    /// The results that fail the run by themselves, and the tests that do so by being gone.
    pub(crate) failing: usize,
    /// The results that do not fail, but were cut short or could not be had.
    pub(crate) undecided: usize,
    /// The results of which `--expect` has something to say.
    pub(crate) expected: usize,
    /// Of those, the ones that are not as it says.
    pub(crate) changed: usize,
    /// The results that the baseline lacks.
    pub(crate) new: usize,
    /// The results of the baseline that the run lacks.
    pub(crate) gone: usize,
    /// The results that have a log from hardware.
    pub(crate) observed: usize,
    /// Of those, the ones that forbid a state that was seen.
    pub(crate) contradicted: usize,
    /// Those whose compiled code has a state that their source cannot.
    pub(crate) miscompiled: usize,
    /// The results for which that log has only other tests of the same name.
    pub(crate) only_namesakes: usize,
    /// The results in which some run hangs.
    pub(crate) hanging: usize,
    /// The results that have a warning.
    pub(crate) warned: usize,
    /// The errors that belong to no test.
    pub(crate) run_errors: usize,
    /// The time that the searches took.
    pub(crate) seconds: f64,
    /// The results of each model, in the order met.
    pub(crate) models: Vec<(Option<Name>, ModelTally)>,
    /// With `--accept`, what each result means for the baseline, in the order of the run.
    pub(crate) updates: Vec<Update>,
}

/// The results of one model, by how they came out.
#[derive(Clone, Copy, Default)]
pub(crate) struct ModelTally {
    pub sometimes: usize,
    pub never: usize,
    pub always: usize,
    /// The programs with no fault, and those with one.
    pub sound: usize,
    pub faulty: usize,
    pub shares: usize,
    pub cut_short: usize,
    pub errors: usize,
}

impl ModelTally {
    /// How many results there are.
    pub fn total(&self) -> usize {
        self.sometimes
            + self.never
            + self.always
            + self.sound
            + self.faulty
            + self.shares
            + self.cut_short
            + self.errors
    }
}

impl Tally {
    /// Counts one result, whose `standing` says whether it passes.
    pub(crate) fn count(&mut self, record: &Record, standing: Exit) {
        let has = |wanted: fn(&Difference) -> bool| usize::from(record.differences.iter().any(wanted));
        self.exit = self.exit.max(standing);
        self.failing += usize::from(standing == Exit::Differs);
        self.undecided += usize::from(is_undecided(record, standing));
        self.changed += has(|difference| {
            !matches!(difference, Difference::New | Difference::Forbidden { .. } | Difference::Miscompiled(_))
        });
        self.miscompiled += has(|difference| matches!(difference, Difference::Miscompiled(_)));
        self.new += has(|difference| matches!(difference, Difference::New));
        self.contradicted += has(|difference| matches!(difference, Difference::Forbidden { .. }));
        self.hanging += usize::from(record.is_known_to_hang());
        self.warned += usize::from(!record.warnings.is_empty());
        self.seconds += record.seconds.unwrap_or(0.0);
        let model = self.model(&record.model);
        *match (record.status, record.observation) {
            _ if record.has_fault() => &mut model.faulty,
            (RecordStatus::Complete, _) if record.faults.is_some() => &mut model.sound,
            (RecordStatus::Complete | RecordStatus::Settled, Some(Observation::Never)) => &mut model.never,
            (RecordStatus::Complete | RecordStatus::Settled, Some(Observation::Always)) => &mut model.always,
            (RecordStatus::Complete | RecordStatus::Settled, _) => &mut model.sometimes,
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
        self.failing += other.failing;
        self.expected += other.expected;
        self.changed += other.changed;
        self.new += other.new;
        self.gone += other.gone;
        self.observed += other.observed;
        self.contradicted += other.contradicted;
        self.miscompiled += other.miscompiled;
        self.undecided += other.undecided;
        self.only_namesakes += other.only_namesakes;
        self.hanging += other.hanging;
        self.warned += other.warned;
        self.run_errors += other.run_errors;
        self.seconds += other.seconds;
        self.updates.extend(other.updates);
        for (name, more) in other.models {
            let model = self.model(&name);
            model.sometimes += more.sometimes;
            model.never += more.never;
            model.always += more.always;
            model.sound += more.sound;
            model.faulty += more.faulty;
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

/// Whether a result of that `standing` neither passes nor fails.
pub(crate) fn is_undecided(record: &Record, standing: Exit) -> bool {
    matches!(standing, Exit::CutShort | Exit::Error)
        || standing == Exit::Success && record.status == RecordStatus::Share
}
