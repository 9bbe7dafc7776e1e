//! Refuses accesses whose sizes do not fit each other or their location.
//!
//! A cell holds one value, so no search can give part of it or join two. Addresses are computed as a test runs,
//! and so the accesses are noted as the search meets them, and judged when it has ended.

use super::{Layout, Location};
use crate::operation::Op;
use crate::term::{ADDRESS_BYTES, Site, Term, Terms, width_of};
use overtake_litmus::{Error, Type};
use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Mutex, PoisonError};

/// The accesses that start where one cell does.
#[derive(Default)]
pub(super) struct Footprint {
    /// For 1, 2, 4 and 8 bytes, the complement of the first such access's site, or 0 if there is none. The
    /// first in the source is kept, so that no error depends on the order of a search.
    first: [AtomicU32; 4],
    is_written: AtomicBool,
}

/// The accesses that start at no cell, each with its location.
#[derive(Default)]
pub(super) struct Strays(Mutex<BTreeSet<(usize, Span)>>);

/// The bytes of a location that an access covers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    site: Site,
    offset: i64,
    bytes: u8,
}

impl Span {
    fn end(self) -> i64 {
        self.offset + i64::from(self.bytes)
    }

    fn clashes_with(self, other: Span) -> bool {
        self.offset < other.end()
            && other.offset < self.end()
            && (self.offset, self.bytes) != (other.offset, other.bytes)
    }

    fn describe(self) -> String {
        let size = if self.bytes == 1 { "1 byte".into() } else { format!("{} bytes", self.bytes) };
        let offset = if self.offset == 0 { String::new() } else { format!(" at offset {}", self.offset) };
        format!("{size}{offset} on line {}", self.site.position().line)
    }
}

impl Footprint {
    fn sizes(&self) -> impl Iterator<Item = (u8, Site)> {
        let noted =
            [1, 2, 4, 8].into_iter().zip(&self.first).map(|(bytes, first)| (bytes, first.load(Relaxed)));
        noted.filter(|&(_, first)| first != 0).map(|(bytes, first)| (bytes, Site(!first)))
    }
}

impl Layout {
    /// Notes an access to a cell.
    #[inline]
    pub fn note_access(&self, cell: usize, access: &Op) {
        let Some(footprint) = self.cells.get(cell).map(|cell| &cell.footprint) else { return };
        let Some(first) = footprint.first.get(access.bytes.trailing_zeros() as usize) else { return };
        // Nearly every call finds its access noted, and so writes nothing that other cores would have to fetch.
        if first.load(Relaxed) < !access.site.0 {
            first.fetch_max(!access.site.0, Relaxed);
        }
        if access.kind.is_write() && !footprint.is_written.load(Relaxed) {
            footprint.is_written.store(true, Relaxed);
        }
    }

    /// Notes an access to an address that is no cell.
    #[cold]
    pub fn note_stray(&self, address: Term, access: &Op) {
        let Some((location, offset)) = address.as_address() else { return };
        let is_inside =
            self.locations.get(location).is_some_and(|location| (0..location.bytes()).contains(&offset));
        if is_inside && access.bytes > 0 {
            let span = Span { site: access.site, offset, bytes: access.bytes };
            self.strays.0.lock().unwrap_or_else(PoisonError::into_inner).insert((location, span));
        }
    }

    /// The size of the accesses to a cell, once a search has met one.
    pub fn access_size(&self, cell: usize) -> Option<u8> {
        self.cells.get(cell)?.footprint.sizes().next().map(|(bytes, _)| bytes)
    }

    /// Whether accesses of so many bytes fit a cell exactly. Any size fits one with no type.
    pub fn is_of_size(&self, cell: usize, bytes: u8) -> bool {
        let location = self.locations.iter().find(|location| location.cells.contains(&cell));
        location.is_some_and(|location| {
            location.ty.is_none() || bytes == 0 || i64::from(bytes) == location.stride
        })
    }

    /// Refuses the test if its accesses do not fit.
    pub fn check_sizes(&self, terms: &Terms, findings: Findings<'_>) -> Result<(), Error> {
        for (number, location) in self.locations.iter().enumerate() {
            if !findings.has_fault
                && location.cells.clone().all(|cell| self.is_plainly_accessed(location, cell))
            {
                continue;
            }
            let spans = self.spans(number, findings.has_fault);
            check_overlaps(location, &spans)?;
            spans.iter().try_for_each(|&span| self.check_fit(terms, location, span, &findings))?;
        }
        Ok(())
    }

    fn is_plainly_accessed(&self, location: &Location, cell: usize) -> bool {
        let mut sizes = self.cells[cell].footprint.sizes().map(|(bytes, _)| i64::from(bytes));
        sizes.next().is_none_or(|bytes| location.ty.is_none() || bytes == location.stride)
            && sizes.next().is_none()
    }

    /// The accesses to a location, in the order of the source. A stray one is a fault of its run. With no fault,
    /// no run that the model allows has one.
    fn spans(&self, number: usize, with_strays: bool) -> Vec<Span> {
        let location = &self.locations[number];
        let mut spans = Vec::new();
        for (index, cell) in (0..).zip(location.cells.clone()) {
            let offset = index * location.stride;
            spans.extend(self.cells[cell].footprint.sizes().map(|(bytes, site)| Span {
                site,
                offset,
                bytes,
            }));
        }
        let strays = self.strays.0.lock().unwrap_or_else(PoisonError::into_inner);
        spans.extend(strays.iter().filter(|stray| with_strays && stray.0 == number).map(|stray| stray.1));
        spans.sort_unstable();
        spans
    }

    /// Refuses an access that is not of its location's type, unless the bytes that differ cannot matter.
    fn check_fit(
        &self,
        terms: &Terms,
        location: &Location,
        span: Span,
        findings: &Findings<'_>,
    ) -> Result<(), Error> {
        let (Some(ty), name) = (location.ty, &location.name) else { return Ok(()) };
        let cell = location.cells.start + (span.offset / location.stride) as usize;
        let first_value = terms.as_int(self.cells[cell].initial);
        let is_shown_changed =
            (findings.is_observed)(cell) && self.cells[cell].footprint.is_written.load(Relaxed);
        let bytes = i64::from(span.bytes);
        let (fits, problem) = if span.offset % location.stride != 0 {
            (false, format!("covers only a part of `{name}`"))
        } else if bytes > location.stride && location.cells.len() > 1 {
            (false, format!("covers more than one element of `{name}`"))
        } else if bytes > location.stride {
            // The location is then as wide as its accesses, which changes nothing unless it starts negative.
            let is_negative = first_value.is_some_and(|value| value >> (8 * location.stride - 1) != 0);
            (!is_negative, format!("is wider than `{name}`"))
        } else {
            let fits = match first_value {
                _ if bytes == location.stride || ty == Type::Pointer && span.bytes >= ADDRESS_BYTES => true,
                None => span.bytes >= ADDRESS_BYTES,
                Some(value) if findings.is_little_endian => {
                    !is_shown_changed || width_of(value) <= span.bytes
                }
                Some(value) => !is_shown_changed && value == 0,
            };
            (fits, format!("covers only a part of `{name}`, whose other bytes matter"))
        };
        if fits {
            return Ok(());
        }
        let message = format!("the access of {} {problem}", span.describe());
        Err(Error::new(span.site.position(), message).with_help(format!(
            "line {} declares `{name}` with a type of {} bits: access it at that size, or declare it at this one",
            location.at.line,
            8 * location.stride
        )))
    }
}

/// What else decides whether an access fits.
pub struct Findings<'a> {
    /// Whether some run that the model allows is faulty.
    pub has_fault: bool,
    /// Whether a narrow access is sure to be to the low bytes of a location.
    pub is_little_endian: bool,
    /// Whether final states show a cell.
    pub is_observed: &'a dyn Fn(usize) -> bool,
}

fn check_overlaps(location: &Location, spans: &[Span]) -> Result<(), Error> {
    for (index, later) in spans.iter().enumerate() {
        if let Some(earlier) = spans[..index].iter().find(|earlier| earlier.clashes_with(*later)) {
            let (name, earlier, this) = (&location.name, earlier.describe(), later.describe());
            let message = format!(
                "accesses to `{name}` overlap, with different sizes or offsets: {earlier}, and {this}"
            );
            return Err(Error::new(later.site.position(), message).with_help(
                "overtake does not model mixed sizes: give all accesses to these bytes one size, or make each part a \
                 location of its own",
            ));
        }
    }
    Ok(())
}
