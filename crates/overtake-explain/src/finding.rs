//! A run that reaches an outcome, or the reason why none does.

use crate::Guard;
use crate::hitting::{Job, Search};
use crate::searcher::{goal, is_bounded};
use crate::{NoAnswer, Searcher, in_vain};
use overtake_engines::Engine;
use overtake_engines::front_end;
use overtake_engines::{Completion, EventKind, Explanation, Goal, Model, Refutations, Run};
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Test};

/// The most sets of several guards that are listed.
const MOST_SETS: usize = 6;

/// What is explained.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// The test.
    pub test: &'a Test,
    /// The model.
    pub model: &'a Model,
    /// The outcome, which a run that ends in a fault does not get to.
    pub outcome: &'a Prop,
    /// The flag that a run is to raise, if that is asked in place of an outcome.
    pub flag: Option<&'a str>,
}

impl Subject<'_> {
    /// The test and the model, as in `SB in tso`.
    pub(crate) fn title(self) -> String {
        format!("{} in {}", self.test.name, self.model.name())
    }
}

/// Whether an outcome can happen.
#[derive(Clone, Debug)]
pub enum Finding {
    /// This run reaches it, or ends in a fault.
    Run(Box<Run>),
    /// No run reaches it. Some models can also show the executions that would, each with its cycle.
    Impossible(Cause, Refutations),
    /// None was found before a limit ended the search.
    Unknown(Completion),
    /// A run that hangs or raises a flag was asked for, and a search that ended so found none.
    NoSuchRun(Completion),
}

impl Finding {
    /// Complete, or the limit that left some of it unknown.
    pub fn completion(&self) -> Completion {
        match *self {
            Finding::Unknown(limit)
            | Finding::Impossible(Cause::Unknown(limit), _)
            | Finding::NoSuchRun(limit) => limit,
            Finding::Run(_) | Finding::Impossible(..) => Completion::Complete,
        }
    }
}

/// What keeps an outcome from happening.
#[derive(Clone, Debug)]
pub enum Cause {
    /// Taking out all the guards of any one of these minimal sets allows it.
    Guards {
        /// The sets, from the smallest up. If one guard is enough, each has one.
        sets: Vec<Vec<Guard>>,
        /// Whether there are more sets of several guards than these.
        more: bool,
    },
    /// With no guard it still cannot happen in this model.
    Model {
        /// Whether the test has any guard.
        guarded: bool,
        /// The built-in models in which it then can.
        allowed_by: Vec<&'static str>,
    },
    /// A limit ended the search for the cause.
    Unknown(Completion),
}

/// Explains `outcome`. Without one it explains a fault that some run reaches, or else the test's [`goal`],
/// or else any final state. It also gives the outcome that it took.
pub fn find(test: &Test, outcome: Option<Prop>, searcher: Searcher<'_>) -> Result<(Prop, Finding), Error> {
    find_with_flags(test, outcome, searcher).map(|(outcome, finding, _)| (outcome, finding))
}

/// As [`find`]. Without an `outcome`, it also gives the flags that the model raises on the test.
pub fn find_with_flags(
    test: &Test,
    outcome: Option<Prop>,
    searcher: Searcher<'_>,
) -> Result<(Prop, Finding, Vec<String>), Error> {
    // A model with flags goes through every run that may meet a fault, even for a verdict.
    let answer =
        || if searcher.model.flags().is_empty() { searcher.check(test) } else { searcher.verdict(test) };
    let (shows_fault, flags) = match outcome {
        Some(_) => (false, Vec::new()),
        None => answer().map(|answer| (answer.fault.is_some(), answer.flags))?,
    };
    let outcome = outcome.or_else(|| goal(test)).unwrap_or(Prop::And(Vec::new()));
    // Even to prepare a large test again takes a while.
    if let Some(stop) = searcher.limits.expired() {
        return Ok((outcome, Finding::Unknown(stop.into()), flags));
    }
    let goal = if shows_fault { Goal::Fault } else { Goal::State(&outcome) };
    let finding = match searcher.model.explain(test, goal, searcher.settings, searcher.limits)? {
        Explanation::Run(run) => with_every_reason(run, test, searcher.model),
        Explanation::Unknown(status) => Finding::Unknown(status),
        Explanation::Unreachable => impossible(test, &outcome, searcher)?,
    };
    Ok((outcome, finding, flags))
}

/// Finds a run in which a thread spins for ever.
pub fn find_hang(test: &Test, searcher: Searcher<'_>) -> Result<Finding, Error> {
    Ok(match searcher.model.explain(test, Goal::Hang, searcher.settings, searcher.limits)? {
        Explanation::Run(run) => with_every_reason(run, test, searcher.model),
        Explanation::Unreachable => Finding::NoSuchRun(Completion::Complete),
        Explanation::Unknown(status) => Finding::NoSuchRun(status),
    })
}

/// Finds a run that raises a flag.
pub fn find_flag(test: &Test, flag: &str, searcher: Searcher<'_>) -> Result<Finding, Error> {
    Ok(match searcher.model.explain_flag(test, flag, searcher.settings, searcher.limits)? {
        Explanation::Run(run) => Finding::Run(run),
        Explanation::Unreachable => match searcher.verdict(test)?.status {
            Completion::Settled => Finding::NoSuchRun(Completion::Complete),
            status => Finding::NoSuchRun(status),
        },
        Explanation::Unknown(status) => Finding::NoSuchRun(status),
    })
}

fn with_every_reason(mut run: Box<Run>, test: &Test, model: &Model) -> Finding {
    in_vain::add_reasons(&mut run, test, model);
    note_the_overtaking(&mut run);
    Finding::Run(run)
}

/// Some engines take each thread's steps in program order, and let a read take an old value. The step at which that
/// has the effect of an overtaking then says so.
fn note_the_overtaking(run: &mut Run) {
    if run.steps.iter().any(|step| !step.overtakes.is_empty()) {
        return;
    }
    // Any one pair is enough for the cycle. It is plainest where the later access is a read.
    let is_read =
        |operation| run.execution.event(operation).is_some_and(|event| event.kind == EventKind::Read);
    let Some(pair) = run.unordered.iter().max_by_key(|pair| is_read(pair.to)) else { return };
    if let Some(step) = run.steps.iter_mut().find(|step| step.operation == pair.to) {
        step.note += &format!(", in effect overtaking `{}`", run.execution.text(pair.from));
    }
}

fn impossible(test: &Test, outcome: &Prop, searcher: Searcher<'_>) -> Result<Finding, Error> {
    // The twin of a model may refuse a test that the model runs, such as one with locks. It then has no cycles.
    let refutations = searcher.model.refute(test, outcome, searcher.settings, searcher.limits);
    let cause = match cause(test, outcome, searcher) {
        Ok(cause) => cause,
        Err(NoAnswer::CutShort(status)) => Cause::Unknown(status),
        Err(NoAnswer::Error(error)) => return Err(error),
    };
    Ok(Finding::Impossible(cause, refutations.unwrap_or_default()))
}

fn cause(test: &Test, outcome: &Prop, searcher: Searcher<'_>) -> Result<Cause, NoAnswer> {
    let guards = front_end(test.arch).guards(test, searcher.model.conventions())?;
    let every: Vec<usize> = (0..guards.len()).collect();
    let mut job = Removal { test, outcome, searcher, guards: &guards };
    let mut sets = Vec::new();
    for &guard in &every {
        if job.is_done_by(&[guard])? {
            sets.push(vec![guard]);
        }
    }
    let mut more = false;
    if sets.is_empty() {
        let mut search = Search::new(vec![1; guards.len()]);
        while !more && let Some(set) = search.next(&mut job)? {
            more = sets.len() == MOST_SETS;
            sets.extend((!more).then_some(set));
        }
    }
    if !sets.is_empty() {
        let named = |set: Vec<usize>| set.into_iter().map(|index| guards[index].clone()).collect();
        return Ok(Cause::Guards { sets: sets.into_iter().map(named).collect(), more });
    }
    let mut allowed_by = Vec::new();
    for (name, model) in overtake_engines::models::BUILTIN
        .into_iter()
        .filter_map(|name| Some((name, overtake_engines::models::builtin(name)?)))
    {
        match (Removal { searcher: Searcher { model: &model, ..searcher }, ..job }).is_done_by(&every) {
            Ok(true) => allowed_by.push(name),
            // Not every model can run every test.
            Ok(false) | Err(NoAnswer::Error(_)) => {}
            Err(limit) => return Err(limit),
        }
    }
    Ok(Cause::Model { guarded: !guards.is_empty(), allowed_by })
}

struct Removal<'a> {
    test: &'a Test,
    outcome: &'a Prop,
    searcher: Searcher<'a>,
    guards: &'a [Guard],
}

impl Job for Removal<'_> {
    fn is_done_by(&mut self, removed: &[usize]) -> Result<bool, NoAnswer> {
        let removed: Vec<&Guard> = removed.iter().map(|&index| &self.guards[index]).collect();
        let answer =
            self.searcher.ask(front_end(self.test.arch).without_guards(self.test, &removed), self.outcome)?;
        if answer.states.iter().any(|state| state.satisfies) {
            return Ok(true);
        }
        if is_bounded(&answer)? { Err(NoAnswer::CutShort(Completion::Bounded)) } else { Ok(false) }
    }

    fn go_on(&self) -> Result<(), NoAnswer> {
        self.searcher.go_on()
    }
}
