//! Trying sets of barriers.

use super::trial::{Judge, Trial, Violation, sc};
use super::{Advice, Fence, Gap, Requirement, cycles, fences_of, mend};
use crate::hitting::{Job, Search};
use crate::{NoAnswer, Searcher};
use overtake_litmus::{Error, Test};
use overtake_program::language::FenceOption;

/// A barrier in the gap of this number.
pub(super) type Choice<'a> = (usize, &'a FenceOption);

/// The cheapest of the `choices`, which are in the order of the code, that together meet `requirement`.
pub(super) fn cheapest(
    test: &Test,
    requirement: Requirement<'_>,
    searcher: Searcher<'_>,
    gaps: &[Gap],
    choices: Vec<Choice<'_>>,
) -> Result<Advice, NoAnswer> {
    let mut job = Fencing::new(test, requirement, searcher, gaps, choices)?;
    if job.is_done_by(&[])? {
        // A misspelt place or a test with no final state would pass for safe.
        if let Some(warning) = job.last.warnings.first() {
            let message = format!("no advice, since {}", warning.message);
            return Err(Error { message, ..warning.clone() }.into());
        }
        return Ok(job.advice(&[]));
    }
    // Full barriers are tried only if the light ones cannot do, and interleaving can.
    let light: Vec<usize> =
        (0..job.choices.len()).filter(|&choice| !job.choices[choice].1.is_last_resort()).collect();
    if job.is_done_by(&light)? {
        job.choices.retain(|(_, barrier)| !barrier.is_last_resort());
    } else if let Some(violation) = job.violation_in_sc()? {
        return Ok(hopeless(Some(violation)));
    }
    // Of two sets that weigh the same, the one with fewer awkward gaps wins.
    let cost = |&(gap, barrier): &Choice| {
        let weight = if gaps[gap].is_in_loop { barrier.cost_in_a_loop() } else { barrier.cost };
        (weight << 16) + u64::from(gaps[gap].is_awkward)
    };
    let mut search = Search::new(job.choices.iter().map(cost).collect());
    job.rehearse(requirement, &mut search)?;
    Ok(match search.next(&mut job)? {
        Some(chosen) => job.advice(&chosen),
        None => hopeless(job.violation),
    })
}

fn hopeless(violation: Option<Violation>) -> Advice {
    Advice::Hopeless(if let Some(Violation::Fault(fault)) = violation { Some(fault) } else { None })
}

struct Fencing<'a> {
    test: &'a Test,
    searcher: Searcher<'a>,
    judge: Judge,
    gaps: &'a [Gap],
    choices: Vec<Choice<'a>>,
    last: Trial,
    /// What was wrong with the last set that failed.
    violation: Option<Violation>,
}

impl<'a> Fencing<'a> {
    fn new(
        test: &'a Test,
        requirement: Requirement<'_>,
        searcher: Searcher<'a>,
        gaps: &'a [Gap],
        choices: Vec<Choice<'a>>,
    ) -> Result<Self, NoAnswer> {
        let judge = Judge::new(test, requirement, searcher)?;
        Ok(Self { test, searcher, judge, gaps, choices, last: Trial::default(), violation: None })
    }

    /// What goes wrong even in `sc`. That knows no macros, and so tells nothing of a test that needs some.
    fn violation_in_sc(&mut self) -> Result<Option<Violation>, NoAnswer> {
        match self.judge.try_all(self.test, Searcher { model: &sc(), ..self.searcher }) {
            Err(NoAnswer::Error(_)) if self.searcher.model.conventions().macros.is_some() => Ok(None),
            trial => Ok(trial?.violation),
        }
    }

    /// Where full barriers are slow to try, finds out first which of them a stricter model needs. This one needs
    /// those too.
    fn rehearse(&self, requirement: Requirement<'_>, search: &mut Search) -> Result<(), NoAnswer> {
        let is_slow = (0..self.choices.len()).any(|choice| self.is_slow(choice));
        let is_comparable = !self.searcher.model.front_end(self.test.arch).has_barriers_that_vary();
        let Some(model) = self.searcher.model.stricter().filter(|_| is_slow && is_comparable) else {
            return Ok(());
        };
        let searcher = Searcher { model: &model, ..self.searcher };
        let mut easier = Fencing::new(self.test, requirement, searcher, self.gaps, self.choices.clone())?;
        match search.learn_from(&mut easier) {
            // The stricter model may refuse what this one runs.
            Err(NoAnswer::Error(_)) => Ok(()),
            result => result,
        }
    }

    /// The advice for the set that was last tried.
    fn advice(&self, chosen: &[usize]) -> Advice {
        let Trial { bounded, hangs, .. } = self.last;
        Advice::Add { fences: self.fences(chosen), bounded, hangs, caveats: Vec::new() }
    }

    fn fences(&self, chosen: &[usize]) -> Vec<Fence> {
        let mut chosen: Vec<usize> =
            chosen.iter().copied().filter(|&choice| !self.is_idle(choice, chosen)).collect();
        chosen.sort_unstable();
        let choices: Vec<Choice> = chosen.into_iter().map(|choice| self.choices[choice]).collect();
        fences_of(self.test, self.gaps, &choices)
    }

    fn mended(&self, chosen: &[usize]) -> Test {
        mend(self.test, &self.fences(chosen))
    }

    /// Keeps a trial, and tells whether it found nothing wrong.
    fn record(&mut self, chosen: &[usize], trial: Trial) -> bool {
        tracing::trace!(barriers = chosen.len(), configurations = trial.configurations, "tried a set");
        self.violation = trial.violation.clone().or(self.violation.take());
        self.last = trial;
        self.last.violation.is_none()
    }
}

impl Job for Fencing<'_> {
    fn is_done_by(&mut self, chosen: &[usize]) -> Result<bool, NoAnswer> {
        let trial = self.judge.try_all(&self.mended(chosen), self.searcher)?;
        Ok(self.record(chosen, trial))
    }

    fn mends_last_failure(&mut self, chosen: &[usize]) -> Result<bool, NoAnswer> {
        let trial = self.judge.try_again(&self.mended(chosen), self.searcher)?;
        Ok(self.record(chosen, trial))
    }

    fn suspects(&mut self, failing: &[usize]) -> Option<Vec<usize>> {
        let execution = self.violation.as_ref()?.execution(&self.mended(failing), self.searcher)?;
        let can_matter = cycles::on_a_cycle(&execution, self.gaps, self.test.code.threads());
        let suspects: Vec<usize> =
            (0..self.choices.len()).filter(|&choice| can_matter[self.choices[choice].0]).collect();
        tracing::trace!(suspects = suspects.len(), "read a counterexample");
        Some(suspects)
    }

    /// Some engines try each order of the full barriers.
    fn is_slow(&self, choice: usize) -> bool {
        self.searcher.model.traits().full_barriers_are_slow && self.choices[choice].1.is_full
    }

    fn effort(&self) -> u64 {
        self.last.configurations
    }

    fn is_idle(&self, choice: usize, chosen: &[usize]) -> bool {
        let (gap, barrier) = self.choices[choice];
        let mut others = chosen.iter().map(|&other| self.choices[other]);
        others.any(|(its_gap, other)| gap == its_gap && other.is_stronger_than(barrier))
    }

    fn go_on(&self) -> Result<(), NoAnswer> {
        self.searcher.go_on()
    }
}
