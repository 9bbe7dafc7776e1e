//! `spins`: a thread spins only on what memory will hold at the end.
//!
//! A run in which a thread stops after a spin is of use only if it hangs. If one hangs, so does the run that makes
//! the reads of each last pass after every write to their cells. In that run, memory never differs from what such
//! a read took. So a run in which it does is dropped.

use super::{Config, Ordered};
use overtake_program::set::Set;

impl<S: Set> Ordered<'_, S> {
    /// Whether some thread has made a pass that can be left out, in a run that need not be tried for a hang.
    #[inline]
    pub(super) fn has_spun_in_vain(&self, config: &Config<S>) -> bool {
        let paths = &config.paths;
        if !self.uses.spins
            || (paths.spinning | paths.redundant).is_empty()
            || !paths.kinds.effects.is_empty()
        {
            return false;
        }
        let outstanding = config.outstanding() | config.checks;
        let answered = self.slots.spinning_reads(paths, outstanding) - outstanding;
        self.slots.is_futile(paths, outstanding)
            || answered.iter().any(|read| paths.values[read] != config.memory[paths.cell(read)])
    }
}
