//! The cheapest set of barriers that rules out an outcome.

mod alternatives;
mod caveats;
mod cycles;
mod search;
mod trial;

use crate::{NoAnswer, Searcher};
use overtake_engines::front_end;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Test};
use overtake_program::language::FenceOption;
use overtake_program::operation::Annotations;

use overtake_program::language::Side;
pub use overtake_program::language::{Fence, Gap};

/// What the barriers must rule out, besides any type error, bad access or deadlock.
#[derive(Clone, Copy, Debug)]
pub enum Requirement<'a> {
    /// The final states that satisfy this.
    Forbid(&'a Prop),
    /// The final states that `sc` does not have.
    Sc,
    /// The runs that hang.
    NoHang,
}

/// Something that is enough for the outcome that was asked about, and would not be for another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// With the barriers, the test still has this final state, which `sc` does not.
    OtherState(String),
    /// These lighter barriers would do in place of those in their gaps, but let earlier reads pass.
    Lighter(Vec<Fence>),
}

/// What to do about a test.
#[derive(Clone, Debug)]
pub enum Advice {
    /// Add these, which may be none.
    Add {
        /// The barriers, by thread and in the order of the code.
        fences: Vec<Fence>,
        /// Whether they were shown to do only for the runs within a bound on loops.
        bounded: bool,
        /// Whether some run still hangs with them.
        hangs: bool,
        /// What holds only because of the test's condition.
        caveats: Vec<Caveat>,
    },
    /// No set of barriers will do. If that is because of a fault, this is it.
    Hopeless(Option<Error>),
}

/// Finds the set with the fewest full barriers that meets `requirement`, and of those the lightest.
pub fn advise(test: &Test, requirement: Requirement<'_>, searcher: Searcher<'_>) -> Result<Advice, NoAnswer> {
    let gaps = front_end(test.arch).gaps(test)?;
    let barriers = front_end(test.arch).fence_options(searcher.model.conventions());
    let choices: Vec<search::Choice> = (0..gaps.len())
        .flat_map(|gap| barriers.iter().map(move |barrier| (gap, barrier)))
        .filter(|&(gap, barrier)| fits(test, &gaps[gap], barrier))
        .filter(|&(gap, barrier)| gaps[gap].follows_branch || !barrier.needs_branch)
        // The reads of a critical section may happen to be held in it by what they feed. Nobody should rely on that.
        .filter(|&(gap, barrier)| !(gaps[gap].follows_read && barrier.lets_reads_pass))
        .collect();
    tracing::debug!(gaps = gaps.len(), choices = choices.len(), "placing barriers");
    let mut advice = search::cheapest(test, requirement, searcher, &gaps, choices)?;
    if let Advice::Add { fences, bounded: false, caveats, .. } = &mut advice {
        *caveats = caveats::of(test, requirement, fences, &barriers, searcher);
    }
    Ok(advice)
}

/// Whether a barrier is in a gap between statements, or an order is one that its access lacks and can have.
fn fits(test: &Test, gap: &Gap, option: &FenceOption) -> bool {
    match option.annotation {
        None => !matches!(gap.side, Side::Instead(_)),
        Some(order) => front_end(test.arch).stronger(test, gap, order).is_some(),
    }
}

/// The fences for some choices, which are in the order of the code. An acquire and a release of one access are one.
fn fences_of(test: &Test, gaps: &[Gap], choices: &[search::Choice<'_>]) -> Vec<Fence> {
    let fence = |group: &[search::Choice<'_>]| {
        let (gap, option) = (&gaps[group[0].0], group[0].1);
        let order = group.iter().filter_map(|(_, option)| option.annotation).reduce(Annotations::with);
        let stronger = order.and_then(|order| front_end(test.arch).stronger(test, gap, order));
        stronger.unwrap_or_else(|| Fence { gap: gap.clone(), barrier: option.name.clone(), access: None })
    };
    choices.chunk_by(|one, next| one.0 == next.0 && one.1.annotation.is_some()).map(fence).collect()
}

/// `test` with `fences` in it.
pub fn mend(test: &Test, fences: &[Fence]) -> Test {
    front_end(test.arch).with_fences(test, fences)
}
