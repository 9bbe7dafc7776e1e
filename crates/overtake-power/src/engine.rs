//! `power` as an engine.

use crate::config::Power;
use crate::timing;
use crate::waits::Architecture;
use crate::witness::PowerRun;
use overtake_engine::settings::{Reduction, Settings, Strategy};
use overtake_engine::witness::{Refusal, Replay, Run, Step};
use overtake_engine::{Crossroads, Explanation, Picks, Traits, measure};
use overtake_litmus::{Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::engine::{self, Fit, Goal, Model, PathEngine, Reading, ThreadEngine, paths};
use overtake_program::language::Languages;
use overtake_program::set::Set;
use overtake_program::unfold::{Attempt, Unfolding};
use overtake_search::{Exploration, Stop};

/// The model `power`.
pub fn model(reading: Reading, languages: Languages) -> Model {
    let conventions = Conventions {
        has_updates: false,
        // Book II of the Power ISA builds its import barrier on this. herd7 does not have it.
        success_waits_for_write: reading == Reading::Manual,
        spawned_threads_need_syncs: true,
        ..Conventions::new("power")
    };
    Model::new(
        PowerEngine { architecture: Architecture::Power, conventions },
        languages,
        "The PowerPC architecture",
        None,
    )
    .with_reading(reading)
}

pub(crate) struct PowerEngine {
    pub architecture: Architecture,
    pub conventions: Conventions,
}

impl ThreadEngine for PowerEngine {
    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    fn traits(&self) -> &Traits {
        &Traits {
            measures: &[measure::PARTITIONED, measure::ORDERED],
            pending_word: "pending",
            pending_heading: "Not yet committed",
            has_final_states: true,
            has_steps: true,
            memory_heading: "Values so far",
            // The search tries the orders of the `sync`s.
            full_barriers_are_slow: true,
        }
    }

    fn unfolding(&self, is_by_hand: bool) -> Unfolding {
        if is_by_hand { Unfolding::EveryPath } else { Unfolding::AsNeeded }
    }

    fn fit(&self, attempt: &Attempt) -> Fit {
        let keeps_more_order = self.architecture == Architecture::Arm && attempt.forest.has_forks();
        if keeps_more_order { crate::arm::fit(attempt) } else { Fit::Exact }
    }

    fn explore(&self, attempt: &Attempt) -> Result<Exploration, Error> {
        if attempt.settings.strategy == Strategy::Literal {
            let error =
                Error::new(Position::default(), "the literal rules are the paper's, and cannot run `power`");
            return Err(error.with_help("choose one of the paper's models, such as `-m relaxed`"));
        }
        attempt.saturate_if_worthwhile();
        Ok(paths::explore(self, attempt))
    }

    fn find_run(&self, attempt: &Attempt, goal: Goal<'_>) -> Result<Explanation, Error> {
        attempt.saturate_if_worthwhile();
        engine::find_run(self, attempt, goal, |plan| {
            with_a_run(self.architecture, attempt, |run| timing::run_of(run, plan))?
        })
    }

    fn step(&self, attempt: &Attempt, picks: Picks<'_>) -> Result<Crossroads, Error> {
        let error = |reason| Error::new(Position::default(), reason);
        with_a_run(self.architecture, attempt, |mut run| {
            run.commit_silently().map_err(error)?;
            engine::crossroads(run.clone(), &run.power, attempt, picks)
        })
        .map_err(error)?
    }

    fn replay(&self, attempt: &Attempt, steps: &[Step]) -> Result<Run, Refusal> {
        with_a_run(self.architecture, attempt, |mut run| run.replay(steps))
            .map_err(|reason| Refusal { step: 0, reason })?
    }
}

/// Does `work` on a run that has taken no step. Reductions take it that a search has made all the earlier steps, so it has none.
fn with_a_run<T>(
    architecture: Architecture,
    attempt: &Attempt,
    work: impl FnOnce(PowerRun<'_>) -> T,
) -> Result<T, String> {
    let settings = &Settings { without: Reduction::ALL.into(), ..Settings::default() };
    PowerRun::new(architecture, &Attempt { settings, ..*attempt })
        .map(work)
        .map_err(|stop| stop.reason().into())
}

impl PathEngine for PowerEngine {
    type System<'a, S: Set> = Power<'a, S>;

    fn system<'a, S: Set>(&'a self, attempt: &'a Attempt<'a>) -> Result<Power<'a, S>, Stop> {
        Power::new(self.architecture, attempt)
    }
}
