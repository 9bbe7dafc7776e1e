//! The search of an engine that works on unfolded paths: it picks the width of the sets, splits the search
//! into partitions, and asks for more paths when a run needs them.

use super::scouts::Scouts;
use super::watch::Watched;
use crate::capacity::with_width;
use crate::set::Set;
use crate::unfold::{Attempt, PathState, Slots, Symmetry, Trail};
use overtake_engine::settings::{Share, Strategy};
use overtake_search::{Exploration, Limits, Stop, System, explore_split, explore_within_budget};

/// How many partitions a split on first steps aims at, for all cores or for each share.
const PARTS: usize = 32;

/// An engine whose configurations name a path for each thread.
pub trait PathEngine {
    /// Its transition system, for programs whose operations fit sets of type `S`.
    type System<'a, S: Set>: PathSystem<S>
    where
        Self: 'a;

    /// The transition system of a program, as far as the attempt has unfolded it.
    fn system<'a, S: Set>(&'a self, attempt: &'a Attempt<'a>) -> Result<Self::System<'a, S>, Stop>;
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

    /// The threads of which it searches only one order. Each end of a run then counts for every order.
    fn symmetry(&self) -> Option<&Symmetry>;

    /// The search of `--strategy partitioned`. By default a partition fixes the first steps.
    fn explore_partitions(&self, share: Option<Share>, limits: Limits<'_>) -> Exploration {
        split_on_first_steps(self, share, limits)
    }
}

/// Searches the threads as far as they are unfolded. If a run leaves those paths, the attempt is void.
pub fn explore(engine: &impl PathEngine, attempt: &Attempt<'_>) -> Exploration {
    let Attempt { program, forest, settings, limits, findings, .. } = *attempt;
    // Shares that each grew their own forest would split differently, so the first takes all.
    let share = settings.share.filter(|_| forest.is_closed());
    let search = || {
        with_width!(forest.width(program), S => {
            engine.system::<S>(attempt).map(|system| explore_once(&system, settings.strategy, share, limits))
        })
    };
    let has_a_part = share.is_some() || Share::has(settings.share, 0);
    let mut found = has_a_part.then(search).and_then(Result::ok).unwrap_or_default();
    found.stop = found.stop.max(findings.stop());
    if found.stop == Stop::Complete && !findings.has_enough() && !forest.is_closed() {
        // With no room for more paths, the open ends stay among the outcomes, and make the answer bounded.
        attempt.ask_for_paths(found.outcomes());
    }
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
        let (mut watched, start) = (watched(system), system.start(Trail::default()));
        watched.scouts = Scouts::of(system.slots().attempt, || start.clone());
        explore_within_budget(&watched, &start, limits)
    }
}

/// The system, as the search is to see it.
pub fn watched<S: Set, T: PathSystem<S>>(system: &T) -> Watched<'_, T> {
    let mut watched = Watched::new(system, system.slots().attempt);
    if system.symmetry().is_some_and(Symmetry::has_peers) {
        watched.exchanges = Some(|system, config, record, report| {
            system
                .symmetry()
                .inspect(|peers| peers.report_exchanges(system.slots(), T::paths(config), record, report));
        });
    }
    watched
}

fn split_on_first_steps<S: Set>(
    system: &impl PathSystem<S>,
    share: Option<Share>,
    limits: Limits<'_>,
) -> Exploration {
    let parts = PARTS * share.map_or(1, |share| share.of.min(1024) as usize);
    explore_split(
        &watched(system),
        &system.start(Trail::default()),
        parts,
        |number| Share::has(share, number),
        limits,
    )
}
