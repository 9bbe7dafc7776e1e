//! How far the threads go round the loops whose passes must be kept.
//!
//! Paths are chosen blindly, so each pass multiplies the routes, though few executions have many passes. A thread is therefore
//! *held* at the branch that would take it past some depth. If the model allows no execution that comes to such a branch and
//! takes it, nothing is lost. If it allows one, the search is made again one pass deeper.
//!
//! A compiler's loop has several branches in each pass, so even a test with two threads can then have millions of routes. So the
//! search goes no deeper than it can afford, and a run that is held there makes the answer `bounded`. That is not done where the
//! user has set the bound, nor for a test that has too many routes with no such pass at all.

use super::context::{Interest, Search};
use overtake_program::unfold::{Forest, Path, Symmetry};

/// How many routes a search can afford. They take a few seconds.
const MOST_ROUTES: f64 = 5000.0;

/// What a thread's path may have.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    /// Failed passes that write.
    retries: usize,
    /// Passes that are kept, of all its loops together.
    passes: usize,
    /// Whether no search is to have more of those.
    is_last: bool,
}

/// What becomes of a run in which a thread is held.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hold {
    /// It asks for a deeper search.
    Deepen,
    /// It is cut short.
    Cut,
}

impl Depth {
    /// That of a search. `is_feasible` says of a path's number whether some execution may take it.
    pub fn of(search: &Search, symmetry: Option<&Symmetry>, is_feasible: impl Fn(usize) -> bool) -> Self {
        let (attempt, retries) = (search.attempt, search.most_retries());
        let program = attempt.program;
        // A thread of C that is held may be inside a critical section, where the model cannot judge it.
        let counts_passes = retries != usize::MAX
            && program.watches_loops()
            && search.interest == Interest::All
            && program.language.traits().labels.is_empty();
        if !counts_passes {
            return Self { retries, passes: usize::MAX, is_last: false };
        }
        let paths = |thread, passes| whole_paths(attempt.forest, thread, passes, &is_feasible);
        let routes = |passes| -> f64 {
            match symmetry.map(Symmetry::classes) {
                Some(classes) => {
                    classes.iter().map(|class| multisets(paths(class[0], passes), class.len())).product()
                }
                None => (0..program.threads).map(|thread| paths(thread, passes) as f64).product(),
            }
        };
        let may_cut = !program.has_a_given_bound() && routes(0) <= MOST_ROUTES;
        let last = (0..=retries).find(|&passes| may_cut && routes(passes + 1) > MOST_ROUTES);
        Self { retries, passes: last.unwrap_or(retries), is_last: last.is_some() }
    }

    /// Whether a thread is held before it comes to `path`.
    pub fn hold_before(self, path: &Path) -> Option<Hold> {
        if path.state.kept_passes() as usize > self.passes {
            Some(if self.is_last { Hold::Cut } else { Hold::Deepen })
        } else {
            (path.state.retries().len() > self.retries).then_some(Hold::Deepen)
        }
    }
}

/// In how many ways a thread can come to its end, or be held, if it may keep so many passes.
fn whole_paths(forest: &Forest, thread: usize, passes: usize, is_feasible: impl Fn(usize) -> bool) -> usize {
    let (mut unseen, mut count) = (vec![thread], 0);
    while let Some(number) = unseen.pop() {
        let path = &forest.paths[number];
        if path.children().is_empty() || path.state.kept_passes() as usize > passes {
            count += 1;
        } else {
            let children = path.children().iter().map(|child| usize::from(child.1));
            unseen.extend(children.filter(|&child| is_feasible(child)));
        }
    }
    count
}

/// The ways to give each of some peers one of so many paths, where it does not matter which peer has which.
fn multisets(paths: usize, peers: usize) -> f64 {
    (1..=peers).map(|peer| (paths + peer - 1) as f64 / peer as f64).product()
}
