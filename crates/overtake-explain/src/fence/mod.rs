//! The cheapest set of barriers that rules out an outcome.

mod accesses;
mod alternatives;
mod caveats;
mod cycles;
mod machine;
mod ml;
mod search;
mod trial;

use crate::tree::Path;
use crate::{NoAnswer, Searcher};
use overtake_litmus::condition::Prop;
use overtake_litmus::machine::Instruction;
use overtake_litmus::{Code, Error, Name, Test};
use overtake_program::language::{self, FenceOption};
use overtake_program::operation::Annotations;

/// The header lines that describe a test's code, and would be wrong once it has more barriers.
const STALE_HEADERS: [&str; 3] = ["Cycle", "Orig", "Hash"];

/// What the barriers must rule out, besides any type error, bad access or deadlock.
#[derive(Clone, Copy, Debug)]
pub enum Requirement<'a> {
    /// The final states that satisfy this.
    Forbid(&'a Prop),
    /// The final states that `sc` does not have.
    Sc,
    /// The runs that hang.
    NoHang,
}

/// A place where a barrier can go, or an access that can be made to acquire or release.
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
    /// Whether a read of machine code comes before it, which a barrier here should keep there.
    follows_read: bool,
    /// Whether each pass of a loop runs it.
    is_in_loop: bool,
    /// Whether it splits an expression, or lies between a `lwarx` and its `stwcx.`.
    is_awkward: bool,
    /// Whether its thread runs down its lines, with one statement on each, so that lines tell what it is between.
    runs_by_line: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Before,
    After,
    /// After an expression whose value is used, which must then be kept in a variable.
    Within,
    /// In place of an access, which already has this order.
    Instead(Annotations),
}

/// A barrier in a gap, or a stronger access in place of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fence {
    /// Where it goes.
    pub gap: Gap,
    /// Its name. That of an access is `acquire`, `release` or `acquire-release`.
    pub barrier: Name,
    /// The stronger access, if it is one.
    pub access: Option<Instruction>,
}

/// Something that is enough for the outcome that was asked about, and would not be for another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Caveat {
    /// With the barriers, the test still has this final state, which `sc` does not.
    OtherState(String),
    /// These lighter barriers would do in place of those in their gaps, but let earlier reads pass.
    Lighter(Vec<Fence>),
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
        /// Whether some run still hangs with them.
        hangs: bool,
        /// What holds only because of the test's condition.
        caveats: Vec<Caveat>,
    },
    /// No set of barriers will do. If that is because of a fault, this is it.
    Hopeless(Option<Error>),
}

/// Finds the set with the fewest full barriers that meets `requirement`, and of those the lightest.
pub fn advise(test: &Test, requirement: Requirement<'_>, searcher: Searcher<'_>) -> Result<Advice, NoAnswer> {
    let gaps = match &test.code {
        Code::Machine(threads) => {
            let roles = language::roles(test)?;
            let gaps = |(thread, code): (usize, &Vec<_>)| {
                let mut gaps = accesses::gaps(thread, code, &roles[thread], test.arch);
                gaps.extend(machine::gaps(thread, code, &roles[thread], test.arch));
                gaps.sort_by_key(|gap| gap.path[0]);
                gaps
            };
            threads.iter().enumerate().flat_map(gaps).collect()
        }
        Code::Ml(threads) => ml::gaps(threads),
    };
    let barriers = language::fence_options(test.arch, searcher.model.conventions());
    let choices: Vec<search::Choice> = (0..gaps.len())
        .flat_map(|gap| barriers.iter().map(move |barrier| (gap, barrier)))
        .filter(|&(gap, barrier)| fits(test, &gaps[gap], barrier))
        .filter(|&(gap, barrier)| gaps[gap].follows_branch || !barrier.needs_branch)
        // The reads of a critical section may happen to be held in it by what they feed. Nobody should rely on that.
        .filter(|&(gap, barrier)| !(gaps[gap].follows_read && barrier.lets_reads_pass))
        .collect();
    tracing::debug!(gaps = gaps.len(), choices = choices.len(), "placing barriers");
    let mut advice = search::cheapest(test, requirement, searcher, &gaps, choices)?;
    if let Advice::Add { fences, bounded: false, caveats, .. } = &mut advice {
        *caveats = caveats::of(test, requirement, fences, &barriers, searcher);
    }
    Ok(advice)
}

/// Whether a barrier is in a gap between statements, or an order is one that its access lacks and can have.
fn fits(test: &Test, gap: &Gap, option: &FenceOption) -> bool {
    match option.annotation {
        None => !matches!(gap.side, Side::Instead(_)),
        Some(order) => accesses::stronger(test, gap, order).is_some(),
    }
}

/// The fences for some choices, which are in the order of the code. An acquire and a release of one access are one.
fn fences_of(test: &Test, gaps: &[Gap], choices: &[search::Choice<'_>]) -> Vec<Fence> {
    let fence = |group: &[search::Choice<'_>]| {
        let (gap, option) = (&gaps[group[0].0], group[0].1);
        let order = group.iter().filter_map(|(_, option)| option.annotation).reduce(Annotations::with);
        let stronger = order.and_then(|order| accesses::stronger(test, gap, order));
        stronger.unwrap_or_else(|| Fence { gap: gap.clone(), barrier: option.name.clone(), access: None })
    };
    choices.chunk_by(|one, next| one.0 == next.0 && one.1.annotation.is_some()).map(fence).collect()
}

/// The text of `test` with `fences` in it, and a comment at each.
pub(crate) fn marked(test: &Test, fences: &[Fence]) -> String {
    if let Code::Ml(_) = test.code {
        let mark =
            |fence: &Fence| Fence { barrier: format!("{} (* new *)", fence.barrier).into(), ..fence.clone() };
        return mend(test, &fences.iter().map(mark).collect::<Vec<_>>()).to_string();
    }
    mend(test, fences).with_remarks(&|thread, index| machine::remark(fences, thread, index)).to_string()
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
