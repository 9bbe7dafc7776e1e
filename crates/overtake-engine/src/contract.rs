//! The trait that each engine implements.

use crate::answer::Answer;
use crate::execution::Refutations;
use crate::questions::{Count, Crossroads, Explanation, Goal, NoAnswer, Picks};
use crate::settings::Settings;
use crate::witness::Refusal;
use overtake_base::{Error, Position};
use overtake_search::Limits;

/// One memory model, ready to run the programs of some language. An error says why a program cannot be run at all.
pub trait Engine: Sync {
    /// A program, as its reader gives it.
    type Program;
    /// A proposition about a final state.
    type Outcome;
    /// A run, as it is told.
    type Run;
    /// What a witness keeps of each step of a run.
    type Step;

    /// What the rest of the product may know of it.
    fn traits(&self) -> &Traits;

    /// Finds every final state, and whether some run hangs, meets a fault or raises a flag.
    fn check(
        &self,
        program: &Self::Program,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Answer, Error>;

    /// Measures the state space in one of the ways that [`Traits::measures`] names.
    fn count(
        &self,
        program: &Self::Program,
        measure: &str,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Count, Error>;

    /// Finds a run that reaches `goal`, with as few reorderings as it can.
    fn explain(
        &self,
        program: &Self::Program,
        goal: Goal<&Self::Outcome>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation<Self::Run>, Error>;

    /// Finds executions that would have `outcome`, which the model must forbid, and the cycle that rules each out.
    fn refute(
        &self,
        _: &Self::Program,
        _outcome: &Self::Outcome,
        _: &Settings,
        _: Limits<'_>,
    ) -> Result<Refutations, Error> {
        Err(Error::new(Position::default(), "this model cannot say what rules an outcome out"))
    }

    /// Takes the steps of `picks`, and says of each next one whether `outcome` can be reached after it.
    fn step(
        &self,
        _: &Self::Program,
        _outcome: &Self::Outcome,
        _picks: Picks<'_>,
        _: &Settings,
        _: Limits<'_>,
    ) -> Result<Crossroads, Error> {
        Err(Error::new(Position::default(), "this model has no steps to pick"))
    }

    /// Checks `steps` against the rules, with no search. If the run ends in a state, the places of `outcome` are
    /// observed too, and `State::satisfies` tells whether it holds there.
    fn replay(
        &self,
        program: &Self::Program,
        steps: &[Self::Step],
        outcome: &Self::Outcome,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Result<Self::Run, Refusal>, NoAnswer>;
}

/// What code outside an engine may ask of it, in place of asking which engine it is.
#[derive(Clone, Copy, Debug)]
pub struct Traits {
    /// Whether its programs have final states. If not, a result says only which faults they have.
    pub has_final_states: bool,
    /// The names of the ways in which it can count.
    pub measures: &'static [&'static str],
    /// What a witness calls the operations that are pending after a step, in one word.
    pub pending_word: &'static str,
    /// The same as a heading.
    pub pending_heading: &'static str,
    /// Whether it is a machine whose steps can be picked: whether it implements [`Engine::step`].
    pub has_steps: bool,
    /// What a run by hand calls the values that reads can take, as a heading.
    pub memory_heading: &'static str,
    /// Whether each full barrier multiplies the size of a search, so that advice should add them one by one.
    pub full_barriers_are_slow: bool,
}

impl Traits {
    /// Those of an engine that finds final states, and can do no more.
    pub const PLAIN: Traits = Traits {
        has_final_states: true,
        measures: &[],
        pending_word: "",
        pending_heading: "",
        has_steps: false,
        memory_heading: "",
        full_barriers_are_slow: false,
    };
}
