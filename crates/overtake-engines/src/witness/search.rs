//! Finds the moves of a run that strays as little as it can from an interleaving.

use super::OperationId;
use crate::operation::Kind;
use crate::ordered::Ordered;
use crate::power::Power;
use crate::program::Program;
use crate::set::{Set, with_width};
use crate::unfold::{Forest, Front, Move, Slots, Trail};
use crate::{Reduction, Settings};
use overtake_search::{Found, Limits, Stop, cheapest};
use std::collections::BTreeMap;

/// The memory for the search with no reduction that would hide the cheapest run. Past it, any run does.
const ROOM_FOR_THE_BEST: usize = 48 << 20;

/// A run as an engine made it.
pub(super) struct Plan {
    pub moves: Vec<Move>,
    /// By slot, each operation that a witness shows, with its thread as the engines number it.
    pub operations: BTreeMap<usize, (OperationId, Kind)>,
}

impl Plan {
    fn of<S: Set, R>(slots: &Slots<'_, S, R>, front: &Front<S>) -> Self {
        let shown = slots
            .shown(front)
            .iter()
            .map(|slot| (slot, (id(slots, front, slot), slots.slot(front, slot).op.kind)));
        Self { moves: front.trail.moves(), operations: shown.collect() }
    }
}

impl<S: Set, R> Slots<'_, S, R> {
    /// The operations that a witness shows, which are all but guards and checks.
    pub(super) fn shown(&self, front: &Front<S>) -> S {
        front.kinds.all.keep(|slot| !matches!(self.slot(front, slot).op.kind, Kind::Guard | Kind::Check))
    }
}

pub(super) fn id<S: Set, R>(slots: &Slots<'_, S, R>, front: &Front<S>, slot: usize) -> OperationId {
    OperationId {
        thread: slots.owner(slot) as u32,
        index: (slots.shown(front) & slots.earlier(slot)).len() as u32,
    }
}

pub(super) fn plan(
    program: &Program,
    forest: &Forest,
    settings: &Settings,
    is_wanted: &dyn Fn(&[u32]) -> bool,
    limits: Limits<'_>,
) -> Result<Plan, Stop> {
    let unreduced = &Settings { without: vec![Reduction::Commute, Reduction::Eager], ..Settings::default() };
    let mut stop = Stop::Memory;
    for (settings, room, weight) in
        [(unreduced, ROOM_FOR_THE_BEST, 1), (settings, ROOM_FOR_THE_BEST, 1), (settings, usize::MAX, 0)]
    {
        macro_rules! search {
            ($engine:expr) => {{
                let engine = $engine;
                let start = engine.start(Trail::kept());
                match cheapest(
                    &engine,
                    &start,
                    |config| weight * config.front.trail.cost(),
                    is_wanted,
                    room,
                    limits,
                ) {
                    Found::Run(config) => return Ok(Plan::of(&engine.slots, &config.front)),
                    Found::Stopped(reason) => stop = reason,
                    Found::Nothing => {}
                }
            }};
        }
        with_width!(forest.width(program), S => match program.model.is_power() {
            true => search!(Power::<S>::new(program, forest, settings)),
            false => search!(Ordered::<S>::new(program, forest, settings)),
        });
    }
    Err(stop)
}
