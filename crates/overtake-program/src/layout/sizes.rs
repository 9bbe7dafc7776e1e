//! Whether the accesses that a search has met fit the cells of their locations.
//!
//! Addresses are computed as a test runs. So the accesses are noted as the search meets them, and judged when it has ended.
//! A location that some do not fit is [cut](super::Cuts).

use super::accesses::{AccessLog, Span};
use super::{Layout, Location};
use crate::operation::Op;
use crate::term::{ADDRESS_BYTES, Terms, extend, width_of};
use overtake_litmus::Type;

/// What else decides whether an access fits.
pub(crate) struct Circumstances<'a> {
    /// The accesses that the search has met.
    pub accesses: &'a AccessLog,
    /// Whether those that are at no cell count. Each is a fault of its run, so with no fault no run that the model allows has one.
    pub counts_strays: bool,
    /// Whether a narrow access is sure to be to the low bytes of a location.
    pub is_little_endian: bool,
    /// Whether final states show a cell.
    pub is_observed: &'a dyn Fn(usize) -> bool,
}

impl Layout {
    /// Whether accesses of so many bytes fit a cell exactly. Any size fits one with no type.
    pub fn is_of_size(&self, cell: usize, bytes: u8) -> bool {
        self.location_of(cell).is_some_and(|location| match &location.shape {
            Some(shape) => {
                let range = &shape.cells[cell - location.cells.start].0;
                range.end - range.start == bytes.into()
            }
            None => location.ty.is_none() || bytes == 0 || i64::from(bytes) == location.stride,
        })
    }

    /// Whether an access that starts at a cell goes to it. A location with no shape takes any that is whole, and
    /// [`Layout::fits`] judges that later. Only one that is cut takes parts.
    #[inline]
    pub(crate) fn admits(&self, cell: usize, access: &Op) -> bool {
        let Some(shape) = self.has_shapes.then(|| self.location_of(cell)?.shape.as_ref()).flatten() else {
            return access.part.is_whole();
        };
        let start = self.offset(cell) - i64::from(access.part.offset());
        self.is_of_size(cell, access.bytes)
            && start % i64::from(access.whole_bytes()) == 0
            && (shape.is_cut || access.part.is_whole())
    }

    /// Whether a location can stay as it is.
    pub(super) fn fits(&self, terms: &Terms, number: usize, found: &Circumstances<'_>) -> bool {
        let location = &self.locations[number];
        if found.counts_strays && found.accesses.has_strays(number) {
            return false;
        }
        let fits = |cell: usize| {
            let mut sizes = found.accesses.sizes(cell).map(|(bytes, _)| bytes);
            sizes.next().is_none_or(|bytes| self.can_do_with(terms, location, cell, bytes, found))
                && sizes.next().is_none()
        };
        location.shape.is_some() || location.cells.clone().all(fits)
    }

    /// Whether a cell can hold its element and be accessed at one size. It can if the bytes that differ do not matter.
    fn can_do_with(
        &self,
        terms: &Terms,
        location: &Location,
        cell: usize,
        bytes: u8,
        found: &Circumstances<'_>,
    ) -> bool {
        if i64::from(bytes) == location.stride {
            return true;
        }
        let first_value = terms.as_int(self.cells[cell]);
        let is_shown_changed = (found.is_observed)(cell) && found.accesses.is_written(cell);
        // A location with no type is as wide as its accesses, and a pointer may be a word, unless its first value needs more.
        if location.ty.is_none_or(|ty| {
            ty == Type::Pointer && (ADDRESS_BYTES.into()..location.stride).contains(&bytes.into())
        }) {
            let is_wider =
                first_value.is_some_and(|value| width_of(value) > bytes && extend(value, bytes) != value);
            return !(is_wider && is_shown_changed && found.is_little_endian);
        }
        if i64::from(bytes) > location.stride {
            // The location is then as wide as its accesses, which changes nothing unless it starts negative.
            let is_negative = first_value.is_some_and(|value| value >> (8 * location.stride - 1) != 0);
            return location.cells.len() == 1 && !is_negative;
        }
        match first_value {
            None => bytes >= ADDRESS_BYTES,
            Some(value) if found.is_little_endian => !is_shown_changed || width_of(value) <= bytes,
            Some(value) => !is_shown_changed && value == 0,
        }
    }

    /// The accesses to a location that a search has noted.
    pub(super) fn spans(&self, number: usize, found: &Circumstances<'_>) -> Vec<Span> {
        let mut spans = if found.counts_strays { found.accesses.strays(number) } else { Vec::new() };
        for cell in self.locations[number].cells.clone() {
            let offset = self.offset(cell);
            spans.extend(found.accesses.sizes(cell).map(|(bytes, site)| Span {
                site,
                offset,
                bytes,
                parts: 0,
            }));
        }
        spans
    }
}
