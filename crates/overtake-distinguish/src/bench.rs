//! Runs one test in both models.

use crate::extras::{Extra, Extras};
use crate::skeleton::{Skeleton, Step};
use crate::state::State;
use crate::writing;
use overtake_engine::Engine;
use overtake_engine::answer::Completion;
use overtake_engine::settings::Settings;
use overtake_generate::{Atomic, Direction, Vocabulary};
use overtake_litmus::{Arch, Error, Test};
use overtake_program::engine::Model;
use overtake_program::set::Set;
use overtake_search::Limits;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

/// One of the two models.
#[derive(Clone, Copy)]
pub struct Contender<'a> {
    /// What the user calls it.
    pub name: &'a str,
    /// The model.
    pub model: &'a Model,
}

/// A test that could not be written, or that a model could not run.
#[derive(Debug)]
pub struct Refusal {
    /// Why not.
    pub error: Error,
    /// The name of the model and the text of the test, if it was written.
    pub run: Option<(String, String)>,
}

/// A test on which the models differ.
pub(crate) struct Disagreement {
    pub skeleton: Skeleton,
    pub extras: Extras,
    /// A state that only one model allows, and which that is.
    pub state: State,
    pub allowed_by: usize,
}

/// Why the comparison of a skeleton goes no further.
pub(crate) enum Halt {
    Differs(Box<Disagreement>),
    /// A limit ended a search.
    Stopped(Completion),
    Refused(Box<Refusal>),
}

/// The language that either model is only for, or else that of whose barriers they name the most. If they name
/// none, it is the first.
pub fn usual_arch(contenders: [Contender<'_>; 2]) -> Arch {
    if let Some(only) = contenders.iter().find_map(|contender| contender.model.conventions().only_for) {
        return only;
    }
    let named: Vec<&str> = contenders.iter().flat_map(|contender| contender.model.barriers_named()).collect();
    let counts = Arch::ALL.map(|arch| {
        (
            arch,
            contenders[0]
                .model
                .front_end(arch)
                .barrier_sets()
                .iter()
                .filter(|set| named.contains(&set.barrier))
                .count(),
        )
    });
    let most = counts.into_iter().filter(|&(_, count)| count > 0).max_by_key(|&(_, count)| count);
    most.map_or(Arch::ALL[0], |(arch, _)| arch)
}

pub(crate) struct Bench<'a> {
    contenders: [Contender<'a>; 2],
    pub vocabulary: Vocabulary,
    limits: Limits<'a>,
    /// How many tests have been run.
    pub tests: AtomicU64,
}

impl<'a> Bench<'a> {
    pub fn new(contenders: [Contender<'a>; 2], arch: Arch, limits: Limits<'a>) -> Self {
        Self { contenders, vocabulary: overtake_generate::vocabulary(arch), limits, tests: AtomicU64::new(0) }
    }

    /// Takes out of the vocabulary each barrier, atomic pair and annotation that a model refuses.
    pub fn drop_what_is_refused(&mut self) {
        let is_run = |atomic: Option<Atomic>, extras| {
            let steps = [Direction::Read, Direction::Write].map(|direction| Step {
                thread: 0,
                direction,
                location: 0,
                atomic,
            });
            !matches!(self.states(&Skeleton(steps.into_iter().collect()), extras), Err(Halt::Refused(_)))
        };
        let Vocabulary { barriers, atomics, .. } = &self.vocabulary;
        let places = (0..barriers.len()).filter(|&place| is_run(None, Extra::Barrier(place).at(1)));
        let barriers = places.map(|place| barriers[place]).collect();
        let atomics = atomics.iter().copied().filter(|&kind| is_run(Some(kind), Extras::EMPTY)).collect();
        (self.vocabulary.barriers, self.vocabulary.atomics) = (barriers, atomics);
        self.vocabulary.has_annotations =
            self.contenders.iter().all(|one| one.model.conventions().has_annotations);
    }

    pub fn test(&self, skeleton: &Skeleton, extras: Extras, state: &State) -> Result<Test, Box<Refusal>> {
        writing::test(skeleton, extras, state, &self.vocabulary).map_err(unwritten)
    }

    /// The final states of a test in each model.
    fn states(&self, skeleton: &Skeleton, extras: Extras) -> Result<[Vec<State>; 2], Halt> {
        // Models tell instructions apart by their lines. So what is run is the text that a user would be given.
        let text = self.test(skeleton, extras, &State::default()).map_err(Halt::Refused)?.to_string();
        let test = Test::parse(&text).map_err(unwritten).map_err(Halt::Refused)?;
        self.tests.fetch_add(1, Relaxed);
        let states_in = |Contender { name, model }: Contender<'_>| {
            let refused =
                |error| Halt::Refused(Refusal { error, run: Some((name.into(), text.clone())) }.into());
            let answer = model.check(&test, &Settings::default(), self.limits).map_err(refused)?;
            match (answer.status, answer.fault.clone()) {
                (_, Some(fault)) => Err(refused(fault.error)),
                (Completion::Complete, None) => Ok(writing::states(skeleton, &test, &answer)),
                (status, None) => Err(Halt::Stopped(status)),
            }
        };
        Ok([states_in(self.contenders[0])?, states_in(self.contenders[1])?])
    }

    /// The final states of a test, unless the models differ on it.
    pub fn agreed_states(&self, skeleton: &Skeleton, extras: Extras) -> Result<Vec<State>, Halt> {
        let [first, second] = self.states(skeleton, extras)?;
        if first == second {
            return Ok(first);
        }
        let only_in =
            |one: &[State], other: &[State]| one.iter().copied().find(|state| !other.contains(state));
        let (allowed_by, state) = match (only_in(&first, &second), only_in(&second, &first)) {
            (Some(state), _) => (0, state),
            (_, Some(state)) => (1, state),
            (None, None) => return Ok(first),
        };
        Err(Halt::Differs(Disagreement { skeleton: skeleton.clone(), extras, state, allowed_by }.into()))
    }
}

fn unwritten(error: Error) -> Box<Refusal> {
    Refusal { error, run: None }.into()
}
