//! A model as an engine for litmus tests. Each question prepares the program, and hands it to the model's rules.

use super::contract::ThreadEngine;
use super::goal::Goal;
use super::model::Model;
use super::preparation::Question;
use crate::layout::{Cuts, Layout};
use crate::program::{Halt, Purpose, RunEnd};
use crate::unfold::{Attempt, End};
use overtake_engine::answer::{Answer, Completion};
use overtake_engine::execution::Refutations;
use overtake_engine::settings::{Reduction, Settings, Strategy};
use overtake_engine::witness::{Refusal, Run, Step};
use overtake_engine::{Count, Crossroads, Engine, Explanation, NoAnswer, Picks, Traits, measure};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Position, Test};
use overtake_search::{Exploration, Limits, Stop};

impl Model {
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
                let question = Question::new(test, purpose, settings, limits);
                match self.ask(question, |rules, attempt| rules.find_flagged_run(attempt, flag))? {
                    Explanation::Unreachable => {}
                    found => return Ok(found),
                }
            }
        }
        Ok(Explanation::Unreachable)
    }

    /// The cuts that all runs of a test need. Only an address that is computed makes that take a search.
    fn cuts_for(&self, test: &Test, settings: &Settings, limits: Limits<'_>) -> Result<Cuts, Error> {
        self.ask(Question::new(test, Purpose::Check, settings, limits), |rules, attempt| {
            let Attempt { program, forest, .. } = *attempt;
            let mut ops = forest.leaves().flat_map(|path| &path.ops);
            let is_sure = forest.is_closed() && ops.all(|op| program.terms.foresee(op.address).is_some());
            if !is_sure || !program.has_parts() {
                attempt.answer(&rules.explore(attempt)?)?;
            }
            Ok(program.layout.cuts().clone())
        })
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
        let question = Question::new(test, Purpose::Flags, settings, limits);
        let found = self.ask(question, |rules, attempt| rules.explore_for_flags(attempt, wanted))?;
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
            self.ask(Question::new(test, Purpose::Check, settings, limits), |rules, attempt| {
                let found = rules.explore(attempt)?;
                let possible = if leaves_out_a_pass(attempt) { rules.possible_flags(attempt) } else { 0 };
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
        self.ask(Question::new(test, Purpose::Count, settings, limits), |rules, attempt| match measure {
            measure::EXECUTIONS => rules.count_executions(attempt),
            _ if !attempt.program.has_parts() || self.rules().runs_parts() => rules.count(attempt, measure),
            _ => {
                let Error { at, message, .. } = attempt.program.reason_for_parts();
                let message = format!("with mixed sizes, {} counts only executions: {message}", self.name());
                Err(Error::new(at, message).with_help("`--strategy executions` counts those"))
            }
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
        self.ask(Question::new(test, purpose, settings, limits), |rules, attempt| {
            rules.find_run(attempt, goal)
        })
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
        checks.ask(Question::new(test, Purpose::Reach(outcome), settings, limits), |rules, attempt| {
            rules.refute(attempt)
        })
    }

    fn step(
        &self,
        test: &Test,
        outcome: &Prop,
        picks: Picks<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Crossroads, Error> {
        let question =
            Question { is_by_hand: true, ..Question::new(test, Purpose::Reach(outcome), settings, limits) };
        self.ask(question, |rules, attempt| rules.step(attempt, picks))
    }

    fn replay(
        &self,
        test: &Test,
        steps: &[Step],
        outcome: &Prop,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Result<Run, Refusal>, NoAnswer> {
        // The steps are of the cells that a search of all runs has found, and one run may not need all those cuts.
        let is_cut = steps.iter().any(|step| Layout::names_some_bytes(&step.text));
        let cuts = if is_cut { self.cuts_for(test, settings, limits)? } else { Cuts::default() };
        let replay_with = |settings: &Settings| {
            let replay = |rules: &dyn ThreadEngine, attempt: &Attempt| {
                attempt.go_on()?;
                let result = rules.replay(attempt, steps);
                // A step may have been refused only because a limit was met.
                if result.is_err() {
                    attempt.go_on()?;
                }
                Ok((result, attempt.program.watches_loops()))
            };
            let question = Question {
                cuts: cuts.clone(),
                ..Question::new(test, Purpose::Reach(outcome), settings, limits)
            };
            let replayed = self.ask(question, |rules, attempt| Ok(replay(rules, attempt)))?;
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
