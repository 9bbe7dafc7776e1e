//! A `cat` model as an engine.

use crate::compile::{Code, compile};
use crate::error::{Mistake, ModelError};
use crate::files::Bundle;
use crate::given::Given;
use crate::refute::Refuter;
use crate::search::{Search, executions};
use crate::step_order;
use crate::text::ModelText;
use crate::trace;
use crate::witness::{Claim, Inspector, WitnessCheck};
use overtake_litmus::{Arch, Error};
use overtake_program::conventions::Conventions;
use overtake_program::doubts::until_no_doubt;
use overtake_program::engine::{self, Count, Engine, Explanation, Goal, Rung, Traits, paths};
use overtake_program::execution::Refutations;
use overtake_program::program::{Program, RunEnd};
use overtake_program::settings::{Settings, Strategy};
use overtake_program::unfold::Forest;
use overtake_program::witness::{Refusal, Run, Step, reasons};
use overtake_search::{Exploration, Limits, Stop};
use std::cell::Cell;

/// How many retries a thread may make in the first search of a test.
const FIRST_RETRIES: usize = 2;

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
            issues_isync: true,
            has_annotations: true,
            has_picks: true,
            remembers_branches: true,
            has_local_barriers: false,
            updates_need_syncs: false,
            success_waits_for_write: [Given::StatusAddress, Given::StatusData, Given::StatusControl]
                .into_iter()
                .any(|given| model.mentions(given)),
            calls_functions_from_memory: false,
            needs_sites: true,
            sees_registers: model.sees_registers,
            ..Conventions::of_the_paper(name)
        };
        let code = compile(&model).map_err(|mistake| model.error(mistake))?;
        tracing::debug!(name, code.is_whole, orders = code.orders.len(), "compiled a model");
        let flag_names = model.flags.iter().map(|flag| flag.name.clone()).collect();
        Ok(Self { conventions, model, code, flag_names, refuter: Refuter::new(bundle) })
    }

    fn check_witness(
        &self,
        program: &Program,
        forest: &Forest,
        claims: &[Claim],
        steps: &[Step],
        inspector: Option<Inspector<'_>>,
    ) -> Result<Run, Refusal> {
        WitnessCheck { model: &self.model, program, claims, steps, inspector }.run(forest)
    }

    /// The run of some claims, with the pairs on its cycle that no check of the model puts in order.
    fn explain_run(&self, program: &Program, forest: &Forest, claims: &[Claim]) -> Result<Run, Refusal> {
        let ordered = Cell::new(None);
        let inspector: Inspector =
            &|case, operations| ordered.set(trace::ordered(&self.model, case, operations));
        let mut run = self.check_witness(program, forest, claims, &[], Some(inspector))?;
        let ordered = ordered.take();
        if let Some(ordered) = &ordered {
            run.unordered = run.execution.unordered(|first, second| ordered.contains(&(first, second)));
        }
        // The same execution with its steps in a better order, which is checked as any witness is.
        let claims = step_order::for_a_reader(claims, &run, &ordered.unwrap_or_default());
        if let Ok(listed) = self.check_witness(program, forest, &claims, &[], None)
            && step_order::are_alike(&listed, &run)
        {
            run.steps = listed.steps;
        }
        run.reasons.extend(reasons::of_unordered(&run.execution, &run.unordered));
        Ok(run)
    }

    /// Does `work` with a search, and again for as long as that turns out to have left out too much. Also gives why
    /// the last search was abandoned.
    ///
    /// A loop may retry many times, but each retry needs a write by another thread. To choose such long paths blindly
    /// is most of the work, so a search starts with few retries, and gets one more if some run could make it.
    fn search<T>(
        &self,
        code: &Code,
        settings: &Settings,
        limits: Limits<'_>,
        work: impl Fn(&Search, &Settings) -> Result<T, Error>,
    ) -> Result<(T, Stop), Error> {
        // Shares must all split the same tree, so none may change its own.
        let may_adapt = settings.share.is_none() && settings.strategy != Strategy::Literal;
        until_no_doubt(settings, |doubts, settings| {
            let mut most_retries =
                if may_adapt && settings.reductions().retries { FIRST_RETRIES } else { usize::MAX };
            loop {
                let mut search = Search::new(&self.model, code, limits);
                (search.most_retries, search.doubts) = (most_retries, Some(doubts).filter(|_| may_adapt));
                let result = work(&search, settings);
                if !search.needs_more_retries() {
                    return search.outcome().and_then(|stop| Ok((result?, stop)));
                }
                most_retries += 1;
            }
        })
    }

    /// An `assert` raises a flag where it fails, and that is an error.
    fn check_assertions(&self, found: &Exploration) -> Result<(), Error> {
        let is_raised = |number: usize| found.outcomes().any(|record| RunEnd::of(record).raises(number));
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

impl Engine for CatEngine {
    fn conventions(&self) -> &Conventions {
        &self.conventions
    }

    fn traits(&self) -> &Traits {
        &Traits {
            rungs: &[Rung::Partitioned, Rung::Ordered],
            pending_word: "pending",
            pending_heading: "Not yet listed",
            has_steps: false,
            memory_heading: "Values so far",
            full_barriers_are_slow: false,
        }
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

    fn explore(
        &self,
        program: &Program,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Exploration, Error> {
        let no_code = Code::default();
        let code = if settings.strategy == Strategy::Literal { &no_code } else { &self.code };
        let (mut found, stop) = self.search(code, settings, limits, |search, settings| {
            paths::explore(search, program, settings, limits).map(|(found, _)| found)
        })?;
        found.stop = found.stop.max(stop);
        self.check_assertions(&found).map(|()| found)
    }

    fn count_executions(
        &self,
        program: &Program,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Count, Error> {
        let no_code = Code::default();
        let code =
            if executions::can_count(&self.code) && !settings.visits_all { &self.code } else { &no_code };
        let ((mut found, executions), stop) = self.search(code, settings, limits, |search, settings| {
            search.count_executions(program, settings, limits)
        })?;
        found.stop = found.stop.max(stop);
        self.check_assertions(&found)?;
        Count::of_executions(program, &found, executions)
    }

    fn find_run(
        &self,
        program: &Program,
        goal: Goal<'_>,
        settings: &Settings,
        limits: Limits<'_>,
    ) -> Result<Explanation, Error> {
        let (explanation, stop) = self.search(&self.code, settings, limits, |search, settings| {
            engine::find_run(search, program, goal, settings, limits, |forest, plan| {
                let claims = &Claim::all_of(plan);
                // A caller who is in haste wants only the execution.
                let run = match settings.first {
                    true => self.check_witness(program, forest, claims, &[], None),
                    false => self.explain_run(program, forest, claims),
                };
                run.map_err(|refusal| refusal.reason)
            })
        })?;
        match (stop, explanation) {
            (Stop::Complete, explanation) | (_, explanation @ Explanation::Run(_)) => Ok(explanation),
            (stop, _) => Ok(Explanation::Unknown(stop.into())),
        }
    }

    fn refute(&self, program: &Program, limits: Limits<'_>) -> Result<Refutations, Error> {
        self.refuter.refute(&self.model, program, limits)
    }

    fn replay(&self, program: &Program, steps: &[Step]) -> Result<Result<Run, Refusal>, Error> {
        let mut forest = Forest::new(program, false, None)?;
        forest.unfold_every_path(program)?;
        let claims: Vec<Claim> = steps.iter().map(Claim::of_step).collect();
        Ok(self.check_witness(program, &forest, &claims, steps, None))
    }
}
