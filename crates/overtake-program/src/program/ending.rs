//! How runs end, and the form in which the search keeps that.

use super::loops::{Cutoff, Growth};
use crate::term::{Site, Term};
use smallvec::{SmallVec, smallvec};

/// A [`RunEnd`] as words.
pub type EndRecord = SmallVec<[u32; 20]>;

const STATE: u32 = 0;
const FAULT: u32 = 1;
const BOUND: u32 = 2;
const OPEN: u32 = 3;
const HANG: u32 = 4;
const NOTHING: u32 = 5;
const FLAGS: u32 = 6;

/// How a run ends.
#[derive(Clone, Copy)]
pub enum RunEnd<'a> {
    /// In a final state, with the observed terms.
    State(&'a [u32]),
    /// In this type error, bad access or deadlock.
    Fault(Term),
    /// At a bound.
    Bound(Cutoff),
    /// At the end of a path that is not yet unfolded for this value.
    Open(usize, Term),
    /// With a thread that spins for ever in this loop.
    Hang(Site),
    /// With a thread that spins, and would see a change if it went round again. Another run goes on from there.
    Nothing,
    /// Besides its end: a bit for each flag that the model raises on it.
    Flags(u64),
}

impl<'a> RunEnd<'a> {
    /// Its words.
    pub fn record(self) -> EndRecord {
        match self {
            RunEnd::State(terms) => [STATE].iter().chain(terms).copied().collect(),
            RunEnd::Fault(Term::TOO_LARGE) => RunEnd::Bound(Cutoff::SIZE).record(),
            RunEnd::Fault(wrong) => smallvec![FAULT, wrong.0],
            RunEnd::Bound(Cutoff { growth, site }) => {
                [BOUND, site.0].into_iter().chain(words(growth)).collect()
            }
            RunEnd::Open(path, value) => smallvec![OPEN, path as u32, value.0],
            RunEnd::Hang(site) => smallvec![HANG, site.0],
            RunEnd::Nothing => smallvec![NOTHING],
            RunEnd::Flags(flags) => smallvec![FLAGS, flags as u32, (flags >> 32) as u32],
        }
    }

    /// A bit for each flag that it says is raised.
    pub fn flags(self) -> u64 {
        if let RunEnd::Flags(flags) = self { flags } else { 0 }
    }

    /// Whether the run was cut because there was no room for more of it.
    pub fn lacks_room(self) -> bool {
        matches!(self, RunEnd::Bound(Cutoff::SIZE) | RunEnd::Open(..))
    }

    /// Reads what [`RunEnd::record`] wrote.
    pub fn of(record: &'a [u32]) -> Self {
        match *record {
            [STATE, ..] => RunEnd::State(&record[1..]),
            [FAULT, wrong] => RunEnd::Fault(Term(wrong)),
            [BOUND, site, kind, detail] => {
                RunEnd::Bound(Cutoff { growth: growth(kind, detail), site: Site(site) })
            }
            [OPEN, path, value] => RunEnd::Open(path as usize, Term(value)),
            [HANG, site] => RunEnd::Hang(Site(site)),
            [FLAGS, low, high] => RunEnd::Flags(u64::from(high) << 32 | u64::from(low)),
            _ => RunEnd::Nothing,
        }
    }

    /// The record of a final state with these terms.
    #[inline]
    pub(super) fn state_record(terms: impl Iterator<Item = Term>) -> EndRecord {
        let mut record = EndRecord::new();
        record.push(STATE);
        // For so few words, `extend` costs more.
        terms.for_each(|term| record.push(term.0));
        record
    }
}

fn words(growth: Growth) -> [u32; 2] {
    match growth {
        Growth::Writes(address) => [0, address.0],
        Growth::Cell(address) => [1, address.0],
        Growth::Local(thread, place) => [2, u16::from_le_bytes([thread, place]).into()],
        Growth::Effects => [3, 0],
        Growth::Paths => [4, 0],
        Growth::Size => [5, 0],
    }
}

fn growth(kind: u32, detail: u32) -> Growth {
    let [thread, place, ..] = detail.to_le_bytes();
    match kind {
        0 => Growth::Writes(Term(detail)),
        1 => Growth::Cell(Term(detail)),
        2 => Growth::Local(thread, place),
        3 => Growth::Effects,
        4 => Growth::Paths,
        _ => Growth::Size,
    }
}
