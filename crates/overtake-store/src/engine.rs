//! The paper's models as an engine: which of the two sets of rules runs, and when.

use crate::count::count_literally;
use crate::literal::{self, Literal, MaximalStores, Parts, Shortcuts};
use crate::model::{Grain, Operation, StoreModel, read_file};
use crate::ordered::Ordered;
use crate::rung::Rung;
use crate::witness::{LiteralRun, rebuild};
use overtake_engine::settings::{Settings, Share, Strategy};
use overtake_engine::witness::{Refusal, Replay, Run, Step};
use overtake_engine::{Count, Crossroads, Explanation, Picks, Traits};
use overtake_litmus::{Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::engine::{self, Goal, Model, PathEngine, ThreadEngine, Watched, paths};
use overtake_program::language::Languages;
use overtake_program::set::Set;
use overtake_program::unfold::Attempt;
use overtake_search::{Exploration, Stop, explore};

/// Reads a model file. `fallback` is its name if it states none.
pub fn from_toml(text: &str, fallback: &str, languages: Languages) -> Result<Model, Error> {
    let (model, description) = read_file(text, fallback)?;
    Ok(Model::new(model, languages, &description, Some(text)))
}

/// A model in which an operation may overtake the operations ahead of it when `commutes` says so, and the
/// minimal precedence and the built-in barriers allow it. The literal engine runs it.
pub fn custom(
    name: &str,
    grain: Grain,
    languages: Languages,
    commutes: impl Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync + 'static,
) -> Model {
    let model = StoreModel { predicate: Some(Box::new(commutes)), ..StoreModel::minimal(name, grain) };
    Model::new(model, languages, "A commutability predicate written in Rust", None)
}

impl ThreadEngine for StoreModel {
    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    fn traits(&self) -> &Traits {
        const LADDER: &[&str] = Rung::NAMES.split_at(Rung::ALL.len()).0;
        &Traits {
            measures: LADDER,
            pending_word: "store",
            pending_heading: "Temporary store",
            has_final_states: true,
            has_steps: true,
            memory_heading: "Memory",
            full_barriers_are_slow: false,
        }
    }

    fn tells_threads_apart(&self) -> bool {
        matches!(self.grain, Grain::Groups(_)) || self.predicate.is_some()
    }

    fn explore(&self, attempt: &Attempt) -> Result<Exploration, Error> {
        // A predicate needs the store as a sequence, which only the literal rules have.
        let is_literal = attempt.settings.strategy == Strategy::Literal || self.predicate.is_some();
        Ok(if is_literal { self.explore_literally(attempt) } else { paths::explore(self, attempt) })
    }

    fn count(&self, attempt: &Attempt, measure: &str) -> Result<Count, Error> {
        let unknown = || Error::new(Position::default(), format!("unknown rung `{measure}`"));
        let rung = Rung::named(measure).ok_or_else(unknown)?;
        if rung != Rung::Ordered || self.predicate.is_some() {
            return count_literally(self, attempt, rung);
        }
        let settings = &Settings { strategy: Strategy::Ordered, ..attempt.settings.clone() };
        attempt.count(&paths::explore(self, &Attempt { settings, ..*attempt }))
    }

    fn find_run(&self, attempt: &Attempt, goal: Goal<'_>) -> Result<Explanation, Error> {
        if self.predicate.is_some() {
            return Err(Error::new(Position::default(), "a model written in Rust has no witnesses"));
        }
        engine::find_run(self, attempt, goal, |plan| rebuild(self, attempt, plan))
    }

    fn step(&self, attempt: &Attempt, picks: Picks<'_>) -> Result<Crossroads, Error> {
        let parts = &Parts::new(attempt);
        engine::crossroads(LiteralRun::new(self, parts), &self.quickest_literal(parts), attempt, picks)
    }

    fn replay(&self, attempt: &Attempt, steps: &[Step]) -> Result<Run, Refusal> {
        LiteralRun::new(self, &Parts::new(attempt)).replay(steps)
    }
}

impl PathEngine for StoreModel {
    type System<'a, S: Set> = Ordered<'a, S>;

    fn system<'a, S: Set>(&'a self, attempt: &'a Attempt<'a>) -> Result<Ordered<'a, S>, Stop> {
        Ordered::new(self, attempt)
    }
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

    fn explore_literally(&self, attempt: &Attempt) -> Exploration {
        // This search has one partition, which the first share takes.
        if !Share::has(attempt.settings.share, 0) {
            return Exploration::default();
        }
        let parts = &Parts::new(attempt);
        let literal = self.quickest_literal(parts);
        explore(&Watched::new(&literal, attempt), &literal::Config::start(parts), attempt.limits)
    }
}
