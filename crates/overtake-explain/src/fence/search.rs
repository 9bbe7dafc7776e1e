//! Trying sets of barriers.

use super::{Advice, Fence, Gap, Requirement, mend};
use crate::hitting::{Job, Search};
use crate::searcher::is_bounded;
use crate::{NoAnswer, Searcher};
use overtake_engines::{Model, State};
use overtake_litmus::{Error, Test};
use overtake_program::language::FenceOption;

/// The cheapest of the `choices`, which are in the order of the code, that together meet `requirement`.
pub(super) fn cheapest(
    test: &Test,
    requirement: Requirement<'_>,
    searcher: Searcher<'_>,
    choices: Vec<(&Gap, &FenceOption)>,
) -> Result<Advice, NoAnswer> {
    let mut job = Fencing { test, requirement, searcher, choices, sc: Vec::new(), last: Trial::default() };
    let sc_is_bounded = job.learn_sc()?;
    // Full barriers are tried only if the light ones cannot do, and interleaving can.
    let light: Vec<usize> =
        (0..job.choices.len()).filter(|&choice| !job.choices[choice].1.is_full()).collect();
    if job.is_done_by(&[])? {
        // A misspelt place or a test with no final state would pass for safe.
        if let Some(warning) = job.last.warnings.first() {
            let message = format!("no advice, since {}", warning.message);
            return Err(Error { message, ..warning.clone() }.into());
        }
        return Ok(Advice::Add { fences: Vec::new(), bounded: job.last.bounded || sc_is_bounded });
    } else if job.is_done_by(&light)? {
        job.choices.retain(|(_, barrier)| !barrier.is_full());
    } else if !job.try_in(&sc(), &[])? {
        return Ok(Advice::Hopeless(job.last.fault));
    }
    // Of two sets that weigh the same, the one with fewer awkward gaps wins.
    let cost = |(gap, barrier): &(&Gap, &FenceOption)| (barrier.cost << 16) + u64::from(gap.is_awkward);
    let mut search = Search::new(job.choices.iter().map(cost).collect());
    Ok(match search.next(&mut job)? {
        Some(chosen) => {
            Advice::Add { fences: job.fences(&chosen), bounded: job.last.bounded || sc_is_bounded }
        }
        None => Advice::Hopeless(job.last.fault),
    })
}

struct Fencing<'a> {
    test: &'a Test,
    requirement: Requirement<'a>,
    searcher: Searcher<'a>,
    choices: Vec<(&'a Gap, &'a FenceOption)>,
    /// The final states in `sc`, if they are the requirement.
    sc: Vec<State>,
    last: Trial,
}

/// What the search of one set of barriers showed.
#[derive(Default)]
struct Trial {
    /// Whether it found nothing wrong, but a bound on loops cut it.
    bounded: bool,
    /// A fault, if that is all that it found wrong.
    fault: Option<Error>,
    warnings: Vec<Error>,
    configurations: u64,
}

/// To `sc`, the name of a user's barrier is a reference that is not used, and so as idle as any barrier.
fn sc() -> Model {
    overtake_engines::models::builtin("sc").expect("`sc` is built in")
}

impl Fencing<'_> {
    /// Finds the states of `sc` if they are the requirement, and tells whether a bound on loops cut that search.
    fn learn_sc(&mut self) -> Result<bool, NoAnswer> {
        let Requirement::Sc = self.requirement else { return Ok(false) };
        let answer = Searcher { model: &sc(), ..self.searcher }.check(self.test)?;
        let bounded = is_bounded(&answer)?;
        self.sc = answer.states;
        Ok(bounded)
    }

    /// Whether the `chosen` barriers meet the requirement in `model`.
    fn try_in(&mut self, model: &Model, chosen: &[usize]) -> Result<bool, NoAnswer> {
        let (mended, searcher) = (mend(self.test, &self.fences(chosen)), Searcher { model, ..self.searcher });
        let answer = match self.requirement {
            Requirement::Forbid(goal) => searcher.ask(mended, goal)?,
            Requirement::Sc => searcher.check(&mended)?,
        };
        let configurations = answer.size.configurations;
        tracing::trace!(barriers = chosen.len(), configurations, "tried a set");
        let has_bad_state = answer.states.iter().any(|state| match self.requirement {
            Requirement::Forbid(_) => state.satisfies,
            Requirement::Sc => self.sc.binary_search(state).is_err(),
        });
        let is_met = !has_bad_state && answer.fault.is_none();
        let bounded = is_met && is_bounded(&answer)?;
        self.last = Trial {
            bounded,
            warnings: answer.warnings,
            fault: answer.fault.filter(|_| !has_bad_state),
            configurations,
        };
        Ok(is_met)
    }

    fn fences(&self, chosen: &[usize]) -> Vec<Fence> {
        let mut chosen: Vec<usize> =
            chosen.iter().copied().filter(|&choice| !self.is_idle(choice, chosen)).collect();
        chosen.sort_unstable();
        let fence =
            |(gap, barrier): (&Gap, &FenceOption)| Fence { gap: gap.clone(), barrier: barrier.name.clone() };
        chosen.into_iter().map(|choice| fence(self.choices[choice])).collect()
    }
}

impl Job for Fencing<'_> {
    fn is_done_by(&mut self, chosen: &[usize]) -> Result<bool, NoAnswer> {
        self.try_in(self.searcher.model, chosen)
    }

    /// `power` tries each order of the `sync`s.
    fn is_slow(&self, choice: usize) -> bool {
        self.searcher.model.traits().full_barriers_are_slow && self.choices[choice].1.is_full()
    }

    fn effort(&self) -> u64 {
        self.last.configurations
    }

    fn is_idle(&self, choice: usize, chosen: &[usize]) -> bool {
        let (gap, barrier) = self.choices[choice];
        let mut others = chosen.iter().map(|&other| self.choices[other]);
        others.any(|(its_gap, other)| std::ptr::eq(gap, its_gap) && other.is_stronger_than(barrier))
    }

    fn go_on(&self) -> Result<(), NoAnswer> {
        self.searcher.go_on()
    }
}
