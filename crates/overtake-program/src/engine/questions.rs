//! A model as an engine for litmus tests. Each question prepares the program, and hands it to the model's rules.

use super::goal::Goal;
use super::model::Model;
use crate::program::{Halt, Program, Purpose, RunEnd};
use crate::unfold::{Attempt, End};
use overtake_engine::answer::{Answer, Completion};
use overtake_engine::execution::Refutations;
use overtake_engine::settings::{Reduction, Settings, Strategy};
use overtake_engine::witness::{Refusal, Run, Step};
use overtake_engine::{Count, Crossroads, Engine, Explanation, NoAnswer, Picks, Traits, measure};
use overtake_litmus::condition::Prop;
use overtake_litmus::log::Observation;
use overtake_litmus::{Error, Position, Test};
use overtake_search::{Exploration, Limits, Resources, Stop};

impl Model {
    /// Makes a test ready to run in this model.
    pub fn prepare(
        &self,
        test: &Test,
        settings: &Settings,
        purpose: Purpose<'_>,
    ) -> Result<Program<'_>, Error> {
        let mut program =
            Program::new(test, self.front_end(test.arch), self.conventions(), settings, purpose)?;
        let is_labelled = self.conventions().has_labels() && !program.language.traits().labels.is_empty();
        program.may_buffer_loads = is_labelled && program.watches_loops() && !self.forbids_load_buffering();
        Ok(program)
    }

    /// Whether it forbids two threads of C each to read what the other writes later.
    fn forbids_load_buffering(&self) -> bool {
        const TEST: &str = "C LB\n{}\n\
            P0(int *x, int *y) { int r = atomic_load_explicit(x, memory_order_relaxed); atomic_store_explicit(y, 1, memory_order_relaxed); }\n\
            P1(int *x, int *y) { int r = atomic_load_explicit(y, memory_order_relaxed); atomic_store_explicit(x, 1, memory_order_relaxed); }\n\
            exists (0:r=1 /\\ 1:r=1)";
        let limits = Limits { resources: &Resources::new(usize::MAX).for_at_most(10_000), deadline: None };
        let answer = Test::parse(TEST).and_then(|test| self.check(&test, &Settings::default(), limits));
        answer.is_ok_and(|answer| answer.observation() == Some(Observation::Never))
    }

    /// Prepares a test, and searches it until an attempt stands.
    fn ask<T>(
        &self,
        test: &Test,
        purpose: Purpose<'_>,
        settings: &Settings,
        limits: Limits<'_>,
        search: impl FnMut(&Attempt<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let program = self.prepare(test, settings, purpose)?;
        Attempt::until_one_stands(program, self.rules().unfolding(false), settings, limits, search)
    }

    /// Finds a run that raises the flag of this name. Several checks of a model may raise one flag.
    pub fn explain_flag(
        &self,
        test: &Test,
        name: &str,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error> {
        let settings =
            &Settings { unroll: settings.unroll, without: settings.without.clone(), ..Settings::default() };
        let flags = self.rules().flag_names().iter().enumerate().filter(|(_, own)| *own == name);
        for purpose in [Purpose::Check, Purpose::Flags] {
            for (flag, _) in flags.clone() {
                match self.ask(test, purpose, settings, limits, |attempt| {
                    self.rules().find_flagged_run(attempt, flag)
                })? {
                    Explanation::Unreachable => {}
                    found => return Ok(found),
                }
            }
        }
        Ok(Explanation::Unreachable)
    }

    /// Looks for some flags in the runs that keep the first passes of their loops. If that search is cut short, so is the answer.
    fn flags_of_longer_runs(
        &self,
        test: &Test,
        wanted: u64,
        answer: &mut Answer,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<u64, Error> {
        let settings = &Settings { first: false, verdict: false, ..settings.clone() };
        let search = |attempt: &Attempt| self.rules().explore_for_flags(attempt, wanted);
        let found = self.ask(test, Purpose::Flags, settings, limits, search)?;
        let raised = raised_flags(&found) & wanted;
        if raised != wanted && Completion::from(found.stop) != Completion::Complete {
            (answer.status, answer.cutoff) = (found.stop.into(), None);
        } else if raised != wanted && found.outcomes().any(|record| RunEnd::of(record).lacks_room()) {
            let message = "a flag may be missing: some runs that keep a pass of a loop are longer than the limits allow";
            answer
                .warnings
                .push(Error::new(Position::default(), message).with_help("`--unroll 1` keeps fewer passes"));
        }
        Ok(raised)
    }
}

impl Engine for Model {
    type Program = Test;
    type Outcome = Prop;
    type Run = Run;
    type Step = Step;

    fn traits(&self) -> &Traits {
        Model::traits(self)
    }

    fn check(&self, test: &Test, settings: &Settings, limits: Limits<'_>) -> Result<Answer, Error> {
        if settings.strategy == Strategy::Literal && self.rules().leaves_literal_runs_to_its_twin() {
            return self.as_checks().check(test, settings, limits);
        }
        let (mut answer, mut raised, possible) =
            self.ask(test, Purpose::Check, settings, limits, |attempt| {
                let found = self.rules().explore(attempt)?;
                let possible =
                    if leaves_out_a_pass(attempt) { self.rules().possible_flags(attempt) } else { 0 };
                Ok((attempt.answer(&found)?, raised_flags(&found), possible))
            })?;
        if possible & !raised != 0 && matches!(answer.status, Completion::Complete | Completion::Bounded) {
            raised |= self.flags_of_longer_runs(test, possible & !raised, &mut answer, settings, limits)?;
        }
        let names = self.rules().flag_names().iter().enumerate();
        answer.flags =
            names.filter(|(bit, _)| raised >> bit & 1 == 1).map(|(_, name)| name.clone()).collect();
        answer.flags.sort();
        answer.flags.dedup();
        Ok(answer)
    }

    fn count(
        &self,
        test: &Test,
        measure: &str,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Count, Error> {
        if let (measure::EXECUTIONS, Some(twin)) = (measure, self.twin()) {
            // The twin may run tests that the model refuses.
            self.prepare(test, settings, Purpose::Count)?;
            return count_in_twin(test, self, &twin, settings, limits);
        }
        self.ask(test, Purpose::Count, settings, limits, |attempt| match measure {
            measure::EXECUTIONS => self.rules().count_executions(attempt),
            _ => self.rules().count(attempt, measure),
        })
    }

    fn explain(
        &self,
        test: &Test,
        goal: Goal<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error> {
        let purpose = if let Goal::State(prop) = goal { Purpose::Reach(prop) } else { Purpose::Check };
        // A witness comes from the default strategy, on the whole test.
        let Settings { unroll, without, first, .. } = settings.clone();
        let settings = &Settings { unroll, without, first, ..Settings::default() };
        self.ask(test, purpose, settings, limits, |attempt| self.rules().find_run(attempt, goal))
    }

    fn refute(
        &self,
        test: &Test,
        outcome: &Prop,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Refutations, Error> {
        let (checks, settings) =
            (self.as_checks(), &Settings { unroll: settings.unroll, ..Settings::default() });
        checks.ask(test, Purpose::Reach(outcome), settings, limits, |attempt| checks.rules().refute(attempt))
    }

    fn step(
        &self,
        test: &Test,
        outcome: &Prop,
        picks: Picks<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Crossroads, Error> {
        let (program, unfolding) =
            (self.prepare(test, settings, Purpose::Reach(outcome))?, self.rules().unfolding(true));
        Attempt::until_one_stands(program, unfolding, settings, limits, |attempt| {
            self.rules().step(attempt, picks)
        })
    }

    fn replay(
        &self,
        test: &Test,
        steps: &[Step],
        outcome: &Prop,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Result<Run, Refusal>, NoAnswer> {
        let replay_with = |settings: &Settings| {
            let replay = |attempt: &Attempt| {
                attempt.go_on()?;
                let result = self.rules().replay(attempt, steps);
                // A step may have been refused only because a limit was met.
                if result.is_err() {
                    attempt.go_on()?;
                }
                Ok((result, attempt.program.watches_loops()))
            };
            let replayed =
                self.ask(test, Purpose::Reach(outcome), settings, limits, |attempt| Ok(replay(attempt)))?;
            replayed.map_err(|stop: Stop| NoAnswer::CutShort(stop.into()))
        };
        let (result, has_loops) = replay_with(settings)?;
        if result.is_ok() || !has_loops {
            return Ok(result);
        }
        // A run is no less real for a pass that it could have done without.
        let unrolled = Settings {
            unroll: Some(steps.len() as u32),
            without: vec![Reduction::Passes],
            ..settings.clone()
        };
        Ok(replay_with(&unrolled)?.0.or(result))
    }
}

fn raised_flags(found: &Exploration) -> u64 {
    found.outcomes().fold(0, |raised, record| raised | RunEnd::of(record).flags())
}

fn leaves_out_a_pass(attempt: &Attempt) -> bool {
    attempt.forest.leaves().any(|path| matches!(path.end, End::Halt(Halt::Spin | Halt::Redundant)))
}

/// The executions of a model that is a machine. A twin cannot say all that the machine does, such as whether a thread
/// waits for its `stwcx.`, so the count has a note where the two end in different ways.
fn count_in_twin(
    test: &Test,
    model: &Model,
    twin: &Model,
    settings: &Settings,
    limits: Limits<'_>,
) -> Result<Count, Error> {
    let count_own = || model.count(test, measure::ORDERED, settings, limits);
    let executions = twin.count(test, measure::EXECUTIONS, settings, limits).or_else(|error| {
        // If the model refuses the test too, its own words are the plainer.
        let help = format!("{} runs this test, but counts executions in {}", model.name(), twin.name());
        count_own().and(Err(error.with_help(help)))
    })?;
    if executions.status != Completion::Complete {
        return Ok(executions);
    }
    let own = count_own()?;
    if own.status != Completion::Complete || own.finals == executions.finals {
        return Ok(executions);
    }
    let (model, twin) = (model.name(), twin.name());
    Ok(executions.noting(&format!(
        "these are the executions of {twin}, whose final states are not quite those of {model}"
    )))
}
