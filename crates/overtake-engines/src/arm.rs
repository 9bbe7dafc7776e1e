//! The model `arm`, whose tests each go to the quickest engine that is exact for them.
//!
//! Most go to the engine of `power`. A test that branches, and orders its accesses only by barriers, goes to that of
//! `aarch64`, which forgets more. The twin takes what suits neither, and checks every witness.

use overtake_engine::witness::{Refusal, Run, Step};
use overtake_engine::{Crossroads, Explanation, Picks, Traits};
use overtake_litmus::{Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::engine::{Fit, Goal, Model, ThreadEngine, Wanted};
use overtake_program::unfold::{Attempt, Unfolding};
use overtake_search::Exploration;

/// `twin` is the model as axioms.
pub(crate) fn model(twin: &Model) -> Model {
    twin.run_by(Arm {
        power: overtake_power::arm(twin),
        multicopy: overtake_multicopy::aarch64(twin),
        twin: twin.clone(),
    })
}

struct Arm {
    power: Model,
    multicopy: Model,
    twin: Model,
}

/// Takes the engine of `model` for an attempt that it fits. The answer then warns of what that engine assumes.
fn take<'a>(model: &'a Model, attempt: &Attempt) -> Option<&'a dyn ThreadEngine> {
    match model.rules().fit(attempt) {
        Fit::Exact => {}
        Fit::Assuming(warning) => attempt.findings.warn(warning),
        Fit::Unfit => return None,
    }
    Some(model.rules())
}

impl Arm {
    fn power(&self, attempt: &Attempt) -> Option<&dyn ThreadEngine> {
        take(&self.power, attempt)
    }

    fn multicopy(&self, attempt: &Attempt) -> Option<&dyn ThreadEngine> {
        attempt.forest.has_forks().then(|| take(&self.multicopy, attempt))?
    }

    /// With `None`, the attempt is void.
    fn twin(&self, attempt: &Attempt) -> Option<&dyn ThreadEngine> {
        attempt.require_every_path().then(|| self.twin.rules())
    }
}

impl ThreadEngine for Arm {
    fn conventions(&self) -> &Conventions {
        self.multicopy.conventions()
    }

    fn traits(&self) -> &Traits {
        self.power.traits()
    }

    fn unfolding(&self, is_by_hand: bool) -> Unfolding {
        self.power.rules().unfolding(is_by_hand)
    }

    fn barriers_named(&self) -> Vec<&'static str> {
        self.twin.barriers_named()
    }

    fn leaves_literal_runs_to_its_twin(&self) -> bool {
        true
    }

    fn explore(&self, attempt: &Attempt) -> Result<Exploration, Error> {
        let engine = self.multicopy(attempt).or_else(|| self.power(attempt)).or_else(|| self.twin(attempt));
        engine.map_or(Ok(Exploration::default()), |engine| engine.explore(attempt))
    }

    fn find_run(&self, attempt: &Attempt, goal: Goal<'_>) -> Result<Explanation, Error> {
        if let Some(engine) = self.multicopy(attempt) {
            return engine.find_run(attempt, goal);
        }
        // A machine is much the quicker to learn that there is no such run.
        if let Some(engine) = self.power(attempt) {
            let found = engine.explore(attempt)?;
            if let Some(explanation) = attempt.without_a_run(&found, &Wanted::new(attempt, goal, &found))? {
                return Ok(explanation);
            }
        }
        self.twin(attempt).map_or(Ok(Explanation::Unreachable), |twin| twin.find_run(attempt, goal))
    }

    fn step(&self, attempt: &Attempt, picks: Picks<'_>) -> Result<Crossroads, Error> {
        let Some(engine) = self.power(attempt).or_else(|| self.multicopy(attempt)) else {
            let message = "in `arm`, a write of this test may overtake a condition or an access to its location, and no step does that";
            return Err(Error::new(Position::default(), message)
                .with_help("`explain` shows an execution, or the cycle that forbids it"));
        };
        engine.step(attempt, picks)
    }

    fn replay(&self, attempt: &Attempt, steps: &[Step]) -> Result<Run, Refusal> {
        self.twin.rules().replay(attempt, steps)
    }
}
