//! One search of a program, and the one loop that starts a search again.
//!
//! A search starts with little and is hopeful: it has few paths and few retries, it trusts its reductions, and it takes
//! cells to be private and to fit their accesses. What it meets may show that one of these will not do. Its [`Findings`] then say so, its result is
//! thrown away, and the next attempt has that one thing changed. Each change can happen only so often, so this ends.

use super::{Forest, reservations};
use crate::layout::Cuts;
use crate::operation::Op;
use crate::program::{Findings, Program, Restart, RunEnd};
use crate::term::Term;
use overtake_engine::answer::{Answer, State};
use overtake_engine::settings::Settings;
use overtake_litmus::Error;
use overtake_search::{Exploration, Limits, Stop};
use std::borrow::Cow;

/// How many retries a thread may make in the first attempt.
const FIRST_RETRIES: usize = 2;

/// All that an engine is given for one search.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    /// The program.
    pub program: &'a Program<'a>,
    /// Its paths so far.
    pub forest: &'a Forest<'a>,
    /// The options, less the reductions that earlier attempts have ruled out.
    pub settings: &'a Settings,
    /// How many retries a thread may make, for an engine that holds threads back from more.
    pub most_retries: usize,
    /// How its paths were unfolded.
    pub unfolding: Unfolding,
    /// The limits of all the attempts together.
    pub limits: Limits<'a>,
    /// Where it notes what it learns.
    pub findings: &'a Findings,
}

/// How many paths an attempt starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unfolding {
    /// Those that are cheap. It asks for others when a run needs them.
    AsNeeded,
    /// Both ways of every branch, as far as the bound on loops and the room allow.
    EveryPath,
}

impl Attempt<'_> {
    /// Calls `search` until an attempt stands, and gives the result of that. `prepare` makes the program with some cuts,
    /// which at first are `cuts`, and says how to unfold it.
    pub fn until_one_stands<'p, T>(
        prepare: impl Fn(Cuts) -> Result<(Box<Program<'p>>, Unfolding), Error>,
        cuts: Cuts,
        settings: &Settings,
        limits: Limits<'_>,
        mut search: impl FnMut(&Attempt<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (mut program, mut unfolding) = prepare(cuts)?;
        let (is_thorough, mut settings, mut most_retries) =
            (settings.share.is_some(), Cow::Borrowed(settings), FIRST_RETRIES);
        let mut forest = Forest::new(&program, is_thorough, limits)?;
        loop {
            let findings = &Findings::new(&program, &settings);
            let contradicts_the_program = |forest: &Forest| {
                program.watches_loops() && {
                    forest.report(&program, findings);
                    findings.restart(&program).is_some()
                }
            };
            let mut recut = recut_ahead(&program, &forest, findings, &prepare)?;
            let mut is_void = recut.is_some() || contradicts_the_program(&forest);
            if !is_void && unfolding == Unfolding::EveryPath && !forest.is_closed() {
                forest.unfold_every_path(&program)?;
                is_void = contradicts_the_program(&forest);
            }
            forest.stop.inspect(|&stop| _ = findings.note_stop(stop));
            let attempt = Attempt {
                program: &program,
                forest: &forest,
                settings: &settings,
                most_retries,
                unfolding,
                limits,
                findings,
            };
            let result = (!is_void).then(|| search(&attempt));
            let restart = findings.restart(&program);
            if result.is_some() {
                recut = match recut_with(
                    &program,
                    &forest,
                    findings,
                    findings.has_fault().unwrap_or(true),
                    &prepare,
                ) {
                    // Only a whole search that stands has shown that the model allows the accesses which it met.
                    Err(_) if findings.has_fault().is_none() || restart.is_some() => None,
                    recut => recut?,
                };
                // The other shares may not have met those accesses, and so cannot split the search as this one would.
                if recut.is_some() && settings.share.is_some() {
                    settings.to_mut().share = None;
                }
            }
            if let Some(finer) = recut {
                (program, unfolding) = finer;
                drop(forest);
                forest = Forest::new(&program, is_thorough, limits)?;
                continue;
            }
            match restart {
                None => return result.expect("an attempt is passed over only if it is void"),
                Some(Restart::Assume(assumptions)) => {
                    *program = program.assuming(assumptions);
                    // The old paths go first, or both would count against the memory.
                    drop(forest);
                    forest = Forest::new(&program, is_thorough, limits)?;
                }
                Some(Restart::Without(reduction)) => settings.to_mut().without.push(reduction),
                Some(Restart::EveryPath) => unfolding = Unfolding::EveryPath,
                Some(Restart::MoreRetries) => most_retries += 1,
                Some(Restart::Unfold(ends)) => _ = forest.extend(&program, &ends)?,
            }
            tracing::debug!(paths = forest.paths.len(), most_retries, without = ?settings.without, "searching again");
        }
    }

    /// Looks at the limits, for work that may be long. Once this has failed it always does, and the answer says why.
    pub fn go_on(&self) -> Result<(), Stop> {
        match self.findings.stop() {
            Stop::Complete => self.limits.expired().map_or(Ok(()), |stop| Err(self.findings.note_stop(stop))),
            stop => Err(stop),
        }
    }

    /// Lets a search that keeps its failed passes stop once it has every conceivable state. To survey the code costs more
    /// than most searches do, but such a one is likely to be vast.
    pub fn saturate_if_worthwhile(&self) {
        let uses = self.settings.reductions();
        if uses.saturation && uses.passes && !uses.retries && self.program.watches_loops() {
            self.findings.stop_once_saturated(self.program);
        }
    }

    /// Whether it has every path. If not, the search is made again with them.
    pub fn require_every_path(&self) -> bool {
        let has_all = self.unfolding == Unfolding::EveryPath || self.forest.is_closed();
        if !has_all {
            self.findings.ask_for_every_path();
        }
        has_all
    }

    /// Has the search made again with the paths by which these runs leave the forest, if there is room for more.
    pub fn ask_for_paths<'r>(&self, records: impl Iterator<Item = &'r [u32]>) {
        let open = |record| {
            if let RunEnd::Open(path, value) = RunEnd::of(record) { Some((path, value)) } else { None }
        };
        let mut ends: Vec<_> = records.filter_map(open).collect();
        if !ends.is_empty() && self.forest.has_room() {
            ends.sort_unstable();
            self.findings.ask_for_paths(ends);
        }
    }

    /// See [`Program::target`].
    #[inline]
    pub fn target(&self, op: &Op, address: Term) -> Result<usize, Term> {
        self.program.target(op, address, self.findings)
    }

    /// The final state of a run that ends with `record`, if it has one and that passes the filter.
    pub fn state(&self, record: &[u32]) -> Option<State> {
        let RunEnd::State(terms) = RunEnd::of(record) else { return None };
        self.program.view.state(self.program, &self.findings.accesses, terms)
    }

    /// Whether it has such a state, and that satisfies the proposition.
    pub fn reaches_its_goal(&self, record: &[u32]) -> bool {
        self.state(record).is_some_and(|state| state.satisfies)
    }

    /// What the search says of the test.
    pub fn answer(&self, found: &Exploration) -> Result<Answer, Error> {
        let mut answer = self.program.answer(found, self.findings, self.limits, self.doubtful_cut())?;
        answer.warnings.extend(self.doubtful_waits());
        answer.warnings.extend(reservations::warnings(self.program, self.forest));
        Ok(answer)
    }
}

/// The program with finer cuts, if the accesses whose addresses are sure need those. That spares a search.
fn recut_ahead<T>(
    program: &Program,
    forest: &Forest,
    findings: &Findings,
    prepare: &impl Fn(Cuts) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    if !program.is_likely_to_need_cuts() {
        return Ok(None);
    }
    program.note_sure_accesses(forest.leaves().flat_map(|path| &path.ops), findings);
    // An access at no cell may be on a path that no run takes. It must not get the test refused, unless it is a part: an
    // engine that cannot run those must never meet one.
    recut_with(program, forest, findings, true, prepare).or_else(|error| {
        if program.has_parts() { Err(error) } else { recut_with(program, forest, findings, false, prepare) }
    })
}

fn recut_with<T>(
    program: &Program,
    forest: &Forest,
    findings: &Findings,
    counts_strays: bool,
    prepare: &impl Fn(Cuts) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let ops = forest.leaves().flat_map(|path| &path.ops);
    program.finer_cuts(ops, findings, counts_strays).map(prepare).transpose()
}
