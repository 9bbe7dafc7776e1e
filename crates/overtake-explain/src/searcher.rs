//! Asking the engine about edited copies of a test.

use overtake_engines::Engine;
use overtake_engines::{Answer, Completion, Model, NoAnswer, Settings};
use overtake_litmus::condition::{Condition, Prop, Quantifier};
use overtake_litmus::{Error, Test};
use overtake_program::program::Purpose;
use overtake_search::Limits;

/// A model, and how to search in it.
#[derive(Clone, Copy)]
pub struct Searcher<'a> {
    /// The model.
    pub model: &'a Model,
    /// The options of each search.
    pub settings: &'a Settings,
    /// The limits of all the searches together.
    pub limits: Limits<'a>,
}

impl Searcher<'_> {
    /// The final states of `test`.
    pub fn check(&self, test: &Test) -> Result<Answer, Error> {
        self.model.check(test, self.settings, self.limits)
    }

    /// The verdict and the flags of `test`, with only some of its final states.
    pub fn verdict(&self, test: &Test) -> Result<Answer, Error> {
        self.model.check(test, &Settings { verdict: true, ..self.settings.clone() }, self.limits)
    }

    /// The final states of `test`, in which only the places of `goal` are observed. Some may be missing once
    /// one satisfies it.
    pub(crate) fn ask(&self, test: Test, goal: &Prop) -> Result<Answer, Error> {
        Searcher { settings: &self.hasty_settings(), ..*self }.check(&focused(test, goal))
    }

    /// The settings with which a search ends once it has what it was asked for.
    pub(crate) fn hasty_settings(&self) -> Settings {
        Settings { first: true, ..self.settings.clone() }
    }

    /// Fails once the time is up.
    pub(crate) fn go_on(&self) -> Result<(), NoAnswer> {
        self.limits.expired().map_or(Ok(()), |stop| Err(NoAnswer::CutShort(stop.into())))
    }
}

/// `test` with `goal` as its condition, and no other place observed.
pub(crate) fn focused(mut test: Test, goal: &Prop) -> Test {
    let mut places = Vec::new();
    goal.for_each_place(&mut |place| places.push(place));
    // An entry of `locations` may give a place its type.
    test.locations.retain(|(place, ty)| ty.is_some() || places.contains(&place));
    test.condition = Some(Condition { quantifier: Quantifier::Exists, prop: goal.clone() });
    test
}

/// Whether a bound on loops cut a search that found nothing. Any other limit leaves nothing to say.
pub(crate) fn is_bounded(answer: &Answer) -> Result<bool, NoAnswer> {
    match answer.status {
        Completion::Complete => Ok(false),
        Completion::Bounded => Ok(true),
        limit => Err(NoAnswer::CutShort(limit)),
    }
}

/// Refuses an outcome that names a place with which no code has to do, unless the test lists it under
/// `locations`. The error's position is in the outcome.
pub fn check_outcome(test: &Test, outcome: &Prop, model: &Model) -> Result<(), Error> {
    let listed = test.locations.iter().map(|(place, _)| place).collect::<Vec<_>>();
    // A test that cannot run says so when it is searched.
    let program = model.prepare(test, &Settings::default(), Purpose::Reach(outcome));
    program
        .ok()
        .and_then(|program| program.unused_places(outcome, &listed).into_iter().next())
        .map_or(Ok(()), Err)
}

/// The outcome that a test is about: its proposition, or a counterexample to it under `forall`.
pub fn goal(test: &Test) -> Option<Prop> {
    let Condition { quantifier, prop } = test.condition.clone()?;
    Some(match (quantifier, prop) {
        (Quantifier::Forall, Prop::Not(inner)) => *inner,
        (Quantifier::Forall, prop) => Prop::Not(prop.into()),
        (_, prop) => prop,
    })
}
