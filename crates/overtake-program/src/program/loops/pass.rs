//! A pass that ends in the state that it began in, as the engines need to know it.

use super::history::Entry;
use crate::layout::Layout;
use crate::operation::Kind;
use crate::term::{Site, Term};

/// The last pass of a thread that only spins. It would go on for ever if its reads kept their values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spin {
    /// The loop.
    pub site: Site,
    /// The address and the identifier of each read.
    pub reads: Vec<(Term, Term)>,
    /// The private cells that it writes. A read whose address was loaded may turn out to be of one of them. Each pass
    /// leaves the same contents there, so such a read keeps its value whatever the cell holds in the end.
    pub own_cells: Vec<usize>,
}

/// A failed pass that could be left out if no other thread read its writes, as when a push onto a stack
/// sets its node's link and then loses the race.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Retry {
    /// The number in the identifier of its first operation, the lead-in included.
    pub first: usize,
    /// The same of its last.
    pub last: usize,
    /// Whether a conditional write in it failed for no reason.
    pub is_spurious: bool,
}

impl Spin {
    /// The pass with these entries, of the loop at `site`.
    pub(super) fn of(entries: &[Entry], site: Site, layout: &Layout) -> Self {
        let read = |entry: &Entry| Some((entry.op().filter(|op| op.kind.reads())?.address, entry.result()?));
        let writes = entries.iter().filter_map(Entry::op).filter(|op| op.kind == Kind::Write);
        Self {
            site,
            reads: entries.iter().filter_map(read).collect(),
            own_cells: writes.filter_map(|write| layout.cell(write.address)).collect(),
        }
    }
}

impl Retry {
    /// The pass with these entries, unless it has issued nothing.
    pub(super) fn of(entries: &[Entry], is_spurious: bool) -> Option<Self> {
        let mut numbers = entries.iter().filter_map(|entry| match entry {
            Entry::Issued { identifier, .. } => identifier.as_identifier().map(|(_, number)| number),
            _ => None,
        });
        let first = numbers.next()?;
        Some(Self { first, last: numbers.next_back().unwrap_or(first), is_spurious })
    }
}
