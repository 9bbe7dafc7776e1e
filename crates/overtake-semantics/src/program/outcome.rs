//! How runs end, in the form in which the search keeps that.

use super::{Halt, Observed, Program};
use crate::term::{Cause, Site, Term};
use crate::{Answer, Size, Status};
use overtake_litmus::Error;
use overtake_search::Exploration;
use smallvec::{SmallVec, smallvec};

/// An [`Outcome`] as words.
pub(crate) type Record = SmallVec<[u32; 20]>;

const STATE: u32 = 0;
const FAULT: u32 = 1;
const BOUND: u32 = 2;
const OPEN: u32 = 3;

/// How a run ends.
#[derive(Clone, Copy)]
pub(crate) enum Outcome<'a> {
    /// In a final state, with the observed terms.
    State(&'a [u32]),
    Fault(Term),
    Bound,
    /// At the end of a path that is not yet unfolded for this value.
    Open(usize, Term),
}

impl<'a> Outcome<'a> {
    pub fn record(self) -> Record {
        match self {
            Outcome::State(terms) => [STATE].iter().chain(terms).copied().collect(),
            Outcome::Fault(Term::TOO_LARGE) | Outcome::Bound => smallvec![BOUND],
            Outcome::Fault(wrong) => smallvec![FAULT, wrong.0],
            Outcome::Open(path, value) => smallvec![OPEN, path as u32, value.0],
        }
    }

    pub fn of(record: &'a [u32]) -> Self {
        match *record {
            [STATE, ..] => Outcome::State(&record[1..]),
            [FAULT, wrong] => Outcome::Fault(Term(wrong)),
            [OPEN, path, value] => Outcome::Open(path as usize, Term(value)),
            _ => Outcome::Bound,
        }
    }
}

impl Program<'_> {
    /// Judges a run that can go no further. It has a final state unless this gives an error, which holds
    /// what to record instead, if anything. `stuck` is where a thread waits for a lock or a thread.
    pub fn judge(
        &self,
        mut fault: Option<Term>,
        halts: impl Iterator<Item = Halt>,
        stuck: Option<Site>,
    ) -> Result<(), Option<Record>> {
        let (mut bound, mut repeat) = (false, false);
        for halt in halts {
            match halt {
                Halt::Done => {}
                Halt::Repeat => repeat = true,
                Halt::Bound => bound = true,
                Halt::Fault(wrong) => fault = self.terms.first_fault(fault, wrong),
            }
        }
        Err(match (fault, stuck) {
            (Some(wrong), _) => Some(Outcome::Fault(wrong)),
            _ if bound => Some(Outcome::Bound),
            _ if repeat => None,
            (_, Some(site)) => Some(Outcome::Fault(self.terms.wrong(Cause::Deadlock, site, Term::NONE))),
            _ => return Ok(()),
        }
        .map(Outcome::record))
    }

    /// The record of a final state.
    #[inline]
    pub fn final_state(&self, value: impl Fn(Observed) -> Term) -> Record {
        let mut record: Record = smallvec![STATE];
        for &observed in &self.view.observed {
            match value(observed) {
                wrong if wrong.is_wrong() => return Outcome::Fault(wrong).record(),
                term => record.push(term.0),
            }
        }
        record
    }

    /// What a search says of the test.
    pub fn answer(&self, found: &Exploration) -> Result<Answer, Error> {
        self.layout.check_sizes()?;
        let (mut status, mut fault) = (Status::from(found.stop), None);
        let mut states = Vec::with_capacity(found.outcomes().size_hint().0);
        for outcome in found.outcomes().map(Outcome::of) {
            match outcome {
                Outcome::State(terms) => states.extend(self.view.state(self, terms)),
                Outcome::Fault(wrong) => fault = self.terms.first_fault(fault, wrong),
                Outcome::Bound | Outcome::Open(..) if status == Status::Complete => status = Status::Bounded,
                Outcome::Bound | Outcome::Open(..) => {}
            }
        }
        states.sort_unstable();
        states.dedup();
        let fault = fault.and_then(|wrong| self.terms.error(wrong));
        let Exploration { configurations, transitions, partitions, largest, bytes, .. } = *found;
        let size = Size { configurations, transitions, partitions, largest, bytes };
        Ok(Answer { status, places: self.view.places.clone(), states, fault, size })
    }
}
