//! What both models have been found to forbid, and what follows for larger tests.
//!
//! A state stays forbidden when accesses are added round it, or when a read and a write are made atomic.

use crate::extras::{Extras, lift};
use crate::graph::Accesses;
use crate::skeleton::{Picks, Skeleton};
use crate::state::State;
use ahash::AHashMap;
use overtake_program::set::{Set, Set64};

/// For some states of one skeleton, the sets of extras that forbid them. None follows from a smaller test.
pub(crate) type Lessons = AHashMap<State, Vec<Extras>>;

pub(crate) struct Known {
    /// Whether a thread may stand for one with another number.
    pub is_symmetric: bool,
    pub lessons: AHashMap<Skeleton, Lessons>,
}

/// A part of a skeleton, of which something is known.
pub(crate) struct Part<'a> {
    skeleton: &'a Skeleton,
    /// Where its accesses are in the whole.
    picks: Picks,
    lessons: &'a Lessons,
}

impl Known {
    /// The known skeletons that `whole` has within it.
    pub fn parts_of(&self, whole: &Skeleton) -> Vec<Part<'_>> {
        let mut parts = Vec::new();
        for kept in subsets(whole.accesses()) {
            let picks: Picks = kept.iter().collect();
            let whole_pairs = (whole.pairs() & kept).keep(|read| kept.has(read + 1));
            parts.extend(subsets(whole_pairs).filter_map(|pairs| self.part(whole, &picks, pairs)));
        }
        parts
    }

    fn part(&self, whole: &Skeleton, picks: &Picks, pairs: Accesses) -> Option<Part<'_>> {
        let part = Some(whole.select(picks, pairs)).filter(Skeleton::may_be_connected)?;
        let (part, picks) = if self.is_symmetric {
            let (canonical, order) = part.canonical();
            (canonical, order.iter().map(|&access| picks[access]).collect())
        } else if part.0.iter().zip(picks).all(|(step, &pick)| step.thread == whole.0[pick].thread) {
            (part, picks.clone())
        } else {
            return None;
        };
        self.lessons.get_key_value(&part).map(|(skeleton, lessons)| Part { skeleton, picks, lessons })
    }
}

/// The sets of extras with which some part of `whole` already forbids `state`, the smallest first.
pub(crate) fn inherited(
    parts: &[Part<'_>],
    whole: &Skeleton,
    possible: Extras,
    state: &State,
) -> Vec<Extras> {
    let mut forbidding = Vec::new();
    for Part { skeleton, picks, lessons } in parts {
        for &extras in
            state.within(skeleton, picks).and_then(|state| lessons.get(&state)).into_iter().flatten()
        {
            if extras.is_empty() {
                return vec![extras];
            }
            forbidding.extend(lift(extras, picks, whole).into_iter().filter(|way| way.is_within(possible)));
        }
    }
    forbidding.sort_by_key(|extras| extras.len());
    forbidding
}

fn subsets(accesses: Accesses) -> impl Iterator<Item = Accesses> {
    let wide = accesses.iter().fold(Set64::EMPTY, |all, access| all | Set64::one(access));
    wide.subsets().map(move |subset| accesses.keep(|access| subset.has(access)))
}
