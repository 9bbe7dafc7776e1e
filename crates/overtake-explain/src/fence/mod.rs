//! The cheapest set of barriers that rules out an outcome.

mod barrier;
mod machine;
mod ml;

use crate::checker::is_bounded;
use crate::hitting::{Job, Search};
use crate::tree::Path;
use crate::{Checker, Halt};
use barrier::Barrier;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Code, Error, Name, Test};
use overtake_semantics::{Model, State};

/// The header lines that describe a test's code, and would be wrong once it has more barriers.
const STALE_HEADERS: [&str; 3] = ["Cycle", "Orig", "Hash"];

/// What the barriers must rule out, besides any type error, bad access or deadlock.
#[derive(Clone, Copy, Debug)]
pub enum Aim<'a> {
    /// The final states that satisfy this.
    Forbid(&'a Prop),
    /// The final states that `sc` does not have.
    Sc,
}

/// A place where a barrier can go.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    /// Its thread.
    pub thread: usize,
    /// The line of the code that `place` names.
    pub line: u32,
    /// Where it is, such as ``after `stw r1,0(r2)` ``.
    pub place: String,
    /// The statement or expression that it is beside.
    path: Path,
    side: Side,
    /// Whether a branch may run before it, without which an `isync` orders nothing.
    follows_branch: bool,
    /// Whether it splits an expression, or lies between a `lwarx` and its `stwcx.`.
    is_awkward: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Before,
    After,
    /// After an expression whose value is used, which must then be kept in a variable.
    Within,
}

/// A barrier in a gap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fence {
    /// Where it goes.
    pub gap: Gap,
    /// Its name.
    pub barrier: Name,
}

/// What to do about a test.
#[derive(Clone, Debug)]
pub enum Advice {
    /// Add these, which may be none.
    Add {
        /// The barriers, by thread and in the order of the code.
        fences: Vec<Fence>,
        /// Whether they were shown to do only for the runs within a bound on loops.
        bounded: bool,
    },
    /// No set of barriers will do. If that is because of a fault, this is it.
    Hopeless(Option<Error>),
}

/// Finds the set with the fewest full barriers that meets `aim`, and of those the lightest.
pub fn advise(test: &Test, aim: Aim<'_>, checker: Checker<'_>) -> Result<Advice, Halt> {
    let gaps = match &test.code {
        Code::Machine(threads) => machine::gaps(threads, test.arch),
        Code::Ml(threads) => ml::gaps(threads),
    };
    let barriers = Barrier::all(test.arch, checker.model);
    let choices: Vec<(&Gap, &Barrier)> = (gaps.iter())
        .flat_map(|gap| barriers.iter().map(move |barrier| (gap, barrier)))
        .filter(|(gap, barrier)| gap.follows_branch || barrier.name != "isync")
        .collect();
    tracing::debug!(gaps = gaps.len(), choices = choices.len(), "placing barriers");
    let mut job = Fencing { test, aim, checker, choices, sc: Vec::new(), bounded: false, fault: None };
    let sc_is_bounded = job.learn_sc()?;
    // Many full barriers make a search slow, so they are tried only if the light ones cannot do.
    let light: Vec<usize> =
        (0..job.choices.len()).filter(|&choice| !job.choices[choice].1.is_full()).collect();
    if job.is_done_by(&[])? || job.is_done_by(&light)? {
        job.choices.retain(|(_, barrier)| !barrier.is_full());
    }
    // Of two sets that weigh the same, the one with fewer awkward gaps wins.
    let cost = |(gap, barrier): &(&Gap, &Barrier)| (barrier.cost() << 16) + u64::from(gap.is_awkward);
    let mut search = Search::new(job.choices.iter().map(cost).collect());
    Ok(match search.next(&mut job)? {
        Some(chosen) => Advice::Add { fences: job.fences(&chosen), bounded: job.bounded || sc_is_bounded },
        None => Advice::Hopeless(job.fault),
    })
}

/// `test` with `fences` in it.
pub fn mend(test: &Test, fences: &[Fence]) -> Test {
    let mut test = test.clone();
    if !fences.is_empty() {
        test.info.retain(|(key, _)| !STALE_HEADERS.contains(&key.as_str()));
    }
    let of =
        |thread: usize| -> Vec<&Fence> { fences.iter().filter(|fence| fence.gap.thread == thread).collect() };
    match &mut test.code {
        Code::Machine(threads) => {
            (0..).zip(threads).for_each(|(thread, code)| machine::insert(code, &of(thread)))
        }
        Code::Ml(threads) => (0..).zip(threads).for_each(|(thread, code)| ml::insert(code, &of(thread))),
    }
    test
}

struct Fencing<'a> {
    test: &'a Test,
    aim: Aim<'a>,
    checker: Checker<'a>,
    choices: Vec<(&'a Gap, &'a Barrier)>,
    /// The final states in `sc`, if they are the aim.
    sc: Vec<State>,
    /// Whether a bound on loops cut the last search that found nothing wrong.
    bounded: bool,
    /// The fault that the last search found.
    fault: Option<Error>,
}

impl Fencing<'_> {
    /// Finds the states of `sc` if they are the aim, and tells whether a bound on loops cut that search.
    fn learn_sc(&mut self) -> Result<bool, Halt> {
        let (Aim::Sc, Some(model)) = (self.aim, Model::builtin("sc")) else { return Ok(false) };
        // To `sc`, the name of a barrier of the user's model would be an unused reference: as idle.
        let answer = Checker { model: &model, ..self.checker }.check(self.test)?;
        let bounded = is_bounded(&answer)?;
        self.sc = answer.states;
        Ok(bounded)
    }

    fn fences(&self, chosen: &[usize]) -> Vec<Fence> {
        let mut chosen: Vec<usize> =
            chosen.iter().copied().filter(|&choice| !self.is_idle(choice, chosen)).collect();
        chosen.sort_unstable();
        let fence =
            |(gap, barrier): (&Gap, &Barrier)| Fence { gap: gap.clone(), barrier: barrier.name.clone() };
        chosen.into_iter().map(|choice| fence(self.choices[choice])).collect()
    }
}

impl Job for Fencing<'_> {
    fn is_done_by(&mut self, chosen: &[usize]) -> Result<bool, Halt> {
        let mended = mend(self.test, &self.fences(chosen));
        let answer = match self.aim {
            Aim::Forbid(goal) => self.checker.ask(mended, goal)?,
            Aim::Sc => self.checker.check(&mended)?,
        };
        tracing::trace!(barriers = chosen.len(), configurations = answer.size.configurations, "tried a set");
        let is_bad = |state: &State| match self.aim {
            Aim::Forbid(_) => state.satisfies,
            Aim::Sc => self.sc.binary_search(state).is_err(),
        };
        let has_bad_state = answer.states.iter().any(is_bad);
        self.fault = answer.fault.clone().filter(|_| !has_bad_state);
        if has_bad_state || self.fault.is_some() {
            return Ok(false);
        }
        self.bounded = is_bounded(&answer)?;
        Ok(true)
    }

    fn is_idle(&self, choice: usize, chosen: &[usize]) -> bool {
        let (gap, barrier) = self.choices[choice];
        let mut others = chosen.iter().map(|&other| self.choices[other]);
        others.any(|(its_gap, other)| std::ptr::eq(gap, its_gap) && other.is_stronger_than(barrier))
    }

    fn go_on(&self) -> Result<(), Halt> {
        self.checker.go_on()
    }
}
