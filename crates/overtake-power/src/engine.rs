//! `power` as an engine.

use crate::config::Power;
use crate::timing;
use crate::witness::PowerRun;
use overtake_litmus::{Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::doubts::{Doubts, until_no_doubt};
use overtake_program::engine::{
    self, Crossroads, Engine, Explanation, Goal, Model, PathEngine, Picks, Reading, Rung, Traits, paths,
};
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::settings::{Settings, Strategy};
use overtake_program::unfold::Forest;
use overtake_program::witness::{Refusal, Replay, Run, Step};
use overtake_search::{Exploration, Limits};

/// The model `power`.
pub fn model(reading: Reading) -> Model {
    let conventions = Conventions {
        model: "power".into(),
        only_for: None,
        barriers: Vec::new(),
        issues_isync: true,
        has_local_barriers: false,
        has_updates: false,
        updates_need_syncs: false,
        has_annotations: false,
        has_picks: false,
        remembers_branches: false,
        // Book II of the Power ISA builds its import barrier on this. herd7 does not have it.
        success_waits_for_write: reading == Reading::Manual,
        spawned_threads_need_syncs: true,
        calls_functions_from_memory: false,
        needs_sites: false,
        sees_registers: false,
    };
    Model::new(PowerEngine { conventions }, "The PowerPC architecture", None).with_reading(reading)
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
            has_steps: true,
            memory_heading: "Values so far",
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
        until_no_doubt(settings, |doubts, settings| {
            saturate_if_worthwhile(program, settings);
            Ok(paths::explore(&Attempt(doubts), program, settings, limits)?.0)
        })
    }

    fn find_run(
        &self,
        program: &Program,
        goal: Goal<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error> {
        until_no_doubt(settings, |doubts, settings| {
            saturate_if_worthwhile(program, settings);
            engine::find_run(&Attempt(doubts), program, goal, settings, limits, |forest, plan| {
                timing::run_of(PowerRun::new(program, forest, doubts), plan)
            })
        })
    }

    fn step(&self, program: &Program, picks: Picks<'_>, limits: Limits<'_>) -> Result<Crossroads, Error> {
        let (mut forest, doubts) = (Forest::new(program, false, Some(limits))?, Doubts::default());
        forest.unfold_every_path(program)?;
        let mut run = PowerRun::new(program, &forest, &doubts);
        run.commit_silently().map_err(|reason| Error::new(Position::default(), reason))?;
        engine::crossroads(run.clone(), &run.power, program, picks, limits)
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

/// To survey the code costs more than most searches do. But one that keeps its failed passes is likely to be vast.
fn saturate_if_worthwhile(program: &Program, settings: &Settings) {
    let uses = settings.reductions();
    if uses.saturation && uses.passes && !uses.retries && program.watches_loops() {
        program.stop_once_saturated();
    }
}

/// One search.
struct Attempt<'d>(&'d Doubts);

impl PathEngine for Attempt<'_> {
    type System<'a, S: Set>
        = Power<'a, S>
    where
        Self: 'a;

    fn system<'a, S: Set>(
        &'a self,
        program: &'a Program<'a>,
        forest: &'a Forest<'a>,
        settings: &Settings,
    ) -> Power<'a, S> {
        Power::new(program, forest, settings, self.0)
    }
}
