//! `aarch64` and `riscv` as engines.

use crate::by_hand::HandRun;
use crate::config::Machine;
use crate::precedence::Architecture;
use overtake_engine::settings::{Reduction, Settings};
use overtake_engine::witness::{Refusal, Run, Step};
use overtake_engine::{Crossroads, Explanation, Picks, Traits, measure};
use overtake_litmus::{Arch, Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::engine::{self, Fit, Goal, Model, PathEngine, Reading, ThreadEngine, paths};
use overtake_program::set::Set;
use overtake_program::unfold::{Attempt, Unfolding};
use overtake_search::{Exploration, Stop};

/// The model `aarch64`. `twin` is the same model as axioms. With the twin of `arm`, it runs the tests of ARMv7 that it fits.
pub fn aarch64(twin: &Model) -> Model {
    twin.run_by(Multicopy::new(Architecture::AArch64, twin))
}

/// The model `riscv`, in the reading of its `twin`.
pub fn riscv(twin: &Model) -> Model {
    let architecture = Architecture::RiscV { is_as_in_herd7: twin.reading() == Reading::Herd7 };
    twin.run_by(Multicopy::new(architecture, twin))
}

/// `sc` for tests with mixed sizes, which the paper's machine does not run.
pub fn sc(twin: &Model) -> Model {
    twin.run_by(Multicopy::new(Architecture::InOrder { buffers_writes: false }, twin))
}

/// The same for `tso`, on x86.
pub fn tso(twin: &Model) -> Model {
    twin.run_by(Multicopy::new(Architecture::InOrder { buffers_writes: true }, twin))
}

struct Multicopy {
    architecture: Architecture,
    twin: Model,
    conventions: Conventions,
}

impl Multicopy {
    fn new(architecture: Architecture, twin: &Model) -> Self {
        let conventions = Conventions { cuts_spurious_retries: false, ..twin.conventions().clone() };
        Self { architecture, twin: twin.clone(), conventions }
    }

    /// Whether the parts of some access cannot be performed together, so that only the twin is exact.
    fn needs_its_twin(&self, attempt: &Attempt) -> bool {
        attempt.program.has_parts() && !crate::parts::are_simultaneous(self.architecture, attempt)
    }
}

impl ThreadEngine for Multicopy {
    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    fn traits(&self) -> &Traits {
        &Traits {
            measures: &[measure::PARTITIONED, measure::ORDERED],
            pending_word: "pending",
            pending_heading: "Pending",
            has_final_states: true,
            has_steps: true,
            memory_heading: "Memory",
            full_barriers_are_slow: false,
        }
    }

    fn unfolding(&self, is_by_hand: bool) -> Unfolding {
        if is_by_hand { Unfolding::EveryPath } else { Unfolding::AsNeeded }
    }

    fn barriers_named(&self) -> Vec<&'static str> {
        self.twin.barriers_named()
    }

    fn leaves_literal_runs_to_its_twin(&self) -> bool {
        true
    }

    fn runs_parts(&self) -> bool {
        self.twin.rules().runs_parts()
    }

    fn fit(&self, attempt: &Attempt) -> Fit {
        let is_exact = attempt.program.arch != Arch::Arm || crate::arm::orders_only_by_barriers(attempt);
        if is_exact { Fit::Exact } else { Fit::Unfit }
    }

    fn explore(&self, attempt: &Attempt) -> Result<Exploration, Error> {
        if self.needs_its_twin(attempt) {
            return if attempt.require_every_path() {
                self.twin.rules().explore(attempt)
            } else {
                Ok(Exploration::default())
            };
        }
        attempt.saturate_if_worthwhile();
        Ok(paths::explore(self, attempt))
    }

    fn find_run(&self, attempt: &Attempt, goal: Goal<'_>) -> Result<Explanation, Error> {
        if self.needs_its_twin(attempt) {
            return if attempt.require_every_path() {
                self.twin.rules().find_run(attempt, goal)
            } else {
                Ok(Explanation::Unreachable)
            };
        }
        attempt.saturate_if_worthwhile();
        engine::find_run(self, attempt, goal, |plan| {
            let mut run = self.twin.rules().follow(attempt, &plan.with_every_operation())?;
            for step in run.steps.iter_mut().filter(|step| !step.overtakes.is_empty()) {
                step.note = format!("{}, {}", step.note, self.architecture.no_clause());
            }
            Ok(run)
        })
    }

    fn step(&self, attempt: &Attempt, picks: Picks<'_>) -> Result<Crossroads, Error> {
        if self.needs_its_twin(attempt) {
            let message = "in this test the parts of one access may take effect at different times, and no step does that";
            return Err(Error::new(Position::default(), message)
                .with_help("`explain` shows an execution, or the cycle that forbids it"));
        }
        // These take it that a search has made all the earlier steps, or hide steps that the rules allow.
        let without = [Reduction::Eager, Reduction::Symmetry, Reduction::Spins, Reduction::Retries];
        let attempt =
            &Attempt { settings: &Settings { without: without.into(), ..Settings::default() }, ..*attempt };
        let error = |reason| Error::new(Position::default(), reason);
        let machine = &Machine::new(self.architecture, attempt).map_err(|stop| error(stop.reason()))?;
        engine::crossroads(HandRun::new(machine).map_err(error)?, machine, attempt, picks)
    }

    fn replay(&self, attempt: &Attempt, steps: &[Step]) -> Result<Run, Refusal> {
        self.twin.rules().replay(attempt, steps)
    }
}

impl PathEngine for Multicopy {
    type System<'a, S: Set> = Machine<'a, S>;

    fn system<'a, S: Set>(&'a self, attempt: &'a Attempt<'a>) -> Result<Machine<'a, S>, Stop> {
        Machine::new(self.architecture, attempt)
    }
}
