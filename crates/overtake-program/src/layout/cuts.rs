//! Where locations are cut into cells, and accesses into parts.
//!
//! A cell holds one value, so each operation must cover exactly one. At first a location has a cell for each element. If
//! some access does not fit those, the test is prepared again with that location cut wherever an access begins or ends. An
//! access that then covers several cells is issued as one *part* for each.
//!
//! Code is lowered before any address is known. So an instruction is cut in one way wherever it goes, and its cuts are
//! handed on to every location that it reaches. More cuts than are needed only make more events.

use super::accesses::Span;
use super::sizes::Circumstances;
use super::{Layout, shape::Range};
use crate::term::{Site, Terms};
use overtake_litmus::{Error, Name};
use std::collections::{BTreeMap, BTreeSet};

/// What earlier attempts have learnt of the accesses of a test. With none, nothing is cut.
#[derive(Clone, Default, PartialEq)]
pub struct Cuts {
    /// The locations that are cut, each with the accesses to it.
    accesses: BTreeMap<Name, BTreeSet<Span>>,
    /// For each of those locations, where its cells begin and end.
    bounds: BTreeMap<Name, BTreeSet<i64>>,
    /// For the accesses of one size by one instruction, a bit for each byte at which a further part begins.
    parts: BTreeMap<(Site, u8), u16>,
}

impl Cuts {
    /// Whether some access has several parts.
    pub fn has_parts(&self) -> bool {
        !self.parts.is_empty()
    }

    /// A bit for each byte at which a further part of an access begins.
    #[inline]
    pub fn of_access(&self, site: Site, bytes: u8) -> u16 {
        if self.parts.is_empty() { 0 } else { self.parts.get(&(site, bytes)).copied().unwrap_or(0) }
    }

    /// The cells of a location, if it is cut, each with the first access to it. Bytes that no access covers need none.
    pub(super) fn cells_of(&self, name: &str) -> Option<Vec<(Range, Site)>> {
        let (accesses, bounds) = self.accesses.get(name).zip(self.bounds.get(name))?;
        let cell = |(&start, &end): (&i64, &i64)| {
            let access = accesses.iter().find(|access| access.range().contains(&start))?;
            Some((start..end, access.site))
        };
        Some(bounds.iter().zip(bounds.iter().skip(1)).filter_map(cell).collect())
    }

    /// Names two accesses that overlap, if any do.
    pub fn first_overlap(&self) -> Option<Error> {
        self.accesses.iter().find_map(|(name, accesses)| {
            let (earlier, later) = accesses.iter().find_map(|later| {
                Some((accesses.range(..later).find(|earlier| earlier.clashes_with(*later))?, later))
            })?;
            let (first, second) = (earlier.describe(), later.describe());
            let message = format!(
                "accesses to `{name}` overlap, with different sizes or offsets: {first}, and {second}"
            );
            Some(Error::new(later.site.position(), message))
        })
    }

    /// Hands cuts on between instructions and locations, until each part is one cell. `others` has the accesses to the
    /// locations that are not yet cut.
    fn spread(&mut self, mut others: BTreeMap<Name, BTreeSet<Span>>) {
        loop {
            let before = (self.bounds.clone(), self.parts.clone());
            let meets_parts = |accesses: &BTreeSet<Span>| {
                accesses.iter().any(|access| self.of_access(access.site, access.bytes) != 0)
            };
            let (reached, rest): (BTreeMap<_, _>, _) =
                others.into_iter().partition(|other| meets_parts(&other.1));
            others = rest;
            self.accesses.extend(reached);
            for (name, accesses) in &self.accesses {
                let bounds = self.bounds.entry(name.clone()).or_default();
                for access in accesses {
                    let key = (access.site, access.bytes);
                    let known = self.parts.get(&key).copied().unwrap_or(0) | access.parts;
                    let starts = (1..access.bytes).filter(|byte| known >> byte & 1 == 1);
                    bounds.extend(starts.map(|byte| access.offset + i64::from(byte)));
                    bounds.extend([access.offset, access.range().end]);
                    let within = bounds.range(access.offset + 1..access.range().end);
                    let parts = within.fold(0, |parts, bound| parts | 1 << (bound - access.offset));
                    self.parts.extend((parts != 0).then_some((key, parts)));
                }
            }
            if (&self.bounds, &self.parts) == (&before.0, &before.1) {
                return;
            }
        }
    }
}

impl Layout {
    /// The cuts that it was made with.
    pub fn cuts(&self) -> &Cuts {
        &self.cuts
    }

    /// The cuts that the accesses of a search need, unless it has them. `more` gives further accesses, each with its
    /// location: they spare a further attempt for each.
    pub(crate) fn finer_cuts(
        &self,
        terms: &Terms,
        found: &Circumstances<'_>,
        more: impl FnOnce() -> Vec<(usize, Span)>,
    ) -> Option<Cuts> {
        let misfits: Vec<usize> =
            (0..self.locations.len()).filter(|&location| !self.fits(terms, location, found)).collect();
        if misfits.is_empty() {
            return None;
        }
        let (mut cuts, mut others, more) = (self.cuts.clone(), BTreeMap::new(), more());
        for (number, location) in self.locations.iter().enumerate() {
            let is_cut = misfits.contains(&number) || cuts.accesses.contains_key(&location.name);
            let known = if is_cut { &mut cuts.accesses } else { &mut others };
            let accesses = known.entry(location.name.clone()).or_default();
            accesses.extend(self.spans(number, found));
            accesses.extend(more.iter().filter(|access| access.0 == number).map(|access| access.1));
            // Such an access gets no cell, and so is a fault of the runs that make it.
            accesses.retain(|access| access.is_aligned());
        }
        cuts.spread(others);
        (cuts != self.cuts).then_some(cuts)
    }
}
