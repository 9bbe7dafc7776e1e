//! The search for a witness in an engine that works on unfolded paths.

use super::goal::{Goal, Wanted};
use super::paths::{self, PathEngine, PathSystem};
use crate::capacity::with_width;
use crate::operation::Kind;
use crate::set::Set;
use crate::unfold::{Attempt, Move, PathState, Slots, Trail};
use overtake_engine::Explanation;
use overtake_engine::answer::Completion;
use overtake_engine::execution::OperationId;
use overtake_engine::settings::Reduction;
use overtake_engine::witness::Run;
use overtake_litmus::{Error, Position};
use overtake_search::{Exploration, Found, Limits, Stop, cheapest};
use std::collections::BTreeMap;

/// The memory for a search for the cheapest run. Past it, any run does.
const ROOM_FOR_THE_BEST: usize = 48 << 20;

/// A run as an engine made it.
pub struct Plan {
    /// Its moves, oldest first.
    pub moves: Vec<Move>,
    /// By slot, each operation that a witness shows, with its thread as the engines number it.
    pub operations: BTreeMap<usize, (OperationId, Kind)>,
    /// The number of each thread's path. Two paths may have the same operations, and go different ways.
    pub paths: Vec<usize>,
}

impl Plan {
    /// The run that has led to `paths`, which must have kept its trail.
    pub fn of<S: Set, F>(slots: &Slots<'_, S, F>, paths: &PathState<S>) -> Self {
        let describe = |slot| {
            let (thread, index) = slots.shown_as(paths, slot);
            (slot, (OperationId { thread: thread as u32, index }, slots.slot(paths, slot).op.kind))
        };
        let (moves, operations) = (paths.trail.moves(), slots.shown(paths).iter().map(describe).collect());
        Self {
            moves,
            operations,
            paths: (0..slots.threads).map(|thread| paths.path_number(thread)).collect(),
        }
    }

    /// The same run, with a move for each operation that has none, such as a barrier. It comes before the first move of a
    /// later operation of its thread.
    pub fn with_every_operation(&self) -> Self {
        let mut moves = self.moves.clone();
        let performed = |made: &Move| if let Move::Perform(slot, _) = *made { Some(slot) } else { None };
        for (&slot, (operation, _)) in self.operations.iter().rev() {
            if !moves.iter().any(|made| performed(made) == Some(slot)) {
                let is_later = |other| other > slot && self.operations[&other].0.thread == operation.thread;
                let place = moves.iter().position(|made| performed(made).is_some_and(is_later));
                moves.insert(place.unwrap_or(moves.len()), Move::Perform(slot, None));
            }
        }
        Self { moves, operations: self.operations.clone(), paths: self.paths.clone() }
    }
}

impl Attempt<'_> {
    /// What there is to say of a goal that no run of a whole search has reached. If one has, this gives `None`.
    pub fn without_a_run(
        &self,
        found: &Exploration,
        wanted: &Wanted<'_>,
    ) -> Result<Option<Explanation>, Error> {
        if self.findings.restart(self.program).is_some() {
            return Ok(Some(Explanation::Unknown(Completion::Bounded)));
        }
        let status = self.answer(found)?.status;
        let explanation = if status == Completion::Complete {
            Explanation::Unreachable
        } else {
            Explanation::Unknown(status)
        };
        for record in found.outcomes() {
            // A long condition makes each state slow to judge.
            if let Err(stop) = self.go_on() {
                return Ok(Some(Explanation::Unknown(stop.into())));
            } else if wanted.accepts(record) {
                return Ok(None);
            }
        }
        Ok(Some(explanation))
    }
}

/// Finds a run that reaches `goal`. `follow` makes the moves of a plan again, one by one, under the rules
/// that check a witness.
pub fn find_run(
    engine: &impl PathEngine,
    attempt: &Attempt<'_>,
    goal: Goal<'_>,
    follow: impl FnOnce(&Plan) -> Result<Run, String>,
) -> Result<Explanation, Error> {
    // The whole search comes first. It unfolds all the paths, and is the quickest way to learn of no such run.
    let found = paths::explore(engine, attempt);
    let wanted = Wanted::new(attempt, goal, &found);
    if let Some(explanation) = attempt.without_a_run(&found, &wanted)? {
        return Ok(explanation);
    }
    match plan(engine, attempt, &wanted).map(|plan| follow(&plan)) {
        Err(stop) => Ok(Explanation::Unknown(stop.into())),
        Ok(Ok(run)) => Ok(Explanation::Run(run.into())),
        Ok(Err(_)) if attempt.findings.stop() != Stop::Complete => {
            Ok(Explanation::Unknown(attempt.findings.stop().into()))
        }
        Ok(Err(reason)) => {
            let message = format!("internal error: the run that was found breaks the rules: {reason}");
            Err(Error::new(Position::default(), message))
        }
    }
}

fn plan(engine: &impl PathEngine, attempt: &Attempt<'_>, wanted: &Wanted<'_>) -> Result<Plan, Stop> {
    // These reductions may hide the cheapest run.
    let mut settings = attempt.settings.clone();
    settings.without.extend([Reduction::Commute, Reduction::Eager, Reduction::Patience]);
    let unreduced = &Attempt { settings: &settings, ..*attempt };
    // Each way to look says whether it wants the run that strays least from an interleaving. A caller who is in haste
    // does without the first, which has far more to search.
    let ways = [(unreduced, true), (attempt, true), (attempt, false)];
    let mut stop = Stop::Memory;
    for (attempt, wants_the_best) in ways.into_iter().skip(usize::from(settings.first)) {
        let found = with_width!(attempt.forest.width(attempt.program), S => {
            search(&engine.system::<S>(attempt)?, wants_the_best, wanted, attempt.limits)
        });
        match found {
            Found::Run(plan) => return Ok(plan),
            Found::Stopped(reason) => stop = reason,
            Found::Nothing => {}
        }
    }
    Err(stop.max(attempt.findings.stop()))
}

fn search<S: Set, T: PathSystem<S>>(
    system: &T,
    wants_the_best: bool,
    wanted: &Wanted<'_>,
    limits: Limits<'_>,
) -> Found<Plan> {
    let room = if wants_the_best { ROOM_FOR_THE_BEST } else { usize::MAX };
    let cost = |config: &T::Config| if wants_the_best { T::paths(config).trail.cost() } else { 0 };
    match cheapest(system, &system.start(Trail::kept()), cost, |end| wanted.accepts(end), room, limits) {
        Found::Run(config) => Found::Run(Plan::of(system.slots(), T::paths(&config))),
        Found::Stopped(stop) => Found::Stopped(stop),
        Found::Nothing => Found::Nothing,
    }
}
