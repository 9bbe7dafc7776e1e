//! Goes through the skeletons by size, until the models differ.

use crate::bench::{Bench, Contender, Disagreement, Halt, Refusal};
use crate::known::Known;
use crate::skeleton::{Listing, Skeleton};
use crate::trial::{Agreement, Trial};
use overtake_engine::answer::Completion;
use overtake_generate::Vocabulary;
use overtake_litmus::{Arch, Test};
use overtake_program::set::Set;
use overtake_search::Limits;
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;

/// How many skeletons are compared before the search looks at what came of them.
const BATCH: usize = 1024;

/// Which tests to search.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// Their language.
    pub arch: Arch,
    /// The most accesses. It is at most [`MOST_ACCESSES`](crate::MOST_ACCESSES).
    pub accesses: usize,
    /// Every test is run that has no more accesses and extras than this, taken together.
    pub runs_all_up_to: usize,
    /// Whether the other tests are covered too, by running those from which the rest follow.
    pub infers: bool,
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The size that it is at.
    pub accesses: usize,
    /// How many skeletons of that size are done.
    pub done: usize,
    /// How many there are.
    pub skeletons: usize,
    /// How many tests have been run in all.
    pub tests: u64,
}

/// A test on which the models differ.
#[derive(Debug)]
pub struct Difference {
    /// The test. Its condition is a final state that only one of them allows.
    pub test: Test,
    /// How many accesses it has.
    pub accesses: usize,
    /// Which model allows that state: 0 or 1.
    pub allowed_by: usize,
}

/// How a search ended.
#[derive(Debug)]
pub enum Conclusion {
    /// The models differ.
    Differ(Box<Difference>),
    /// They agree on all of the scope.
    Agree,
    /// A limit ended it, among the tests with this many accesses.
    Stopped(Completion, usize),
}

/// What a search found. It displays as `overtake distinguish` prints it.
pub struct Report {
    /// How it ended.
    pub conclusion: Conclusion,
    /// How many tests were run.
    pub tests: u64,
    /// A test on which both models break an assumption of the search. Its condition is the state that shows it.
    pub surprise: Option<Test>,
    pub(crate) names: [String; 2],
    pub(crate) scope: Scope,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) is_symmetric: bool,
}

/// Searches for a test with the fewest accesses on which two models differ. It uses the threads of the rayon pool
/// in which it is called, and its result does not depend on how many those are.
pub fn distinguish(
    contenders: [Contender<'_>; 2],
    scope: Scope,
    limits: Limits<'_>,
    on_progress: &mut dyn FnMut(Progress),
) -> Result<Report, Box<Refusal>> {
    let mut bench = Bench::new(contenders, scope.arch, limits);
    bench.drop_what_is_refused();
    // Each worker has skeletons of its own, so none has time to help with another's test.
    limits.resources.has_idle_workers.store(false, Relaxed);
    let is_symmetric = contenders.iter().all(|contender| !contender.model.tells_threads_apart());
    let known = Known { is_symmetric, lessons: Default::default() };
    let mut search = Search { bench, scope, known, surprise: None };
    let halted = (1..=scope.accesses).find_map(|size| Some((size, search.at_size(size, on_progress).err()?)));
    let conclusion = match halted {
        None => Conclusion::Agree,
        Some((accesses, Halt::Differs(found))) => {
            let Disagreement { skeleton, extras, state, allowed_by } = *found;
            let test = search.bench.test(&skeleton, extras, &state)?;
            Conclusion::Differ(Difference { test, accesses, allowed_by }.into())
        }
        Some((accesses, Halt::Stopped(why))) => Conclusion::Stopped(why, accesses),
        Some((_, Halt::Refused(refusal))) => return Err(refusal),
    };
    let Search { bench, surprise, .. } = search;
    let (names, tests) = (contenders.map(|contender| contender.name.into()), bench.tests.into_inner());
    Ok(Report { conclusion, tests, surprise, names, scope, vocabulary: bench.vocabulary, is_symmetric })
}

struct Search<'a> {
    bench: Bench<'a>,
    scope: Scope,
    known: Known,
    surprise: Option<Test>,
}

impl Search<'_> {
    fn at_size(&mut self, accesses: usize, on_progress: &mut dyn FnMut(Progress)) -> Result<(), Halt> {
        let (atomics, is_connected) = (&self.bench.vocabulary.atomics, accesses > self.scope.runs_all_up_to);
        let skeletons =
            Listing { accesses, atomics, is_symmetric: self.known.is_symmetric, is_connected }.skeletons();
        let mut done = 0;
        // A skeleton learns from those with fewer atomic pairs, so these must be in earlier batches.
        let alike = skeletons.chunk_by(|one, next| one.pairs().len() == next.pairs().len());
        for batch in alike.flat_map(|alike| alike.chunks(BATCH)) {
            self.compare_all(batch)?;
            done += batch.len();
            on_progress(Progress {
                accesses,
                done,
                skeletons: skeletons.len(),
                tests: self.bench.tests.load(Relaxed),
            });
        }
        Ok(())
    }

    /// Of the tests on which the models are found to differ, it halts with the first that has the fewest extras.
    fn compare_all(&mut self, batch: &[Skeleton]) -> Result<(), Halt> {
        let results: Vec<_> =
            batch.par_iter().with_max_len(1).map(|skeleton| self.compare(skeleton)).collect();
        let learn = |(skeleton, result): (_, Result<_, _>)| {
            result.and_then(|agreement| self.learn(skeleton, agreement)).err()
        };
        let rank =
            |halt: &Halt| if let Halt::Differs(found) = halt { found.extras.len() } else { usize::MAX };
        batch.iter().zip(results).filter_map(learn).min_by_key(rank).map_or(Ok(()), Err)
    }

    fn compare(&self, skeleton: &Skeleton) -> Result<Agreement, Halt> {
        let mut trial = Trial::new(&self.bench, skeleton);
        let counts = 0..(self.scope.runs_all_up_to + 1).saturating_sub(skeleton.len());
        counts.into_iter().try_for_each(|count| trial.run_all_with(count))?;
        if !self.scope.infers {
            return Ok(Agreement::default());
        }
        trial.infer_the_rest(&self.known).map_err(|halt| match halt {
            Halt::Differs(found) => Halt::Differs(trial.trim(found)),
            halt => halt,
        })
    }

    fn learn(&mut self, skeleton: &Skeleton, Agreement { lessons, surprise }: Agreement) -> Result<(), Halt> {
        if !lessons.is_empty() {
            self.known.lessons.insert(skeleton.clone(), lessons);
        }
        if let (None, Some((extras, state))) = (&self.surprise, surprise) {
            self.surprise = Some(self.bench.test(skeleton, extras, &state).map_err(Halt::Refused)?);
        }
        Ok(())
    }
}
