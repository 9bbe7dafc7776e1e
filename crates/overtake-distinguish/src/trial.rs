//! Compares the models on one skeleton, with every set of extras.
//!
//! More extras only forbid more. So for one state, the models agree on all sets if both forbid it with each of some
//! small sets, and both allow it with each of the largest sets that hold none of those.

use crate::bench::{Bench, Disagreement, Halt};
use crate::extras::{self, Extras};
use crate::frontier::Frontier;
use crate::known::{Known, Lessons, inherited};
use crate::skeleton::Skeleton;
use crate::state::{Shape, State};
use overtake_program::set::Set;

/// Up to this many accesses, there is time to check that what a part forbids stays forbidden in the whole.
const SPOT_CHECKED_UP_TO: usize = 5;

/// What came of a skeleton on which the models agree.
#[derive(Default)]
pub(crate) struct Agreement {
    pub lessons: Lessons,
    /// A test whose states are not what the assumptions of the search foretell.
    pub surprise: Option<(Extras, State)>,
}

pub(crate) struct Trial<'a> {
    bench: &'a Bench<'a>,
    skeleton: &'a Skeleton,
    possible: Extras,
    /// Each test that has been run, and the states that both models give it.
    results: Vec<(Extras, Vec<State>)>,
}

impl<'a> Trial<'a> {
    pub fn new(bench: &'a Bench<'a>, skeleton: &'a Skeleton) -> Self {
        Self { bench, skeleton, possible: extras::possible(skeleton, &bench.vocabulary), results: Vec::new() }
    }

    /// Runs every test with exactly `count` extras.
    pub fn run_all_with(&mut self, count: usize) -> Result<(), Halt> {
        self.run_all_adding(Extras::EMPTY, self.possible, count)
    }

    fn run_all_adding(&mut self, chosen: Extras, mut rest: Extras, count: usize) -> Result<(), Halt> {
        if count == 0 {
            return self.run(chosen).map(drop);
        }
        while !rest.is_empty() {
            self.run_all_adding(chosen | rest.only_first(), rest.without_first(), count - 1)?;
            rest = rest.without_first();
        }
        Ok(())
    }

    /// Settles all other sets of extras, for each state in which a smallest difference can show.
    pub fn infer_the_rest(&mut self, known: &Known) -> Result<Agreement, Halt> {
        let (skeleton, mut agreement) = (self.skeleton, Agreement::default());
        let (parts, checks_parts) = (known.parts_of(skeleton), skeleton.len() <= SPOT_CHECKED_UP_TO);
        for state in State::all(skeleton) {
            let mut forbidding = inherited(&parts, skeleton, self.possible, &state);
            // Most states are forbidden with no extra, as coherence forbids them. Their shapes are seldom needed.
            let is_settled = forbidding == [Extras::EMPTY] && !checks_parts;
            let shape = if is_settled { Shape::PartlyCyclic } else { state.shape(skeleton) };
            if shape == Shape::Connected {
                if checks_parts {
                    self.spot_check(&state, &forbidding)?;
                }
                let old = forbidding.len();
                self.settle(&state, &mut forbidding)?;
                if forbidding.len() > old {
                    agreement.lessons.insert(state, forbidding[old..].to_vec());
                }
            }
            let is_surprise = |(extras, states): &&(Extras, Vec<State>)| match states.contains(&state) {
                true => forbidding.iter().any(|least| least.is_within(*extras)),
                false => shape == Shape::Interleaving,
            };
            let surprise = || self.results.iter().find(is_surprise).map(|&(extras, _)| (extras, state));
            agreement.surprise = agreement.surprise.or_else(surprise);
        }
        Ok(agreement)
    }

    /// Runs enough of the sets that should be `forbidding` a state to try each thread's share of each.
    fn spot_check(&mut self, state: &State, forbidding: &[Extras]) -> Result<(), Halt> {
        let mut tried = Vec::new();
        for &extras in forbidding {
            let shares = self.skeleton.threads().map(|thread| extras & extras::of_accesses(thread));
            let new: Vec<Extras> = shares.filter(|share| !tried.contains(share)).collect();
            if !new.is_empty() {
                self.allows(extras, state)?;
                tried.extend(new);
            }
        }
        Ok(())
    }

    /// Adds to the sets that are `forbidding` a state, until it is allowed with any set that holds none of them.
    fn settle(&mut self, state: &State, forbidding: &mut Vec<Extras>) -> Result<(), Halt> {
        let mut frontier = Frontier::new(self.possible);
        forbidding.iter().for_each(|&extras| frontier.exclude(extras));
        while let Some(most) = frontier.next_open() {
            let least = match self.guess(most, forbidding) {
                Some(guess) if !self.allows(guess, state)? => guess,
                _ if !self.allows(most, state)? => self.shrink(most, state)?,
                _ => {
                    frontier.close();
                    continue;
                }
            };
            frontier.exclude(least);
            forbidding.push(least);
        }
        Ok(())
    }

    /// A small part of `most` that may well forbid the state: for each thread, what served it in some other set.
    /// Threads are mostly ordered each by itself, so this saves shrinking for each combination of their ways.
    fn guess(&self, most: Extras, forbidding: &[Extras]) -> Option<Extras> {
        self.skeleton.threads().map(extras::of_accesses).try_fold(Extras::EMPTY, |guess, own| {
            let mut ways = forbidding.iter().rev().map(|&extras| extras & own);
            Some(guess | ways.find(|way| way.is_within(most))?)
        })
    }

    /// A part of `spare` that forbids the state as all of it does, and of which no extra can go.
    fn shrink(&mut self, spare: Extras, state: &State) -> Result<Extras, Halt> {
        let (mut needed, mut spare): (_, Vec<usize>) = (Extras::EMPTY, spare.iter().collect());
        while !spare.is_empty() && self.allows(needed, state)? {
            // The shortest start of the spare ones that is enough ends in one that is needed.
            let (mut too_few, mut enough) = (0, spare.len());
            while too_few + 1 < enough {
                let middle = (too_few + enough) / 2;
                let tried = spare[..middle].iter().fold(needed, |all, &extra| all | Extras::one(extra));
                *(if self.allows(tried, state)? { &mut too_few } else { &mut enough }) = middle;
            }
            needed.insert(spare[too_few]);
            spare.truncate(too_few);
        }
        Ok(needed)
    }

    /// Whether both models allow the state. The test is run only if that does not follow from an earlier one.
    fn allows(&mut self, extras: Extras, state: &State) -> Result<bool, Halt> {
        for (earlier, states) in &self.results {
            let (has_more, has_fewer) = (extras.is_within(*earlier), earlier.is_within(extras));
            if has_more || has_fewer {
                match states.contains(state) {
                    true if has_more => return Ok(true),
                    false if has_fewer => return Ok(false),
                    _ => {}
                }
            }
        }
        Ok(self.run(extras)?.contains(state))
    }

    fn run(&mut self, extras: Extras) -> Result<&[State], Halt> {
        self.results.push((extras, self.bench.agreed_states(self.skeleton, extras)?));
        Ok(&self.results[self.results.len() - 1].1)
    }

    /// Takes extras out of a test on which the models differ, for as long as they still do.
    pub fn trim(&self, mut found: Box<Disagreement>) -> Box<Disagreement> {
        let mut untried = found.extras;
        while let Some(extra) = untried.last() {
            untried.remove(extra);
            let fewer = found.extras - Extras::one(extra);
            if let Err(Halt::Differs(smaller)) = self.bench.agreed_states(self.skeleton, fewer) {
                // An extra that was needed may now be spare.
                (found, untried) = (smaller, fewer);
            }
        }
        found
    }
}
