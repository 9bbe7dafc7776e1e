//! The cheapest set of edits that does a job, where more edits never undo it.
//!
//! A set that fails is grown until no edit can join it without success. Every set that succeeds must
//! then hold one of the edits left outside: they are a *core*. The cheapest set that hits all the cores
//! so far is tried next, so the first that succeeds is the cheapest of all.
//!
//! A job may know which edits could matter to a failure, and then only those are tried.
//!
//! Growth may stop early where it would be slow. The core is then larger than it need be, which costs
//! more rounds and changes no answer.

use crate::NoAnswer;
use std::cmp::Reverse;

/// In the units of [`Job::effort`]. It rises by an eighth each time that it stops a growth.
const FIRST_ALLOWANCE: u64 = 1000;

/// The job. Edits go by their indices.
pub(crate) trait Job {
    /// Whether these edits together do it.
    fn is_done_by(&mut self, edits: &[usize]) -> Result<bool, NoAnswer>;

    /// Whether these edits mend what was last found wrong. If not, they do not do the job either.
    fn mends_last_failure(&mut self, edits: &[usize]) -> Result<bool, NoAnswer> {
        self.is_done_by(edits)
    }

    /// Edits of which one must join the `failing` ones, which failed last, if the job can tell.
    fn suspects(&mut self, _failing: &[usize]) -> Option<Vec<usize>> {
        None
    }

    /// Whether `edit` adds nothing to `edits`.
    fn is_idle(&self, _edit: usize, _edits: &[usize]) -> bool {
        false
    }

    /// Whether many edits like this one would make a set slow to try.
    fn is_slow(&self, _edit: usize) -> bool {
        false
    }

    /// How much work the last try was.
    fn effort(&self) -> u64 {
        0
    }

    /// Fails once the time is up.
    fn go_on(&self) -> Result<(), NoAnswer>;
}

/// Gives the minimal sets that do a job, from the cheapest up.
pub(crate) struct Search {
    costs: Vec<u64>,
    cores: Vec<Vec<usize>>,
    given: Vec<Vec<usize>>,
    /// How much more work than a set's first try the slow edits may make of it.
    allowance: u64,
}

impl Search {
    /// Each cost must be above zero.
    pub fn new(costs: Vec<u64>) -> Self {
        Self { costs, cores: Vec::new(), given: Vec::new(), allowance: FIRST_ALLOWANCE }
    }

    /// The cheapest set that does the job and includes no set given before, in order.
    pub fn next(&mut self, job: &mut impl Job) -> Result<Option<Vec<usize>>, NoAnswer> {
        loop {
            let mut best = None;
            self.branch(&mut Vec::new(), &mut vec![false; self.costs.len()], &mut best, job)?;
            let Some((_, mut edits)) = best else { return Ok(None) };
            edits.sort_unstable();
            if job.is_done_by(&edits)? {
                self.given.push(edits.clone());
                return Ok(Some(edits));
            }
            let mut core = self.core(edits, job)?;
            core.sort_by_key(|&edit| (self.costs[edit], edit));
            self.cores.push(core);
        }
    }

    /// Learns the cores of an `easier` job, which each set that does the real one does too.
    pub fn learn_from(&mut self, easier: &mut impl Job) -> Result<(), NoAnswer> {
        let mut rehearsal = Self::new(self.costs.clone());
        if rehearsal.next(easier)?.is_some() {
            self.cores.extend(rehearsal.cores);
        }
        Ok(())
    }

    /// Grows a set that has just failed, and gives the edits left outside.
    fn core(&mut self, mut failing: Vec<usize>, job: &mut impl Job) -> Result<Vec<usize>, NoAnswer> {
        let most_effort = job.effort() + self.allowance;
        let mut left_out = Vec::new();
        loop {
            let mut core = job.suspects(&failing).unwrap_or_else(|| (0..self.costs.len()).collect());
            core.retain(|&edit| !failing.contains(&edit) && !job.is_idle(edit, &failing));
            let untried: Vec<usize> = core.iter().copied().filter(|edit| !left_out.contains(edit)).collect();
            let size = failing.len();
            left_out.extend(self.grow_within(&mut failing, untried, most_effort, job)?);
            // A set that has grown may fail for another reason, with other suspects.
            if failing.len() == size {
                return Ok(core);
            }
        }
    }

    /// Moves to `failing` those `edits` that it can take with no more than `most_effort`, and gives the others.
    fn grow_within(
        &mut self,
        failing: &mut Vec<usize>,
        edits: Vec<usize>,
        most_effort: u64,
        job: &mut impl Job,
    ) -> Result<Vec<usize>, NoAnswer> {
        let (mut slow, mut quick): (Vec<usize>, Vec<usize>) =
            edits.into_iter().partition(|&edit| job.is_slow(edit));
        // The costly edits go first, since each makes several cheap ones idle.
        quick.sort_by_key(|&edit| Reverse(self.costs[edit]));
        let mut core = Vec::new();
        grow(failing, &quick, &mut core, job)?;

        // The slow ones go one at a time, starting with those that were left outside most often.
        slow.sort_by_cached_key(|edit| self.cores.iter().filter(|core| core.contains(edit)).count());
        while let Some(edit) = slow.pop() {
            grow(failing, &[edit], &mut core, job)?;
            if job.effort() > most_effort {
                self.allowance += self.allowance / 8;
                break;
            }
        }
        core.extend(slow);
        Ok(core)
    }

    /// Branch and bound over the sets that include `chosen`, have nothing `barred`, and hit every core.
    fn branch(
        &self,
        chosen: &mut Vec<usize>,
        barred: &mut [bool],
        best: &mut Option<(u64, Vec<usize>)>,
        job: &impl Job,
    ) -> Result<(), NoAnswer> {
        job.go_on()?;
        if self.given.iter().any(|set| set.iter().all(|edit| chosen.contains(edit))) {
            return Ok(());
        }
        let mut open: Vec<Vec<usize>> = (self.cores.iter())
            .filter(|core| !chosen.iter().any(|edit| core.contains(edit)))
            .map(|core| core.iter().copied().filter(|&edit| !barred[edit]).collect())
            .collect();
        open.sort_by_key(Vec::len);
        let cost = chosen.iter().map(|&edit| self.costs[edit]).sum::<u64>() + self.lower_bound(&open);
        if best.as_ref().is_some_and(|(least, _)| *least <= cost) {
            return Ok(());
        }
        let Some(core) = open.first() else {
            *best = Some((cost, chosen.clone()));
            return Ok(());
        };
        for &edit in core {
            chosen.push(edit);
            self.branch(chosen, barred, best, job)?;
            chosen.pop();
            barred[edit] = true;
        }
        core.iter().for_each(|&edit| barred[edit] = false);
        Ok(())
    }

    /// Each core pays what is left of its cheapest edit's cost, and takes that off all its edits.
    fn lower_bound(&self, cores: &[Vec<usize>]) -> u64 {
        let mut left = self.costs.clone();
        let pay = |core: &Vec<usize>| {
            let least = core.iter().map(|&edit| left[edit]).min().unwrap_or(0);
            core.iter().for_each(|&edit| left[edit] -= least);
            least
        };
        cores.iter().map(pay).sum()
    }
}

/// Moves to `failing` each of `edits` that it can take and still fail, and the others to `core`.
fn grow(
    failing: &mut Vec<usize>,
    edits: &[usize],
    core: &mut Vec<usize>,
    job: &mut impl Job,
) -> Result<(), NoAnswer> {
    let edits: Vec<usize> = edits.iter().copied().filter(|&edit| !job.is_idle(edit, failing)).collect();
    let before = failing.len();
    failing.extend(&edits);
    if edits.is_empty() || !job.mends_last_failure(failing)? {
        return Ok(());
    }
    failing.truncate(before);
    if let [edit] = edits[..] {
        core.push(edit);
        return Ok(());
    }
    let (first, second) = edits.split_at(edits.len() / 2);
    grow(failing, first, core, job)?;
    grow(failing, second, core, job)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    /// Done by any set that includes one of `sets`. Each number is a mask of edits.
    struct AnyOf {
        sets: Vec<u32>,
        slow: u32,
        tried: u32,
    }

    fn mask(edits: &[usize]) -> u32 {
        edits.iter().map(|edit| 1 << edit).sum()
    }

    impl Job for AnyOf {
        fn is_done_by(&mut self, edits: &[usize]) -> Result<bool, NoAnswer> {
            self.tried = mask(edits);
            Ok(self.sets.iter().any(|needed| needed & !self.tried == 0))
        }

        fn is_slow(&self, edit: usize) -> bool {
            self.slow & 1 << edit != 0
        }

        fn effort(&self) -> u64 {
            u64::from((self.tried & self.slow).count_ones()) * FIRST_ALLOWANCE
        }

        fn go_on(&self) -> Result<(), NoAnswer> {
            Ok(())
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

        #[test]
        fn gives_each_minimal_set_from_the_cheapest_up(
            costs in vec(1..9u64, 9),
            sets in vec(0..512u32, 0..6),
            slow in 0..512u32,
        ) {
            let is_minimal = |set: &u32| !sets.iter().any(|other| other != set && other & !set == 0);
            let mut minimal: Vec<u32> = sets.iter().copied().filter(is_minimal).collect();
            minimal.sort_unstable();
            minimal.dedup();

            let (mut search, mut job) = (Search::new(costs.clone()), AnyOf { sets, slow, tried: 0 });
            let given: Vec<Vec<usize>> = std::iter::from_fn(|| search.next(&mut job).unwrap()).collect();
            prop_assert!(given.is_sorted_by_key(|set| set.iter().map(|&edit| costs[edit]).sum::<u64>()));
            let mut masks: Vec<u32> = given.iter().map(|set| mask(set)).collect();
            masks.sort_unstable();
            prop_assert_eq!(masks, minimal);
        }
    }
}
