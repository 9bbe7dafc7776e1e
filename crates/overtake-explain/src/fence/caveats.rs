//! What is enough only for the outcome that was asked about.
//!
//! The advice stands without these, so a search that fails or meets a limit here just adds nothing.

use super::trial::{Judge, Violation};
use super::{Caveat, Fence, Requirement, mend};
use crate::Searcher;
use overtake_litmus::Test;
use overtake_program::language::FenceOption;

/// To list all the final states of a test that compares more places than this can take far longer than the advice.
const MOST_COMPARISONS: usize = 10;

/// The caveats of `fences`, which meet `requirement`. `options` are the barriers of the test's language.
pub(super) fn of(
    test: &Test,
    requirement: Requirement<'_>,
    fences: &[Fence],
    options: &[FenceOption],
    searcher: Searcher<'_>,
) -> Vec<Caveat> {
    let other_state = match requirement {
        Requirement::Forbid(_) => state_beyond_sc(&mend(test, fences), searcher),
        Requirement::Sc | Requirement::NoHang => None,
    };
    let lighter = lighter_barriers(test, requirement, fences, options, searcher);
    other_state.map(Caveat::OtherState).into_iter().chain(lighter.map(Caveat::Lighter)).collect()
}

fn state_beyond_sc(mended: &Test, searcher: Searcher<'_>) -> Option<String> {
    let mut places = mended.locations.len();
    mended.condition.iter().for_each(|condition| condition.prop.for_each_place(&mut |_| places += 1));
    if places > MOST_COMPARISONS {
        return None;
    }
    let trial = Judge::new(mended, Requirement::Sc, searcher).ok()?.try_all(mended, searcher).ok()?;
    match trial.violation? {
        Violation::State(state) => Some(format!("{:#}", state?)),
        Violation::Hang | Violation::Fault(_) => None,
    }
}

/// The barriers that were not tried since a read comes before them, and that together would do.
fn lighter_barriers(
    test: &Test,
    requirement: Requirement<'_>,
    fences: &[Fence],
    options: &[FenceOption],
    searcher: Searcher<'_>,
) -> Option<Vec<Fence>> {
    let option = options.iter().find(|option| option.lets_reads_pass)?;
    let mut judge = Judge::new(test, requirement, searcher).ok()?;
    let (mut weakened, mut lighter) = (fences.to_vec(), Vec::new());
    for (index, fence) in fences.iter().enumerate().filter(|(_, fence)| fence.gap.follows_read) {
        if !options.iter().any(|advised| advised.name == fence.barrier && advised.is_stronger_than(option)) {
            continue;
        }
        weakened[index].barrier = option.name.clone();
        let trial = judge.try_all(&mend(test, &weakened), searcher).ok()?;
        if trial.violation.is_none() && !trial.bounded {
            lighter.push(weakened[index].clone());
        } else {
            weakened[index] = fence.clone();
        }
    }
    (!lighter.is_empty()).then_some(lighter)
}
