//! What the watching of loops takes on trust.
//!
//! It starts hopeful: no cell is shared, and each loop with a counter ends. A search that finds otherwise is
//! thrown away and made again, with less on trust. It cannot miss the evidence: up to the first access that
//! breaks an assumption, a run is one that the search has.

use crate::capacity::Cells;
use crate::layout::AccessLog;
use crate::set::Set;

#[derive(Clone, Default)]
pub(crate) struct Assumptions {
    /// The cells that several threads are known to use.
    shared: Cells,
    /// The loops that have a counter, and yet were seen not to end within the limits.
    endless: Vec<u32>,
}

impl Assumptions {
    /// Whether a thread that writes a cell may treat it as its own.
    pub fn is_private(&self, cell: usize) -> bool {
        !self.shared.has(cell)
    }

    /// Whether the loop of this number may be followed for as long as its counter says.
    pub fn may_end(&self, head: u32) -> bool {
        !self.endless.contains(&head)
    }

    /// What can still be assumed after a search has met these accesses and these endless loops, if something that it
    /// relied on was wrong.
    pub fn revised(&self, accesses: &AccessLog, endless: &[u32]) -> Option<Self> {
        let newly_shared = accesses.shared_cells() - self.shared;
        // Only a plain write makes a thread take a cell as its own.
        let was_wrong = newly_shared.iter().any(|cell| accesses.has_plain_write(cell))
            || endless.iter().any(|&head| self.may_end(head));
        was_wrong
            .then(|| Self { shared: self.shared | newly_shared, endless: [&self.endless, endless].concat() })
    }
}
