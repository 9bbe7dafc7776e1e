//! Finds the final states of a test, with the engine that its model and the settings call for.

use crate::literal::{self, Literal, MaximalStores, Shortcuts};
use crate::ordered::Ordered;
use crate::power::Power;
use crate::program::{Outcome, Program, Purpose};
use crate::set::with_width;
use crate::term::Term;
use crate::unfold::{Forest, Trail};
use crate::{Answer, Model, Settings, Share, Strategy};
use overtake_litmus::{Error, Position, Test};
use overtake_search::{Exploration, Limits, Stop, System, explore, explore_split, explore_within_budget};

/// How many partitions a split on first steps aims at, for all cores or for each share.
const PARTS: usize = 32;

/// Finds every final state. An error says why the test cannot be run at all.
pub fn check(test: &Test, model: &Model, settings: &Settings, limits: Limits<'_>) -> Result<Answer, Error> {
    let program = Program::new(test, model, settings, Purpose::Check)?;
    let found = match settings.strategy == Strategy::Literal || model.predicate().is_some() {
        true => explore_literally(&program, settings.share, limits)?,
        false => explore_unfolded(&program, settings, limits)?.0,
    };
    program.answer(&found)
}

pub(crate) fn refuse_power(model: &Model) -> Result<(), Error> {
    match model.is_power() {
        true => {
            Err(Error::new(Position::default(), "the literal rules are the paper's, and cannot run `power`")
                .with_help("choose one of the paper's models, such as `-m relaxed`"))
        }
        false => Ok(()),
    }
}

/// Whether the partition of this number is to be searched.
fn is_in(share: Option<Share>, partition: u64) -> bool {
    share.is_none_or(|share| partition % share.of == share.index)
}

fn explore_literally(
    program: &Program,
    share: Option<Share>,
    limits: Limits<'_>,
) -> Result<Exploration, Error> {
    refuse_power(program.model)?;
    // Limits on the size of a test are the same for every engine.
    Forest::new(program, false, Some(limits))?;
    // A predicate written in Rust may let a wider visibility unblock, which the refinements rule out.
    let refined = program.model.predicate().is_none();
    let mut literal =
        Literal { program, shortcuts: Shortcuts { refined, registers: refined, threads_first: false } };
    literal.shortcuts.threads_first = MaximalStores::of(&literal).is_some();
    Ok(match is_in(share, 0) {
        true => explore(&literal, &literal::Config::start(program), limits),
        false => Exploration::default(),
    })
}

/// Searches the threads as they are unfolded. If a run leaves those paths, adds to them and starts again.
pub(crate) fn explore_unfolded<'a>(
    program: &Program,
    settings: &Settings,
    limits: Limits<'a>,
) -> Result<(Exploration, Forest<'a>), Error> {
    let mut forest = Forest::new(program, settings.share.is_some(), Some(limits))?;
    let stopped = |mut found: Exploration, stop| {
        found.stop = stop;
        found
    };
    if let Some(stop) = limits.expired() {
        return Ok((stopped(Exploration::default(), stop), forest));
    }
    // Shares that each grew their own forest would split differently, so the first takes all.
    let share = settings.share.filter(|_| forest.is_closed());
    if share.is_none() && !is_in(settings.share, 0) {
        return Ok((Exploration::default(), forest));
    }
    let is_partitioned = settings.strategy == Strategy::Partitioned;
    loop {
        let found = with_width!(forest.width(program), S => if program.model.is_power() {
            let power = Power::<S>::new(program, &forest, settings);
            explore_whole_or_split(&power, &power.start(Trail::default()), share, is_partitioned, limits)
        } else {
            let ordered = Ordered::<S>::new(program, &forest, settings);
            match is_partitioned {
                true => ordered.explore_partitions(|number| is_in(share, number), limits),
                false => explore_whole_or_split(&ordered, &ordered.start(Trail::default()), share, false, limits),
            }
        });
        let open = open_ends(&found);
        if open.is_empty() || found.stop != Stop::Complete {
            return Ok((found, forest));
        }
        let has_grown = forest.extend(program, &open)?;
        if let Some(stop) = limits.expired().or((!has_grown).then_some(Stop::Complete)) {
            return Ok((stopped(found, stop), forest));
        }
        tracing::debug!(
            paths = forest.paths.len(),
            "runs leave the unfolded paths: searching again with more"
        );
    }
}

fn explore_whole_or_split<T: System>(
    system: &T,
    start: &T::Config,
    share: Option<Share>,
    is_partitioned: bool,
    limits: Limits<'_>,
) -> Exploration {
    if share.is_none() && !is_partitioned {
        return explore_within_budget(system, start, limits);
    }
    let parts = PARTS * share.map_or(1, |share| share.of.min(1024) as usize);
    explore_split(system, start, parts, |number| is_in(share, number), limits)
}

fn open_ends(found: &Exploration) -> Vec<(usize, Term)> {
    let ends = found.outcomes().filter_map(|record| match Outcome::of(record) {
        Outcome::Open(path, value) => Some((path, value)),
        _ => None,
    });
    let mut ends: Vec<_> = ends.collect();
    ends.sort_unstable();
    ends
}
