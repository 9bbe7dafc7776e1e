//! A `cat` model as an engine.

use crate::compile::{Code, compile};
use crate::error::{Mistake, ModelError};
use crate::files::Bundle;
use crate::given::Given;
use crate::refute::Refuter;
use crate::search::{Interest, Search, executions};
use crate::step_order;
use crate::text::ModelText;
use crate::trace;
use crate::witness::{Claim, Inspector, WitnessCheck};
use overtake_engine::execution::Refutations;
use overtake_engine::settings::Strategy;
use overtake_engine::witness::{Refusal, Run, Step, reasons};
use overtake_engine::{Count, Explanation, Traits, measure};
use overtake_litmus::{Arch, Error};
use overtake_program::conventions::Conventions;
use overtake_program::engine::{self, Goal, Plan, ThreadEngine, paths};
use overtake_program::program::RunEnd;
use overtake_program::unfold::{Attempt, Unfolding};
use overtake_search::{Exploration, Stop};
use std::cell::Cell;

pub(crate) struct CatEngine {
    conventions: Conventions,
    model: ModelText,
    code: Code,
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
            ..Conventions::new(name)
        };
        let code = compile(&model).map_err(|mistake| model.error(mistake))?;
        tracing::debug!(name, code.is_whole, orders = code.orders.len(), "compiled a model");
        let flag_names = model.flags.iter().map(|flag| flag.name.clone()).collect();
        Ok(Self { conventions, model, code, flag_names, refuter: Refuter::new(bundle) })
    }

    fn check_witness(
        &self,
        attempt: &Attempt,
        claims: &[Claim],
        steps: &[Step],
        inspector: Option<Inspector<'_>>,
    ) -> Result<Run, Refusal> {
        WitnessCheck { model: &self.model, attempt, claims, steps, inspector }.run()
    }

    /// The run of some claims, with the pairs on its cycle that no check of the model puts in order.
    fn explain_run(&self, attempt: &Attempt, claims: &[Claim]) -> Result<Run, Refusal> {
        let ordered = Cell::new(None);
        let inspector: Inspector =
            &|case, operations| ordered.set(trace::ordered(&self.model, case, operations));
        let mut run = self.check_witness(attempt, claims, &[], Some(inspector))?;
        let ordered = ordered.take();
        if let Some(ordered) = &ordered {
            run.unordered = run.execution.unordered(|first, second| ordered.contains(&(first, second)));
        }
        // The same execution with its steps in a better order, which is checked as any witness is.
        let claims = step_order::for_a_reader(claims, &run, &ordered.unwrap_or_default());
        if let Ok(listed) = self.check_witness(attempt, &claims, &[], None)
            && step_order::are_alike(&listed, &run)
        {
            run.steps = listed.steps;
        }
        run.reasons.extend(reasons::of_unordered(&run.execution, &run.unordered));
        Ok(run)
    }

    /// Searches the runs of some `interest`, and refuses the test if one fails an assertion of the model.
    fn search<T>(
        &self,
        code: &Code,
        attempt: &Attempt,
        interest: Interest,
        work: impl FnOnce(&Search) -> (Exploration, T),
    ) -> Result<(Exploration, T), Error> {
        let search = Search::new(&self.model, code, attempt, interest);
        let (mut found, result) = work(&search);
        found.stop = found.stop.max(search.outcome()?);
        self.check_assertions(&found).map(|()| (found, result))
    }

    fn explore_runs(&self, attempt: &Attempt, interest: Interest) -> Result<Exploration, Error> {
        let no_code = Code::default();
        let code = if attempt.settings.strategy == Strategy::Literal { &no_code } else { &self.code };
        Ok(self.search(code, attempt, interest, |search| (paths::explore(search, attempt), ()))?.0)
    }

    /// An `assert` raises a flag where it fails, and that is an error.
    fn check_assertions(&self, found: &Exploration) -> Result<(), Error> {
        let is_raised =
            |number: usize| found.outcomes().any(|record| RunEnd::of(record).flags() >> number & 1 == 1);
        let mut flags = self.model.flags.iter().enumerate();
        match flags.find_map(|(number, flag)| flag.assertion.filter(|_| is_raised(number))) {
            Some(at) => Err(self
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
        if all != 0 && self.code.is_whole { self.code.possible_flags(may_have_members) } else { all }
    }

    fn flag_names(&self) -> &[String] {
        &self.flag_names
    }

    fn barriers_named(&self) -> Vec<&'static str> {
        self.code
            .givens()
            .filter_map(|given| if let Given::Barrier(name) = given { Some(name) } else { None })
            .collect()
    }

    fn explore(&self, attempt: &Attempt) -> Result<Exploration, Error> {
        self.explore_runs(attempt, Interest::All)
    }

    fn explore_for_flags(&self, attempt: &Attempt, wanted: u64) -> Result<Exploration, Error> {
        self.explore_runs(attempt, Interest::Flags(wanted))
    }

    fn count_executions(&self, attempt: &Attempt) -> Result<Count, Error> {
        let no_code = Code::default();
        let can_use_code = executions::can_count(&self.code) && !attempt.settings.visits_all;
        let code = if can_use_code { &self.code } else { &no_code };
        let (found, executions) =
            self.search(code, attempt, Interest::All, |search| search.count_executions())?;
        attempt.count_of_executions(&found, executions)
    }

    fn find_run(&self, attempt: &Attempt, goal: Goal<'_>) -> Result<Explanation, Error> {
        let search = Search::new(&self.model, &self.code, attempt, Interest::All);
        let explanation = engine::find_run(&search, attempt, goal, |plan| self.follow(attempt, plan));
        match (search.outcome()?, explanation?) {
            (Stop::Complete, explanation) | (_, explanation @ Explanation::Run(_)) => Ok(explanation),
            (stop, _) => Ok(Explanation::Unknown(stop.into())),
        }
    }

    fn follow(&self, attempt: &Attempt, plan: &Plan) -> Result<Run, String> {
        let claims = &Claim::all_of(plan);
        // A caller who is in haste wants only the execution.
        let run = match attempt.settings.first {
            true => self.check_witness(attempt, claims, &[], None),
            false => self.explain_run(attempt, claims),
        };
        run.map_err(|refusal| refusal.reason)
    }

    fn refute(&self, attempt: &Attempt) -> Result<Refutations, Error> {
        self.refuter.refute(&self.model, attempt)
    }

    fn replay(&self, attempt: &Attempt, steps: &[Step]) -> Result<Run, Refusal> {
        let claims: Vec<Claim> = steps.iter().map(Claim::of_step).collect();
        self.check_witness(attempt, &claims, steps, None)
    }
}
