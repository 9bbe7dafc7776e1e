//! `lookahead`: a search that has grown large sends out *scouts*, which are runs picked by chance.
//!
//! If some run needs a path that is not unfolded, the attempt is void, however much more it does. To ask for each such path
//! as it is met would start the search again too often, and the runs of a search depth first are long alike. Scouts find most
//! of those paths at once.
//!
//! A scout is a run of the very system that is searched. So it asks only for what the search would have asked for at its
//! end, and that still asks for what the scouts have missed.

use crate::program::EndRecord;
use crate::unfold::Attempt;
use ahash::AHashSet;
use overtake_search::{System, Wanderer};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// After how many expansions a search sends them out.
const DUE: usize = 1 << 15;
/// They come back once so many expansions have brought no new end, and at the latest after [`MOST_WORK`].
const PATIENCE: usize = DUE / 16;
const MOST_WORK: usize = DUE / 2;
/// How often one scout may step back. Many steps are bets that are lost at once.
const DETOURS: usize = 8;

/// The scouts of one search.
pub(super) struct Scouts<C> {
    start: C,
    /// The expansions of the search, counted only until the scouts are due.
    expansions: AtomicUsize,
}

impl<C> Scouts<C> {
    /// Those of a search that may lack a path. One that may stop early has none, as it can often do without that path.
    pub fn of(attempt: &Attempt, start: impl FnOnce() -> C) -> Option<Box<Self>> {
        let may_learn = attempt.program.watches_loops()
            && attempt.settings.reductions().lookahead
            && !attempt.findings.may_stop_early()
            && !attempt.forest.is_closed()
            && attempt.forest.has_room();
        may_learn.then(|| Self { start: start(), expansions: AtomicUsize::new(0) }.into())
    }

    /// Counts an expansion. It is true once, and at the same count with any number of workers.
    #[inline]
    pub fn are_due(&self) -> bool {
        self.expansions.load(Relaxed) <= DUE && self.expansions.fetch_add(1, Relaxed) == DUE
    }

    /// Sends them out, and has the search made again if they lack paths.
    #[cold]
    pub fn send(&self, system: &impl System<Config = C>, attempt: &Attempt) {
        let mut wanderer = Wanderer::new(system, attempt.limits);
        let (mut ends, mut last_news) = (AHashSet::<EndRecord>::new(), 0);
        while wanderer.work < MOST_WORK.min(last_news + PATIENCE) && !attempt.findings.is_over() {
            let known = ends.len();
            if !wanderer.run(&self.start, DETOURS, &mut |record| _ = ends.insert(record.into())) {
                return;
            } else if ends.len() > known {
                last_news = wanderer.work;
            }
        }
        tracing::debug!(wanderer.work, ends = ends.len(), "the scouts are back");
        attempt.ask_for_paths(ends.iter().map(|record| &record[..]));
    }
}
