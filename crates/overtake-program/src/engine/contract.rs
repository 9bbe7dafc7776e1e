//! The trait for the rules of a model, on the threads of litmus tests.

use super::goal::Goal;
use super::plan::Plan;
use crate::conventions::Conventions;
use crate::unfold::{Attempt, Unfolding};
use overtake_engine::execution::Refutations;
use overtake_engine::settings::{Settings, Strategy};
use overtake_engine::witness::{Refusal, Run, Step};
use overtake_engine::{Count, Crossroads, Explanation, Picks, Traits, measure};
use overtake_litmus::{Error, Position};
use overtake_search::Exploration;

/// How well an engine suits a program.
pub enum Fit {
    /// It gives the answers of the model.
    Exact,
    /// It does if something is so, of which the user must have this warning.
    Assuming(Error),
    /// It may give others.
    Unfit,
}

/// The rules of one memory model, ready to run threads. A [`Model`](super::Model) makes a whole engine of them.
///
/// Each method does one [`Attempt`]. If that turns out void, what it gives is thrown away, and it is called again.
pub trait ThreadEngine: Send + Sync {
    /// How languages are to turn code into operations for it.
    fn conventions(&self) -> &Conventions;

    /// What the rest of the product may know of it.
    fn traits(&self) -> &Traits;

    /// The paths that it needs at the start of a search, or of a run by hand.
    fn unfolding(&self, _is_by_hand: bool) -> Unfolding {
        Unfolding::AsNeeded
    }

    /// The names of the flags that its model can raise, in the order of the bits of [`RunEnd::Flags`](crate::program::RunEnd).
    fn flag_names(&self) -> &[String] {
        &[]
    }

    /// A bit for each flag that some run of the program might raise, with any number of passes of its loops.
    fn possible_flags(&self, _: &Attempt) -> u64 {
        0
    }

    /// The barriers of instruction sets that its model's text names, as [`Barrier`](crate::barrier::Barrier) has them.
    fn barriers_named(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// Whether a test may get other states when its threads are put in another order.
    fn tells_threads_apart(&self) -> bool {
        false
    }

    /// Whether `--strategy literal` is the plain interpreter of its twin.
    fn leaves_literal_runs_to_its_twin(&self) -> bool {
        false
    }

    /// Whether it runs an access that is issued in [parts](crate::operation::Part). Another engine may
    /// [leave those to another](super::Model::leaving_parts_to).
    fn runs_parts(&self) -> bool {
        false
    }

    /// Whether it gives the right answers on the paths of an attempt. Only an engine that runs a part of a model's tests is
    /// ever asked.
    fn fit(&self, _: &Attempt) -> Fit {
        Fit::Exact
    }

    /// Searches every run. Each outcome is the record of a [`RunEnd`](crate::program::RunEnd).
    fn explore(&self, attempt: &Attempt) -> Result<Exploration, Error>;

    /// The same, but it may leave out the runs that raise none of the `wanted` flags.
    fn explore_for_flags(&self, attempt: &Attempt, _wanted: u64) -> Result<Exploration, Error> {
        self.explore(attempt)
    }

    /// Measures the state space in the way of this name. Unless an engine has ways of its own, each is a strategy.
    fn count(&self, attempt: &Attempt, measure: &str) -> Result<Count, Error> {
        let strategy = match measure {
            measure::ORDERED => Strategy::Ordered,
            measure::PARTITIONED => Strategy::Partitioned,
            _ => Strategy::Literal,
        };
        let settings = &Settings { strategy, ..attempt.settings.clone() };
        attempt.count(&self.explore(&Attempt { settings, ..*attempt })?)
    }

    /// Counts the executions that it allows. Only an engine that judges whole executions can. Another may have a
    /// [twin](super::Model::with_twin) that does.
    fn count_executions(&self, _: &Attempt) -> Result<Count, Error> {
        let message =
            format!("{} is made of steps, and has no executions to count", self.conventions().model);
        Err(Error::new(Position::default(), message)
            .with_help("a `.cat` model has, and so have sc, tso, power, aarch64, riscv and arm"))
    }

    /// Finds a run that reaches `goal`, with as few reorderings as it can.
    fn find_run(&self, attempt: &Attempt, goal: Goal<'_>) -> Result<Explanation, Error>;

    /// Finds a run that raises the flag of this number. Its reasons say which events do.
    fn find_flagged_run(&self, _: &Attempt, _flag: usize) -> Result<Explanation, Error> {
        Ok(Explanation::Unreachable)
    }

    /// The run that a search has planned, checked and put into words. Only an engine that judges whole executions can take
    /// the plan of another, which must have the same conventions.
    fn follow(&self, _: &Attempt, _: &Plan) -> Result<Run, String> {
        Err("this engine follows only its own plans".into())
    }

    /// For a program that cannot reach the proposition that it was prepared for: the executions that would, and what
    /// forbids each. Only an engine whose model is made of checks can tell. Another may have a
    /// [twin](super::Model::with_twin) that does.
    fn refute(&self, _: &Attempt) -> Result<Refutations, Error> {
        Ok(Refutations::default())
    }

    /// Takes the steps that a user has picked, and lists those that can come next. Only a model that is a machine
    /// has steps to pick.
    fn step(&self, _: &Attempt, _: Picks<'_>) -> Result<Crossroads, Error> {
        let message =
            format!("{} judges whole executions, and has no steps to pick", self.conventions().model);
        Err(Error::new(Position::default(), message)
            .with_help("`explain` shows an execution, or the cycle that forbids it"))
    }

    /// Checks `steps` against the rules, with no search.
    fn replay(&self, attempt: &Attempt, steps: &[Step]) -> Result<Run, Refusal>;
}
