//! Finds the executions that would reach a forbidden outcome.
//!
//! Most such executions are absurd, such as one in which a read takes a write that its thread has yet to make. Those
//! that tell something pass most of the model. So the search runs in the model less its last check, then less its last
//! two, and so on. The checks that stay also prune, without which a lock has too many candidates to list.

use crate::compiled::Compiled;
use crate::files::{Bundle, Sources};
use crate::search::{Interest, Search};
use crate::syntax::tree::Statement;
use crate::text::ModelText;
use crate::trace;
use crate::witness::{Claim, Inspector, WitnessCheck};
use overtake_engine::execution::{Refutation, Refutations};
use overtake_litmus::Error;
use overtake_program::capacity::Widest;
use overtake_program::engine::{PathEngine, PathSystem, Plan};
use overtake_program::language::Languages;
use overtake_program::set::Set;
use overtake_program::unfold::{Attempt, Trail};
use overtake_search::{Stop, Successors};
use std::cell::Cell;
use std::sync::OnceLock;

/// How many partial executions one search looks at. The verdict is known, so to give up only leaves out some cycles.
const MOST_CANDIDATES: usize = 60_000;

/// How many executions of one search are judged. Many may have the same cycle.
const MOST_EXECUTIONS: usize = 4 * Refutations::MOST;

/// A model with more checks than this loses several of them at a time.
const MOST_WEAKER_MODELS: usize = 16;

pub(crate) struct Refuter {
    bundle: Bundle,
    /// The model with fewer and fewer of its checks, made when first needed.
    weaker: OnceLock<Vec<Weaker>>,
}

struct Weaker(Compiled);

impl Refuter {
    pub fn new(bundle: Bundle) -> Self {
        Self { bundle, weaker: OnceLock::new() }
    }

    /// `model` is the one that the bundle holds.
    pub fn refute(&self, model: &ModelText, attempt: &Attempt) -> Result<Refutations, Error> {
        let mut all = Refutations { found: Vec::new(), is_all: false };
        for weaker in self.weaker.get_or_init(|| self.weaken(model)) {
            // Each model allows what those before it do, so it is the last that tells whether all were found.
            let plans;
            (plans, all.is_all) = weaker.plans(attempt)?;
            for refutation in plans.iter().filter_map(|plan| weaker.judge(model, attempt, plan)) {
                let is_like = |known: &Refutation| {
                    (&known.check, &known.cycle) == (&refutation.check, &refutation.cycle)
                };
                if all.found.iter().any(is_like) {
                    continue;
                } else if all.found.len() == Refutations::MOST {
                    return Ok(Refutations { is_all: false, ..all });
                }
                all.found.push(refutation);
            }
        }
        // A limit may have kept a plan from being judged.
        all.is_all &= attempt.findings.stop() == overtake_search::Stop::Complete;
        Ok(all)
    }

    fn weaken(&self, model: &ModelText) -> Vec<Weaker> {
        let checks = model.statements.iter().filter(|statement| forbids(statement)).count();
        let between = (1..checks).rev().step_by(checks.div_ceil(MOST_WEAKER_MODELS).max(1));
        between
            .chain([0])
            .filter_map(|kept| self.with_first_checks(kept, model.vocabulary.languages))
            .collect()
    }

    /// Statements cannot be copied, so the model is read again. Each gets the span that it has in the original.
    fn with_first_checks(&self, mut kept: usize, languages: Languages) -> Option<Weaker> {
        let (mut model, _) = ModelText::read(Sources::in_bundle("", &self.bundle), languages).ok()?;
        model.statements.retain(|statement| {
            let is_kept = !forbids(statement) || kept > 0;
            kept = kept.saturating_sub(usize::from(forbids(statement)));
            is_kept
        });
        Compiled::new(model).ok().map(Weaker)
    }
}

/// Whether a statement may forbid an execution, and defines nothing that later ones need.
fn forbids(statement: &Statement) -> bool {
    match statement {
        Statement::Check(check) => check.flag.is_none(),
        Statement::Call(..) | Statement::Forall(..) => true,
        _ => false,
    }
}

impl Weaker {
    /// Some executions that it allows and that reach the outcome, and whether there is no other.
    fn plans(&self, attempt: &Attempt) -> Result<(Vec<Plan>, bool), Error> {
        let code = self.0.code_for(attempt.program)?;
        let search = Search::new(&self.0.model, &code, attempt, Interest::Outcome);
        let (plans, is_all) =
            search.system::<Widest>(attempt).map(|system| list_plans(&system)).unwrap_or_default();
        let stop = search.outcome()?;
        Ok((plans, is_all && stop == Stop::Complete))
    }

    /// Why `model` forbids the execution of `plan`, if it does.
    fn judge(&self, model: &ModelText, attempt: &Attempt, plan: &Plan) -> Option<Refutation> {
        let failure = Cell::new(None);
        let inspector: Inspector = &|case, operations| failure.set(trace::failure(model, case, operations));
        let check = WitnessCheck {
            model: &self.0.model,
            paths: Some(&plan.paths),
            attempt,
            claims: &Claim::all_of(plan),
            steps: &[],
            inspector: Some(inspector),
        };
        let execution = check.run().ok()?.execution;
        let failure = failure.take()?;
        Some(Refutation { cycle: failure.links(&execution), check: failure.check, execution })
    }
}

/// The candidates are a tree, so a walk needs no set of those that it has seen.
fn list_plans<S: Set, T: PathSystem<S>>(system: &T) -> (Vec<Plan>, bool) {
    let attempt = system.slots().attempt;
    let mut walk = Walk { attempt, open: vec![system.start(Trail::kept())], ends: Vec::new() };
    for _ in 0..MOST_CANDIDATES {
        if walk.ends.len() >= MOST_EXECUTIONS || attempt.limits.expired().is_some() {
            break;
        }
        let Some(config) = walk.open.pop() else { break };
        system.expand(&config, &mut walk);
    }
    (walk.ends.iter().map(|end| Plan::of(system.slots(), T::paths(end))).collect(), walk.open.is_empty())
}

struct Walk<'a, C> {
    attempt: &'a Attempt<'a>,
    open: Vec<C>,
    ends: Vec<C>,
}

impl<C: Clone> Successors<C> for Walk<'_, C> {
    fn step(&mut self, config: &C) {
        self.open.push(config.clone());
    }

    fn end(&mut self, record: &[u32], config: &C) {
        self.ends.extend(self.attempt.reaches_its_goal(record).then(|| config.clone()));
    }
}
