//! The paper's models as an engine: which of the two sets of rules runs, and when.

use crate::count::count_literally;
use crate::literal::{self, Literal, MaximalStores, Parts, Shortcuts};
use crate::model::{Grain, Operation, StoreModel, read_file};
use crate::ordered::Ordered;
use crate::witness::{LiteralRun, rebuild};
use overtake_litmus::{Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::doubts::{Doubts, until_no_doubt};
use overtake_program::engine::{
    self, Count, Crossroads, Engine, Explanation, Goal, Model, PathEngine, Picks, Rung, Traits, UntilSettled,
    paths,
};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::settings::{Settings, Share, Strategy};
use overtake_program::unfold::Forest;
use overtake_program::witness::{Refusal, Replay, Run, Step};
use overtake_search::{Exploration, Limits, explore};

/// Reads a model file. `fallback` is its name if it states none.
pub fn from_toml(text: &str, fallback: &str) -> Result<Model, Error> {
    let (model, description) = read_file(text, fallback)?;
    Ok(Model::new(model, &description, Some(text)))
}

/// A model in which an operation may overtake the operations ahead of it when `commutes` says so, and the
/// minimal precedence and the built-in barriers allow it. The literal engine runs it.
pub fn custom(
    name: &str,
    grain: Grain,
    commutes: impl Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync + 'static,
) -> Model {
    let model = StoreModel { predicate: Some(Box::new(commutes)), ..StoreModel::minimal(name, grain) };
    Model::new(model, "A commutability predicate written in Rust", None)
}

impl Engine for StoreModel {
    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    fn traits(&self) -> &Traits {
        &Traits {
            rungs: &Rung::ALL,
            pending_word: "store",
            pending_heading: "Temporary store",
            has_steps: true,
            memory_heading: "Memory",
            full_barriers_are_slow: false,
        }
    }

    fn tells_threads_apart(&self) -> bool {
        matches!(self.grain, Grain::Groups(_)) || self.predicate.is_some()
    }

    fn explore(
        &self,
        program: &Program,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Exploration, Error> {
        // A predicate needs the store as a sequence, which only the literal rules have.
        if settings.strategy == Strategy::Literal || self.predicate.is_some() {
            self.explore_literally(program, settings.share, limits)
        } else {
            until_no_doubt(settings, |doubts, settings| {
                Ok(paths::explore(&Attempt { model: self, doubts }, program, settings, limits)?.0)
            })
        }
    }

    fn count(
        &self,
        program: &Program,
        rung: Rung,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Count, Error> {
        if rung != Rung::Ordered || self.predicate.is_some() {
            return count_literally(self, program, rung, settings, limits);
        }
        let settings = Settings { strategy: Strategy::Ordered, ..settings.clone() };
        Count::of(program, &self.explore(program, &settings, limits)?)
    }

    fn find_run(
        &self,
        program: &Program,
        goal: Goal<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error> {
        if self.predicate.is_some() {
            return Err(Error::new(Position::default(), "a model written in Rust has no witnesses"));
        }
        until_no_doubt(settings, |doubts, settings| {
            let attempt = Attempt { model: self, doubts };
            engine::find_run(&attempt, program, goal, settings, limits, |_, plan| {
                rebuild(self, program, plan)
            })
        })
    }

    fn step(&self, program: &Program, picks: Picks<'_>, limits: Limits<'_>) -> Result<Crossroads, Error> {
        check_size(program, Some(limits))?;
        let parts = &Parts::new(program);
        engine::crossroads(
            LiteralRun::new(self, parts),
            &self.quickest_literal(parts),
            program,
            picks,
            limits,
        )
    }

    fn replay(&self, program: &Program, steps: &[Step]) -> Result<Result<Run, Refusal>, Error> {
        check_size(program, None)?;
        Ok(LiteralRun::new(self, &Parts::new(program)).replay(steps))
    }
}

/// One search by the ordered engine.
struct Attempt<'m> {
    model: &'m StoreModel,
    doubts: &'m Doubts,
}

impl PathEngine for Attempt<'_> {
    type System<'a, S: Set>
        = Ordered<'a, S>
    where
        Self: 'a;

    fn system<'a, S: Set>(
        &'a self,
        program: &'a Program<'a>,
        forest: &'a Forest<'a>,
        settings: &Settings,
    ) -> Ordered<'a, S> {
        Ordered::new(self.model, program, forest, settings, self.doubts)
    }
}

/// The limits on the size of a test are those of its paths, even for the rules that need none.
fn check_size(program: &Program, limits: Option<Limits<'_>>) -> Result<(), Error> {
    Forest::new(program, false, limits).map(drop)
}

impl StoreModel {
    /// The literal rules, with each of the paper's shortcuts that keeps the final states of this program.
    fn quickest_literal<'a>(&'a self, parts: &'a Parts<'a>) -> Literal<'a> {
        // A predicate written in Rust may let a wider visibility unblock, which the refinements rule out.
        let refined = self.predicate.is_none();
        let mut literal =
            Literal::new(self, parts, Shortcuts { refined, registers: refined, threads_first: false });
        literal.shortcuts.threads_first = MaximalStores::of(&literal).is_some();
        literal
    }

    fn explore_literally(
        &self,
        program: &Program,
        share: Option<Share>,
        limits: Limits<'_>,
    ) -> Result<Exploration, Error> {
        check_size(program, Some(limits))?;
        // This search has one partition, which the first share takes.
        if !Share::has(share, 0) {
            return Ok(Exploration::default());
        }
        let parts = &Parts::new(program);
        let literal = self.quickest_literal(parts);
        program.forget_sightings();
        Ok(explore(&UntilSettled { system: &literal, program }, &literal::Config::start(parts), limits))
    }
}
