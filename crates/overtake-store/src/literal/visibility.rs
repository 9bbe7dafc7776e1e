//! The visibilities that the search tries for R5.

use super::{Config, Entry, Literal};
use crate::model::Grain;
use overtake_program::capacity::Threads;
use overtake_program::set::Set;
use smallvec::SmallVec;

/// A write that more threads than this have yet to see gets only the visibilities that add one thread, or
/// all. The others are reached in several steps.
pub(super) const MOST_THREADS: usize = 12;

impl Literal<'_> {
    #[inline]
    pub(super) fn is_in_grain(&self, set: Threads) -> bool {
        set.is_within(self.everyone) && self.model.grain.has(set, self.program.first_threads())
    }

    /// The threads that R5 may newly show the write at `index` to, unless it shows it to all at once.
    ///
    /// Refined, they are `live(T) ∪ rdt(σ₁)`: those that may yet read it. The paper asks the whole set to be
    /// within these. That would shut out a writer that has finished, which R5 needs in the set.
    #[inline]
    pub(super) fn audience(&self, config: &Config, index: usize) -> Threads {
        if !self.shortcuts.refined {
            return self.everyone;
        }
        let reads =
            config.store[index + 1..].iter().filter(|entry| entry.op.kind.is_read() && !entry.is_mark);
        reads.fold(config.threads.live, |audience, read| audience | Threads::one(read.thread))
    }

    /// Calls `visit` once with each set to try for `write`. R5 itself refuses some.
    #[inline]
    pub fn visibilities(
        &self,
        write: &Entry,
        audience: Threads,
        started: Threads,
        mut visit: impl FnMut(Threads),
    ) {
        let least = write.visibility | Threads::one(write.thread);
        let mut visit_part = |set: Threads| {
            if set != self.everyone {
                visit(set);
            }
        };
        match &self.model.grain {
            Grain::Any => additions((audience & started) - least, |added| {
                if (least | added).meets(audience) {
                    visit_part(least | added);
                }
            }),
            grain @ (Grain::Own | Grain::Groups(_)) => {
                let groups = grain.groups(self.program.first_threads());
                let useful = groups.filter(|&group| (group - write.visibility).meets(audience));
                let mut tried: SmallVec<[Threads; 16]> = SmallVec::new();
                for set in useful.chain(audience.has(write.thread).then_some(least)) {
                    if !tried.contains(&set) {
                        tried.push(set);
                        visit_part(set);
                    }
                }
            }
        }
        visit(self.everyone);
    }
}

/// Calls `visit` with each subset of `threads` that one step may add, the empty one included.
#[inline]
fn additions(threads: Threads, mut visit: impl FnMut(Threads)) {
    if threads.len() <= MOST_THREADS {
        threads.subsets().for_each(visit);
    } else {
        visit(Threads::EMPTY);
        threads.iter().map(Threads::one).for_each(visit);
    }
}
