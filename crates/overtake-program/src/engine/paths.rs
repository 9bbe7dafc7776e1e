//! The search of an engine that works on unfolded paths: it picks the width of the sets, splits the search
//! into partitions, and unfolds more paths when a run needs them.

use super::watch::UntilSettled;
use crate::program::{Program, RunEnd};
use crate::set::{Set, with_width};
use crate::settings::{Settings, Share, Strategy};
use crate::term::Term;
use crate::unfold::{Forest, PathState, Slots, Trail};
use overtake_litmus::Error;
use overtake_search::{Exploration, Limits, Stop, System, explore_split, explore_within_budget};

/// How many partitions a split on first steps aims at, for all cores or for each share.
const PARTS: usize = 32;

/// An engine whose configurations name a path for each thread.
pub trait PathEngine {
    /// Its transition system, for programs whose operations fit sets of type `S`.
    type System<'a, S: Set>: PathSystem<S>
    where
        Self: 'a;

    /// Whether it chooses whole paths before any value is known. If not, a path is unfolded once a run needs it.
    const NEEDS_EVERY_PATH: bool = false;

    /// The transition system of `program`, as far as `forest` has unfolded it.
    fn system<'a, S: Set>(
        &'a self,
        program: &'a Program<'a>,
        forest: &'a Forest<'a>,
        settings: &Settings,
    ) -> Self::System<'a, S>;
}

/// The transition system of a [`PathEngine`]. It must have no cycle.
pub trait PathSystem<S: Set>: System + Sized {
    /// What the rules work out about each operation before the search.
    type Facts: 'static;

    /// The operations of the paths.
    fn slots(&self) -> &Slots<'_, S, Self::Facts>;

    /// The first configuration. Its moves go on `trail`.
    fn start(&self, trail: Trail) -> Self::Config;

    /// Where the threads of a configuration are.
    fn paths(config: &Self::Config) -> &PathState<S>;

    /// The search of `--strategy partitioned`. By default a partition fixes the first steps.
    fn explore_partitions(&self, share: Option<Share>, limits: Limits<'_>) -> Exploration {
        split_on_first_steps(self, share, limits)
    }
}

/// Searches the threads as they are unfolded. If a run leaves those paths, adds to them and starts again.
/// Also returns the paths, as they were for the last search.
pub fn explore<'a, E: PathEngine>(
    engine: &E,
    program: &Program,
    settings: &Settings,
    limits: Limits<'a>,
) -> Result<(Exploration, Forest<'a>), Error> {
    let mut forest = Forest::new(program, settings.share.is_some(), Some(limits))?;
    if E::NEEDS_EVERY_PATH {
        forest.unfold_every_path(program)?;
    }
    if let Some(stop) = limits.expired() {
        return Ok((stopped(Exploration::default(), stop), forest));
    }
    // Shares that each grew their own forest would split differently, so the first takes all.
    let share = settings.share.filter(|_| forest.is_closed());
    if share.is_none() && !Share::has(settings.share, 0) {
        return Ok((Exploration::default(), forest));
    }
    loop {
        program.forget_sightings();
        let found = with_width!(forest.width(program), S => {
            explore_once(&engine.system::<S>(program, &forest, settings), settings.strategy, share, limits)
        });
        let open = open_ends(&found);
        if open.is_empty() || found.stop != Stop::Complete || program.has_enough() {
            return Ok((found, forest));
        }
        let has_grown = forest.extend(program, &open)?;
        if let Some(stop) = limits.expired() {
            return Ok((stopped(found, stop), forest));
        } else if !has_grown {
            // The open ends stay among the outcomes, and make the answer bounded.
            return Ok((found, forest));
        }
        tracing::debug!(
            paths = forest.paths.len(),
            "runs leave the unfolded paths: searching again with more"
        );
    }
}

fn stopped(mut found: Exploration, stop: Stop) -> Exploration {
    found.stop = stop;
    found
}

fn explore_once<S: Set>(
    system: &impl PathSystem<S>,
    strategy: Strategy,
    share: Option<Share>,
    limits: Limits<'_>,
) -> Exploration {
    if strategy == Strategy::Partitioned {
        system.explore_partitions(share, limits)
    } else if share.is_some() {
        split_on_first_steps(system, share, limits)
    } else {
        explore_within_budget(&until_settled(system), &system.start(Trail::default()), limits)
    }
}

/// The system, as the search is to see it.
pub fn until_settled<S: Set, T: PathSystem<S>>(system: &T) -> UntilSettled<'_, T> {
    UntilSettled { system, program: system.slots().program }
}

fn split_on_first_steps<S: Set>(
    system: &impl PathSystem<S>,
    share: Option<Share>,
    limits: Limits<'_>,
) -> Exploration {
    let parts = PARTS * share.map_or(1, |share| share.of.min(1024) as usize);
    explore_split(
        &until_settled(system),
        &system.start(Trail::default()),
        parts,
        |number| Share::has(share, number),
        limits,
    )
}

/// The paths that runs have left, each with the value that they left it by.
fn open_ends(found: &Exploration) -> Vec<(usize, Term)> {
    let ends = found.outcomes().filter_map(|record| match RunEnd::of(record) {
        RunEnd::Open(path, value) => Some((path, value)),
        _ => None,
    });
    let mut ends: Vec<_> = ends.collect();
    ends.sort_unstable();
    ends
}
