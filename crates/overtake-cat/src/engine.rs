//! A `cat` model as an engine.

use crate::compile::Code;
use crate::compiled::Compiled;
use crate::error::{Mistake, ModelError};
use crate::files::Bundle;
use crate::given::Given;
use crate::refute::Refuter;
use crate::search::{Interest, Search, executions};
use crate::text::ModelText;
use crate::trace;
use crate::witness::{Claim, Inspector, WitnessCheck};
use crate::{flagged, step_order};
use overtake_engine::execution::Refutations;
use overtake_engine::settings::Strategy;
use overtake_engine::witness::{Refusal, Run, Step, reasons};
use overtake_engine::{Count, Explanation, Traits, measure};
use overtake_litmus::{Arch, Error, Position};
use overtake_program::conventions::Conventions;
use overtake_program::engine::{self, Goal, Plan, ThreadEngine, paths};
use overtake_program::operation::Kind;
use overtake_program::program::RunEnd;
use overtake_program::unfold::{Attempt, Unfolding};
use overtake_search::{Exploration, Found, Stop};
use std::cell::Cell;
use std::sync::Arc;

pub(crate) struct CatEngine {
    conventions: Conventions,
    compiled: Compiled,
    flag_names: Vec<String>,
    refuter: Refuter,
}

impl CatEngine {
    pub fn new(
        name: &str,
        model: ModelText,
        bundle: Bundle,
        only_for: Option<Arch>,
    ) -> Result<Self, ModelError> {
        let conventions = Conventions {
            only_for,
            has_annotations: true,
            has_picks: true,
            remembers_branches: true,
            cuts_spurious_retries: true,
            success_waits_for_write: [Given::StatusAddress, Given::StatusData, Given::StatusControl]
                .into_iter()
                .any(|given| model.mentions(given)),
            needs_sites: true,
            sees_registers: model.sees_registers,
            sets: model.vocabulary.labelled_sets.clone(),
            macros: model.macros.clone(),
            is_lkmm_v2: bundle.variants.iter().any(|variant| variant == "lkmmv2"),
            ..Conventions::new(name)
        };
        let flag_names = model.flags.iter().map(|flag| flag.name.clone()).collect();
        let compiled = Compiled::new(model)?;
        tracing::debug!(name, compiled.without_labels.is_whole, "compiled a model");
        Ok(Self { conventions, compiled, flag_names, refuter: Refuter::new(bundle) })
    }

    /// The check of some claims, with nothing to compare them with.
    fn check_of<'a>(
        &'a self,
        attempt: &'a Attempt<'a>,
        claims: &'a [Claim],
        plan: Option<&'a Plan>,
    ) -> WitnessCheck<'a> {
        let paths = plan.map(|plan| &plan.paths[..]);
        WitnessCheck { model: &self.compiled.model, attempt, claims, steps: &[], paths, inspector: None }
    }

    /// The run of a plan, with the pairs on its cycle that no check of the model puts in order.
    fn explain_run(&self, attempt: &Attempt, plan: &Plan) -> Result<Run, Refusal> {
        let (claims, ordered) = (&Claim::all_of(plan), Cell::new(None));
        let inspector: Inspector =
            &|case, operations| ordered.set(trace::ordered(&self.compiled.model, case, operations));
        let mut run =
            WitnessCheck { inspector: Some(inspector), ..self.check_of(attempt, claims, Some(plan)) }
                .run()?;
        let ordered = ordered.take();
        if let Some(ordered) = &ordered {
            run.unordered = run.execution.unordered(|first, second| ordered.contains(&(first, second)));
        }
        // The same execution with its steps in a better order, which is checked as any witness is. An execution does not
        // show the order of a lock's critical sections, so steps that have those stay as they are.
        let claims = step_order::for_a_reader(claims, &run, &ordered.unwrap_or_default());
        if plan.operations.values().all(|operation| operation.1 != Kind::Mark)
            && let Ok(listed) = self.check_of(attempt, &claims, Some(plan)).run()
            && step_order::are_alike(&listed, &run)
        {
            run.steps = listed.steps;
        }
        run.reasons.extend(reasons::of_unordered(&run.execution, &run.unordered));
        Ok(run)
    }

    /// The run of a plan that raises a flag, with the events that do as its reasons.
    fn explain_flag(&self, attempt: &Attempt, plan: &Plan, flag: usize) -> Result<Run, Refusal> {
        let (model, claims, pairs) = (&self.compiled.model, &Claim::all_of(plan), Cell::default());
        let inspector: Inspector =
            &|case, operations| pairs.set(flagged::raised_by(model, case, operations, flag));
        WitnessCheck { inspector: Some(inspector), ..self.check_of(attempt, claims, Some(plan)) }.run()?;
        let run = self.explain_run(attempt, plan)?;
        Ok(Run { reasons: flagged::reasons(&model.flags[flag].check, &pairs.take(), &run.execution), ..run })
    }

    /// Searches the runs of some `interest`, and refuses the test if one fails an assertion of the model.
    fn search<T>(
        &self,
        code: &Code,
        attempt: &Attempt,
        interest: Interest,
        work: impl FnOnce(&Search) -> (Exploration, T),
    ) -> Result<(Exploration, T), Error> {
        let search = Search::new(&self.compiled.model, code, attempt, interest);
        let (mut found, result) = work(&search);
        found.stop = found.stop.max(search.outcome()?);
        self.check_assertions(&found).map(|()| (found, result))
    }

    fn explore_runs(&self, attempt: &Attempt, interest: Interest) -> Result<Exploration, Error> {
        let is_literal = attempt.settings.strategy == Strategy::Literal;
        let code = if is_literal { Arc::default() } else { self.compiled.code_for(attempt.program)? };
        if attempt.settings.verdict && !self.flag_names.is_empty() {
            attempt.findings.go_on_once_settled();
        }
        Ok(self.search(&code, attempt, interest, |search| (paths::explore(search, attempt), ()))?.0)
    }

    /// An `assert` raises a flag where it fails, and that is an error.
    fn check_assertions(&self, found: &Exploration) -> Result<(), Error> {
        let is_raised =
            |number: usize| found.outcomes().any(|record| RunEnd::of(record).flags() >> number & 1 == 1);
        let mut flags = self.compiled.model.flags.iter().enumerate();
        match flags.find_map(|(number, flag)| flag.assertion.filter(|_| is_raised(number))) {
            Some(at) => Err(self
                .compiled
                .model
                .error(Mistake::new(at, "this assertion of the model fails on the test"))
                .for_a_test()),
            None => Ok(()),
        }
    }
}

impl ThreadEngine for CatEngine {
    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    fn traits(&self) -> &Traits {
        &Traits {
            measures: &[measure::PARTITIONED, measure::ORDERED],
            pending_word: "pending",
            pending_heading: "Not yet listed",
            has_final_states: true,
            has_steps: false,
            memory_heading: "Values so far",
            full_barriers_are_slow: false,
        }
    }

    /// A model may let a read take a write that lies beyond a branch on that very read.
    fn unfolding(&self, is_by_hand: bool) -> Unfolding {
        if is_by_hand { Unfolding::AsNeeded } else { Unfolding::EveryPath }
    }

    fn possible_flags(&self, &Attempt { program, .. }: &Attempt) -> u64 {
        let all = u64::MAX.checked_shr(u64::BITS - self.flag_names.len() as u32).unwrap_or(0);
        let may_have_members = |given| match given {
            Given::Barrier(name) => program.barriers.named(name).is_some(),
            _ => true,
        };
        let code = self.compiled.code_for(program).ok().filter(|code| all != 0 && code.has_every_check);
        code.map_or(all, |code| code.possible_flags(may_have_members))
    }

    /// The built-in model of ARMv7 does not say what is atomic.
    fn runs_parts(&self) -> bool {
        self.conventions.only_for != Some(Arch::Arm)
    }

    fn flag_names(&self) -> &[String] {
        &self.flag_names
    }

    fn barriers_named(&self) -> Vec<&'static str> {
        self.compiled
            .without_labels
            .givens()
            .filter_map(|given| if let Given::Barrier(name) = given { Some(name) } else { None })
            .collect()
    }

    fn explore(&self, attempt: &Attempt) -> Result<Exploration, Error> {
        if self.compiled.model.is_blank {
            let message = "the model's file has no statement, and so forbids nothing";
            attempt.findings.warn(Error::new(Position::default(), message));
        }
        self.explore_runs(attempt, Interest::All)
    }

    fn explore_for_flags(&self, attempt: &Attempt, wanted: u64) -> Result<Exploration, Error> {
        self.explore_runs(attempt, Interest::Flags(wanted))
    }

    fn count_executions(&self, attempt: &Attempt) -> Result<Count, Error> {
        let code = Some(self.compiled.code_for(attempt.program)?);
        let code = &code
            .filter(|code| executions::can_count(code) && !attempt.settings.visits_all)
            .unwrap_or_default();
        let (found, executions) =
            self.search(code, attempt, Interest::All, |search| search.count_executions())?;
        attempt.count_of_executions(&found, executions)
    }

    fn find_run(&self, attempt: &Attempt, goal: Goal<'_>) -> Result<Explanation, Error> {
        let code = self.compiled.code_for(attempt.program)?;
        let search = Search::new(&self.compiled.model, &code, attempt, Interest::All);
        let explanation = engine::find_run(&search, attempt, goal, |plan| self.follow(attempt, plan));
        match (search.outcome()?, explanation?) {
            (Stop::Complete, explanation) | (_, explanation @ Explanation::Run(_)) => Ok(explanation),
            (stop, _) => Ok(Explanation::Unknown(stop.into())),
        }
    }

    fn follow(&self, attempt: &Attempt, plan: &Plan) -> Result<Run, String> {
        // A caller who is in haste wants only the execution.
        let run = match attempt.settings.first {
            true => self.check_of(attempt, &Claim::all_of(plan), Some(plan)).run(),
            false => self.explain_run(attempt, plan),
        };
        run.map_err(|refusal| refusal.reason)
    }

    fn find_flagged_run(&self, attempt: &Attempt, flag: usize) -> Result<Explanation, Error> {
        let code = self.compiled.code_for(attempt.program)?;
        Ok(match flagged::plan(&self.compiled.model, &code, attempt, flag)? {
            Found::Run(plan) => match self.explain_flag(attempt, &plan, flag) {
                Ok(run) => Explanation::Run(run.into()),
                Err(refusal) => Explanation::Unknown(
                    attempt
                        .go_on()
                        .err()
                        .ok_or_else(|| Error::new(Position::default(), refusal.reason))?
                        .into(),
                ),
            },
            Found::Stopped(stop) => Explanation::Unknown(stop.into()),
            Found::Nothing => Explanation::Unreachable,
        })
    }

    fn refute(&self, attempt: &Attempt) -> Result<Refutations, Error> {
        self.refuter.refute(&self.compiled.model, attempt)
    }

    fn replay(&self, attempt: &Attempt, steps: &[Step]) -> Result<Run, Refusal> {
        let claims: Vec<Claim> = steps.iter().map(Claim::of_step).collect();
        WitnessCheck { steps, ..self.check_of(attempt, &claims, None) }.run()
    }
}
