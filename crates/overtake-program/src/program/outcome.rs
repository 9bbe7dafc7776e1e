//! How runs end, in the form in which the search keeps that.

use super::{Halt, Observed, Program};
use crate::answer::sort_states;
use crate::answer::{Answer, Completion, Size};
use crate::layout::Findings;
use crate::set::{Set, Threads};
use crate::term::{Fault, Site, Term};
use overtake_litmus::Error;
use overtake_search::Exploration;
use smallvec::{SmallVec, smallvec};

/// An [`RunEnd`] as words.
pub type EndRecord = SmallVec<[u32; 20]>;

const STATE: u32 = 0;
const FAULT: u32 = 1;
const BOUND: u32 = 2;
const OPEN: u32 = 3;
const FLAGS: u32 = 9;

/// How a run ends.
#[derive(Clone, Copy)]
pub enum RunEnd<'a> {
    /// In a final state, with the observed terms.
    State(&'a [u32]),
    Fault(Term),
    Bound,
    /// At the end of a path that is not yet unfolded for this value.
    Open(usize, Term),
    /// Besides its end: a bit for each flag that the model raises on it.
    Flags(u64),
}

impl<'a> RunEnd<'a> {
    pub fn record(self) -> EndRecord {
        match self {
            RunEnd::State(terms) => [STATE].iter().chain(terms).copied().collect(),
            RunEnd::Fault(Term::TOO_LARGE) | RunEnd::Bound => smallvec![BOUND],
            RunEnd::Fault(wrong) => smallvec![FAULT, wrong.0],
            RunEnd::Open(path, value) => smallvec![OPEN, path as u32, value.0],
            RunEnd::Flags(flags) => smallvec![FLAGS, flags as u32, (flags >> 32) as u32],
        }
    }

    /// Whether it says that the flag of this number is raised.
    pub fn raises(self, flag: usize) -> bool {
        matches!(self, RunEnd::Flags(flags) if flags >> flag & 1 == 1)
    }

    pub fn of(record: &'a [u32]) -> Self {
        match *record {
            [STATE, ..] => RunEnd::State(&record[1..]),
            [FAULT, wrong] => RunEnd::Fault(Term(wrong)),
            [OPEN, path, value] => RunEnd::Open(path as usize, Term(value)),
            [FLAGS, low, high] => RunEnd::Flags(u64::from(high) << 32 | u64::from(low)),
            _ => RunEnd::Bound,
        }
    }
}

/// A thread that waits for another: to free a lock, or to finish.
pub struct Stuck {
    pub thread: usize,
    pub awaited: usize,
    pub site: Site,
}

impl Program<'_> {
    /// Judges a run that can go no further. It has a final state unless this gives an error, which holds
    /// what to record instead, if anything. `halts` has the threads that have stopped, by number.
    pub fn judge(
        &self,
        mut fault: Option<Term>,
        halts: impl Iterator<Item = (usize, Halt)>,
        stuck: &[Stuck],
    ) -> Result<(), Option<EndRecord>> {
        let wait_of = |thread| stuck.iter().find(|stuck| stuck.thread == thread);
        let (mut looping, mut is_bounded) = (Threads::EMPTY, false);
        for (thread, halt) in halts.filter(|&(thread, _)| wait_of(thread).is_none()) {
            match halt {
                Halt::Done => {}
                Halt::Repeat | Halt::Bound => looping.insert(thread),
                Halt::Fault(wrong) => fault = self.terms.first_fault(fault, wrong),
            }
            is_bounded |= halt == Halt::Bound;
        }
        // A thread that waits, through others or not, for one that still loops may yet go on.
        let is_dead = |first: &&Stuck| {
            let chain = std::iter::successors(Some(*first), |stuck| wait_of(stuck.awaited));
            !chain.take(stuck.len()).any(|stuck| looping.has(stuck.awaited))
        };
        let deadlock = stuck.iter().filter(is_dead).map(|stuck| stuck.site).min();
        match fault.or_else(|| deadlock.map(|site| self.terms.wrong(Fault::Deadlock, site, Term::NONE))) {
            Some(wrong) => Err(Some(RunEnd::Fault(wrong).record())),
            None if looping.is_empty() => Ok(()),
            None => Err(is_bounded.then(|| RunEnd::Bound.record())),
        }
    }

    /// The record of a final state.
    #[inline]
    pub fn final_state(&self, value: impl Fn(Observed) -> Term) -> EndRecord {
        let mut record: EndRecord = smallvec![STATE];
        for &observed in &self.view.observed {
            match value(observed) {
                wrong if wrong.is_wrong() => return RunEnd::Fault(wrong).record(),
                term => record.push(term.0),
            }
        }
        record
    }

    fn check_sizes(&self, has_fault: bool) -> Result<(), Error> {
        let is_observed =
            &|cell| self.view.observed.iter().any(|&seen| matches!(seen, Observed::Cell(own) if own == cell));
        let is_little_endian = self.language.traits().is_little_endian;
        self.layout.check_sizes(&self.terms, Findings { has_fault, is_little_endian, is_observed })
    }

    /// What a search says of the test.
    pub fn answer(&self, found: &Exploration) -> Result<Answer, Error> {
        let (mut status, mut fault) = (Completion::from(found.stop), None);
        let mut states = Vec::with_capacity(found.outcomes().size_hint().0);
        for outcome in found.outcomes().map(RunEnd::of) {
            match outcome {
                RunEnd::State(terms) => states.extend(self.view.state(self, terms)),
                RunEnd::Fault(wrong) => fault = self.terms.first_fault(fault, wrong),
                RunEnd::Bound | RunEnd::Open(..) if status == Completion::Complete => {
                    status = Completion::Bounded
                }
                RunEnd::Bound | RunEnd::Open(..) | RunEnd::Flags(_) => {}
            }
        }
        sort_states(&mut states);
        let fault = fault.and_then(|wrong| self.terms.error(wrong));
        self.check_sizes(fault.is_some())?;
        let Exploration { configurations, transitions, partitions, largest, bytes, .. } = *found;
        let size = Size { configurations, transitions, partitions, largest, bytes };
        let mut warnings = self.view.warnings.clone();
        if states.is_empty() && status == Completion::Complete && fault.is_none() && !self.is_shared_out {
            let has_ends = found.outcomes().any(|record| matches!(RunEnd::of(record), RunEnd::State(_)));
            warnings.push(super::warnings::of_no_states(self.view.filter_position, has_ends));
        }
        Ok(Answer {
            flags: Vec::new(),
            status,
            places: self.view.places.clone(),
            states,
            fault,
            warnings,
            size,
        })
    }
}
