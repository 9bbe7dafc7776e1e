//! Refuses accesses whose sizes do not fit each other or their location.
//!
//! A cell holds one value, so no search can give part of it or join two. Addresses are computed as a test runs,
//! and so the accesses are noted as the search meets them, and judged when it has ended.

use super::accesses::{AccessLog, Span};
use super::{Layout, Location};
use crate::term::{ADDRESS_BYTES, Terms, width_of};
use overtake_litmus::{Error, Type};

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

impl Layout {
    /// Whether accesses of so many bytes fit a cell exactly. Any size fits one with no type.
    pub fn is_of_size(&self, cell: usize, bytes: u8) -> bool {
        let location = self.locations.iter().find(|location| location.cells.contains(&cell));
        location.is_some_and(|location| {
            location.ty.is_none() || bytes == 0 || i64::from(bytes) == location.stride
        })
    }

    /// Refuses the test if its accesses do not fit.
    pub fn check_sizes(&self, terms: &Terms, found: Circumstances<'_>) -> Result<(), Error> {
        for (number, location) in self.locations.iter().enumerate() {
            if !found.has_fault
                && location.cells.clone().all(|cell| is_plainly_accessed(location, cell, found.accesses))
            {
                continue;
            }
            let spans = self.spans(number, &found);
            check_overlaps(location, &spans)?;
            spans.iter().try_for_each(|&span| self.check_fit(terms, location, span, &found))?;
        }
        Ok(())
    }

    /// The accesses to a location, in the order of the source. A stray one is a fault of its run. With no fault,
    /// no run that the model allows has one.
    fn spans(&self, number: usize, found: &Circumstances<'_>) -> Vec<Span> {
        let location = &self.locations[number];
        let mut spans = Vec::new();
        for (index, cell) in (0..).zip(location.cells.clone()) {
            let offset = index * location.stride;
            spans.extend(found.accesses.sizes(cell).map(|(bytes, site)| Span { site, offset, bytes }));
        }
        spans.extend(found.accesses.strays(number).into_iter().filter(|_| found.has_fault));
        spans.sort_unstable();
        spans
    }

    /// Refuses an access that is not of its location's type, unless the bytes that differ cannot matter.
    fn check_fit(
        &self,
        terms: &Terms,
        location: &Location,
        span: Span,
        found: &Circumstances<'_>,
    ) -> Result<(), Error> {
        let (Some(ty), name) = (location.ty, &location.name) else { return Ok(()) };
        let cell = location.cells.start + (span.offset / location.stride) as usize;
        let first_value = terms.as_int(self.cells[cell]);
        let is_shown_changed = (found.is_observed)(cell) && found.accesses.is_written(cell);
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
                Some(value) if found.is_little_endian => !is_shown_changed || width_of(value) <= span.bytes,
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
pub struct Circumstances<'a> {
    /// The accesses that the search has met.
    pub accesses: &'a AccessLog,
    /// Whether some run that the model allows is faulty.
    pub has_fault: bool,
    /// Whether a narrow access is sure to be to the low bytes of a location.
    pub is_little_endian: bool,
    /// Whether final states show a cell.
    pub is_observed: &'a dyn Fn(usize) -> bool,
}

fn is_plainly_accessed(location: &Location, cell: usize, accesses: &AccessLog) -> bool {
    let mut sizes = accesses.sizes(cell).map(|(bytes, _)| i64::from(bytes));
    sizes.next().is_none_or(|bytes| location.ty.is_none() || bytes == location.stride)
        && sizes.next().is_none()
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
