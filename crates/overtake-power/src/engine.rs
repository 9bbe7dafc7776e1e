//! `power` as an engine.

use crate::config::Power;
use crate::reduce::Doubts;
use crate::witness::PowerRun;
use overtake_litmus::{Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::engine::{self, Engine, Explanation, Goal, Model, PathEngine, Rung, Traits, paths};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::settings::{Settings, Strategy};
use overtake_program::unfold::Forest;
use overtake_program::witness::{Refusal, Replay, Run, Step};
use overtake_search::{Exploration, Limits};

/// The model `power`.
pub fn model() -> Model {
    let conventions = Conventions {
        model: "power".into(),
        barriers: Vec::new(),
        issues_isync: true,
        has_local_barriers: false,
        has_updates: false,
        updates_need_syncs: false,
        success_waits_for_write: false,
        spawned_threads_need_syncs: true,
        calls_functions_from_memory: false,
        needs_sites: false,
    };
    Model::new(PowerEngine { conventions }, "The PowerPC architecture, as herd7 has it", None)
}

struct PowerEngine {
    conventions: Conventions,
}

impl Engine for PowerEngine {
    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    fn traits(&self) -> &Traits {
        &Traits {
            rungs: &[Rung::Partitioned, Rung::Ordered],
            pending_word: "pending",
            pending_heading: "Not yet committed",
            // The search tries the orders of the `sync`s.
            full_barriers_are_slow: true,
        }
    }

    fn explore(
        &self,
        program: &Program,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Exploration, Error> {
        if settings.strategy == Strategy::Literal {
            let error =
                Error::new(Position::default(), "the literal rules are the paper's, and cannot run `power`");
            return Err(error.with_help("choose one of the paper's models, such as `-m relaxed`"));
        }
        until_no_doubt(
            settings,
            |attempt, settings| Ok(paths::explore(attempt, program, settings, limits)?.0),
        )
    }

    fn find_run(
        &self,
        program: &Program,
        goal: Goal<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error> {
        until_no_doubt(settings, |attempt, settings| {
            engine::find_run(attempt, program, goal, settings, limits, |forest, plan| {
                PowerRun::new(program, forest, &attempt.doubts).follow(plan)
            })
        })
    }

    fn replay(&self, program: &Program, steps: &[Step]) -> Result<Result<Run, Refusal>, Error> {
        let mut forest = Forest::new(program, false, None)?;
        // A run that leaves the unfolded paths is tried again with the path that it needs.
        loop {
            let doubts = Doubts::default();
            let mut run = PowerRun::new(program, &forest, &doubts);
            let result = run.replay(steps);
            let open = run.open;
            if !forest.extend(program, open.as_slice())? {
                return Ok(result);
            }
        }
    }
}

/// Searches, and searches again without any reduction that is found not to suit the program.
fn until_no_doubt<T>(settings: &Settings, search: impl Fn(&Attempt, &Settings) -> T) -> T {
    let attempt = Attempt::default();
    let result = search(&attempt, settings);
    let Some(reduction) = attempt.doubts.into_reduction() else { return result };
    let mut settings = settings.clone();
    settings.without.push(reduction);
    until_no_doubt(&settings, search)
}

/// One search.
#[derive(Default)]
struct Attempt {
    doubts: Doubts,
}

impl PathEngine for Attempt {
    type System<'a, S: Set> = Power<'a, S>;

    fn system<'a, S: Set>(
        &'a self,
        program: &'a Program<'a>,
        forest: &'a Forest<'a>,
        settings: &Settings,
    ) -> Power<'a, S> {
        Power::new(program, forest, settings, &self.doubts)
    }
}
