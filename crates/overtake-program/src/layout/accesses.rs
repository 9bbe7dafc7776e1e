//! The accesses that one search has met. Addresses are computed as a test runs, so only a search can tell.

use super::Layout;
use super::shape::Range;
use crate::capacity::Cells;
use crate::operation::{Kind, Op};
use crate::set::Set;
use crate::term::{Site, Term};
use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Mutex, PoisonError};

/// Who has accessed each cell, and how. Every worker may add to it.
///
/// Nearly every access is known already. So each method reads before it writes, and workers do not fight over cache lines.
pub struct AccessLog {
    cells: Vec<CellUse>,
    /// The accesses that go to no cell, each with its location.
    strays: Mutex<BTreeSet<(usize, Span)>>,
}

#[derive(Default)]
struct CellUse {
    /// For 1, 2, 4 and 8 bytes, the complement of the first such access's site, or 0 if there is none. The
    /// first in the source is kept, so that no error depends on the order of a search.
    first: [AtomicU32; 4],
    is_written: AtomicBool,
    /// A bit for each thread that accesses the cell, or may.
    threads: AtomicU64,
    may_have_plain_write: AtomicBool,
}

/// The bytes of a location that an access covers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub site: Site,
    pub offset: i64,
    pub bytes: u8,
    /// A bit for each byte at which a further part of it is known to begin.
    pub parts: u16,
}

impl Span {
    pub(super) fn range(self) -> Range {
        self.offset..self.offset + i64::from(self.bytes)
    }

    pub(super) fn is_aligned(self) -> bool {
        self.offset % i64::from(self.bytes) == 0
    }

    pub(super) fn clashes_with(self, other: Span) -> bool {
        self.offset < other.range().end && other.offset < self.range().end && self.range() != other.range()
    }

    pub(super) fn describe(self) -> String {
        let size = if self.bytes == 1 { "1 byte".into() } else { format!("{} bytes", self.bytes) };
        let offset = if self.offset == 0 { String::new() } else { format!(" at offset {}", self.offset) };
        format!("{size}{offset} on line {}", self.site.position().line)
    }
}

impl Layout {
    /// The location and the bytes of the whole access that an operation belongs to, if that starts within a location.
    pub(crate) fn span(&self, address: Term, access: &Op) -> Option<(usize, Span)> {
        let (location, offset) = address.as_address().filter(|_| access.bytes > 0)?;
        let (offset, parts) = (offset - i64::from(access.part.offset()), 1 << access.part.offset() & !1);
        let is_inside = (0..self.locations.get(location)?.bytes).contains(&offset);
        is_inside
            .then_some((location, Span { site: access.site, offset, bytes: access.whole_bytes(), parts }))
    }

    /// Whether that access starts at no multiple of its size.
    pub(crate) fn is_misaligned(&self, address: Term, access: &Op) -> bool {
        !self.dialect.is_c && self.span(address, access).is_some_and(|(_, span)| !span.is_aligned())
    }
}

#[inline]
fn raise_if(holds: bool, flag: &AtomicBool) {
    if holds && !flag.load(Relaxed) {
        flag.store(true, Relaxed);
    }
}

impl AccessLog {
    /// One with room for so many cells. It takes no note of others.
    pub fn new(cells: usize) -> Self {
        Self { cells: (0..cells).map(|_| CellUse::default()).collect(), strays: Mutex::default() }
    }

    /// Notes an access that is sure to go to a cell.
    #[inline]
    pub fn note_access(&self, cell: usize, access: &Op) {
        let Some(CellUse { first, is_written, .. }) = self.cells.get(cell) else { return };
        if let Some(first) =
            first.get(access.bytes.trailing_zeros() as usize).filter(|_| access.part.is_whole())
        {
            if first.load(Relaxed) < !access.site.0 {
                first.fetch_max(!access.site.0, Relaxed);
            }
            raise_if(access.kind.is_write(), is_written);
        }
    }

    /// Notes whose an access is that goes to a cell, or may. Only a program with loops needs this.
    #[inline]
    pub fn note_use(&self, cell: usize, access: &Op) {
        let Some(CellUse { threads, may_have_plain_write, .. }) = self.cells.get(cell) else { return };
        if threads.load(Relaxed) & 1 << access.thread == 0 {
            threads.fetch_or(1 << access.thread, Relaxed);
        }
        raise_if(access.kind == Kind::Write, may_have_plain_write);
    }

    /// Notes an access that goes to no cell.
    #[cold]
    pub fn note_stray(&self, layout: &Layout, address: Term, access: &Op) {
        self.strays.lock().unwrap_or_else(PoisonError::into_inner).extend(layout.span(address, access));
    }

    /// The size of the accesses to a cell, if there was one.
    pub fn size(&self, cell: usize) -> Option<u8> {
        self.sizes(cell).next().map(|(bytes, _)| bytes)
    }

    /// Each size at which a cell is accessed, with the first such access in the source.
    pub(super) fn sizes(&self, cell: usize) -> impl Iterator<Item = (u8, Site)> {
        let firsts =
            self.cells.get(cell).into_iter().flat_map(|cell| &cell.first).map(|first| first.load(Relaxed));
        [1, 2, 4, 8]
            .into_iter()
            .zip(firsts)
            .filter(|&(_, first)| first != 0)
            .map(|(bytes, first)| (bytes, Site(!first)))
    }

    pub(super) fn is_written(&self, cell: usize) -> bool {
        self.cells[cell].is_written.load(Relaxed)
    }

    pub(super) fn has_strays(&self, location: usize) -> bool {
        self.strays.lock().unwrap_or_else(PoisonError::into_inner).iter().any(|stray| stray.0 == location)
    }

    pub(super) fn strays(&self, location: usize) -> Vec<Span> {
        let strays = self.strays.lock().unwrap_or_else(PoisonError::into_inner);
        strays.iter().filter(|stray| stray.0 == location).map(|stray| stray.1).collect()
    }

    /// The cells that several threads use.
    pub(crate) fn shared_cells(&self) -> Cells {
        Cells::those_below(self.cells.len(), |cell| self.cells[cell].threads.load(Relaxed).count_ones() > 1)
    }

    pub(crate) fn has_plain_write(&self, cell: usize) -> bool {
        self.cells[cell].may_have_plain_write.load(Relaxed)
    }
}
