//! The trait that each engine implements.

use super::count::{Count, Rung};
use super::goal::{Explanation, Goal};
use super::stepping::{Crossroads, Picks};
use crate::conventions::Conventions;
use crate::execution::Refutations;
use crate::program::Program;
use crate::settings::{Settings, Strategy};
use crate::witness::{Refusal, Run, Step};
use overtake_litmus::{Error, Position};
use overtake_search::{Exploration, Limits};

/// The rules of one memory model, ready to run programs.
pub trait Engine: Send + Sync {
    /// How languages are to turn code into operations for it.
    fn conventions(&self) -> &Conventions;

    /// What the rest of the product may know of it.
    fn traits(&self) -> &Traits;

    /// The names of the flags that its model can raise, in the order of the bits of [`RunEnd::Flags`](crate::program::RunEnd).
    fn flag_names(&self) -> &[String] {
        &[]
    }

    /// The barriers of instruction sets that its model's text names, as [`Barrier`](crate::barrier::Barrier) has them.
    fn barriers_named(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Whether a test may get other states when its threads are put in another order.
    fn tells_threads_apart(&self) -> bool {
        false
    }

    /// Searches every run. Each outcome is the record of a [`RunEnd`](crate::program::RunEnd).
    fn explore(
        &self,
        program: &Program,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Exploration, Error>;

    /// Measures the state space on one rung. Unless an engine has rungs of its own, each is a strategy.
    fn count(
        &self,
        program: &Program,
        rung: Rung,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Count, Error> {
        let strategy = match rung {
            Rung::Ordered => Strategy::Ordered,
            Rung::Partitioned => Strategy::Partitioned,
            _ => Strategy::Literal,
        };
        Count::of(program, &self.explore(program, &Settings { strategy, ..settings.clone() }, limits)?)
    }

    /// Counts the executions that it allows. Only an engine that judges whole executions can. Another may have a
    /// [twin](super::Model::with_twin) that does.
    fn count_executions(&self, _: &Program, _: &Settings, _: Limits<'_>) -> Result<Count, Error> {
        let message =
            format!("{} is made of steps, and has no executions to count", self.conventions().model);
        Err(Error::new(Position::default(), message)
            .with_help("a `.cat` model has, and so have sc, tso, power, aarch64, riscv and arm"))
    }

    /// Finds a run that reaches `goal`, with as few reorderings as it can.
    fn find_run(
        &self,
        program: &Program,
        goal: Goal<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error>;

    /// For a program that cannot reach the proposition that it was prepared for: the executions that would, and what
    /// forbids each. Only an engine whose model is made of checks can tell. Another may have a
    /// [twin](super::Model::with_twin) that does.
    fn refute(&self, _: &Program, _: Limits<'_>) -> Result<Refutations, Error> {
        Ok(Refutations::default())
    }

    /// Takes the steps that a user has picked, and lists those that can come next. Only a model that is a machine
    /// has steps to pick.
    fn step(&self, _: &Program, _: Picks<'_>, _: Limits<'_>) -> Result<Crossroads, Error> {
        let message =
            format!("{} judges whole executions, and has no steps to pick", self.conventions().model);
        Err(Error::new(Position::default(), message)
            .with_help("`explain` shows an execution, or the cycle that forbids it"))
    }

    /// Checks `steps` against the rules, with no search. An error is about the test, and not the steps.
    fn replay(&self, program: &Program, steps: &[Step]) -> Result<Result<Run, Refusal>, Error>;
}

/// What code outside an engine may ask of it, in place of asking which engine it is.
#[derive(Clone, Copy, Debug)]
pub struct Traits {
    /// The rungs that it can count.
    pub rungs: &'static [Rung],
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
