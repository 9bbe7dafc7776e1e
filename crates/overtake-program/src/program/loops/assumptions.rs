//! What the watching of loops takes on trust, and the evidence against it.
//!
//! It starts hopeful: no cell is shared, and each loop with a counter ends. A search that finds otherwise is
//! thrown away and made again, with less on trust. It cannot miss the evidence: up to the first access that
//! breaks an assumption, a run is one that the search has.

use crate::set::{Cells, Set};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, PoisonError};

#[derive(Default)]
pub(crate) struct Assumptions {
    /// The cells that several threads are known to use.
    shared: Cells,
    /// The loops that have a counter, and yet were seen not to end within the limits.
    endless: Vec<u32>,
    /// By cell. It is empty for a program with no loop, which assumes nothing.
    uses: Vec<CellUse>,
    newly_endless: Mutex<Vec<u32>>,
}

#[derive(Default)]
struct CellUse {
    /// A bit for each thread that was seen to access the cell.
    threads: AtomicU64,
    is_taken_as_private: AtomicBool,
}

impl Assumptions {
    /// Those of a program with loops.
    pub fn hopeful() -> Self {
        Self { uses: (0..Cells::WIDTH).map(|_| CellUse::default()).collect(), ..Self::default() }
    }

    /// Records that a thread accesses a cell, or may.
    #[inline]
    pub fn note_access(&self, cell: usize, thread: usize) {
        // Reading first keeps workers from fighting over the cache line.
        if let Some(CellUse { threads, .. }) = self.uses.get(cell)
            && threads.load(Relaxed) & 1 << thread == 0
        {
            threads.fetch_or(1 << thread, Relaxed);
        }
    }

    /// Whether `thread` may treat a cell as its own. If so, that is now relied on.
    pub fn take_as_private(&self, cell: usize, thread: usize) -> bool {
        let Some(usage) = self.uses.get(cell).filter(|_| !self.shared.has(cell)) else { return false };
        self.note_access(cell, thread);
        usage.is_taken_as_private.store(true, Relaxed);
        true
    }

    /// Whether the loop of this number may be followed for as long as its counter says.
    pub fn may_end(&self, head: u32) -> bool {
        !self.endless.contains(&head)
    }

    /// Records that following a loop's counter led past a limit.
    pub fn note_endless(&self, head: u32) {
        self.newly_endless.lock().unwrap_or_else(PoisonError::into_inner).push(head);
    }

    /// Takes in the evidence. Returns whether some assumption was wrong, so that what rests on it is void.
    pub fn revise(&mut self) -> bool {
        let mut was_wrong = false;
        for (cell, usage) in self.uses.iter_mut().enumerate() {
            let was_relied_on = std::mem::take(usage.is_taken_as_private.get_mut());
            if usage.threads.get_mut().count_ones() > 1 {
                self.shared.insert(cell);
                was_wrong |= was_relied_on;
            }
        }
        for head in self.newly_endless.get_mut().unwrap_or_else(PoisonError::into_inner).drain(..) {
            if !self.endless.contains(&head) {
                self.endless.push(head);
                was_wrong = true;
            }
        }
        was_wrong
    }
}
