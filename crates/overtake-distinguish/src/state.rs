//! The final states of a skeleton. Each write stores a value of its own, so a state tells which write each read took.

use crate::graph::{Accesses, Graph};
use crate::skeleton::{MOST_ACCESSES, Skeleton};
use overtake_program::set::Set;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// For each read, the write that it takes, unless that is the initial one.
    pub sources: [Option<u8>; MOST_ACCESSES],
    /// The last write to each location that has more than one.
    pub finals: Accesses,
}

/// What `po`, `rf`, `co` and `fr` make of a state. It may leave the order of some writes open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shape {
    /// Every order of the writes gives a cycle, but leaves some access out of it.
    PartlyCyclic,
    /// Every order gives a cycle, and with some order there is a path from each access to each.
    Connected,
    /// Some order gives no cycle, so an interleaving has this state.
    Interleaving,
}

impl State {
    /// Every state that the values allow.
    pub fn all(skeleton: &Skeleton) -> Vec<State> {
        let mut states = vec![State::default()];
        for read in skeleton.reads().iter() {
            let writes = skeleton.writes_to(skeleton.0[read].location);
            let taking = |mut state: State, write: usize| {
                state.sources[read] = Some(write as u8);
                state
            };
            let others =
                states.iter().flat_map(|&state| writes.iter().map(move |write| taking(state, write)));
            states.extend(others.collect::<Vec<_>>());
        }
        for writes in skeleton.writes_by_location().filter(|writes| writes.len() > 1) {
            let ending = |state: State, last| State { finals: state.finals | Accesses::one(last), ..state };
            states =
                states.iter().flat_map(|&state| writes.iter().map(move |last| ending(state, last))).collect();
        }
        states
    }

    pub fn source(&self, read: usize) -> Option<usize> {
        self.sources[read].map(usize::from)
    }

    pub fn shape(&self, skeleton: &Skeleton) -> Shape {
        let mut graph = skeleton.program_order();
        for read in skeleton.reads().iter() {
            self.source(read).inspect(|&write| skeleton.add_edge(&mut graph, write, read));
        }
        self.best_shape(skeleton, graph, skeleton.accesses() - skeleton.reads(), None)
    }

    /// Tries each way to put the `unplaced` writes in order. `previous` is the write that was placed last.
    fn best_shape(
        &self,
        skeleton: &Skeleton,
        graph: Graph,
        unplaced: Accesses,
        previous: Option<usize>,
    ) -> Shape {
        let location_of = |access: usize| skeleton.0[access].location;
        let Some(location) = unplaced.iter().map(location_of).min() else {
            return match (graph.has_cycle(), graph.is_strongly_connected()) {
                (false, _) => Shape::Interleaving,
                (true, true) => Shape::Connected,
                (true, false) => Shape::PartlyCyclic,
            };
        };
        let previous = previous.filter(|&write| location_of(write) == location);
        let readers =
            skeleton.reads().keep(|read| location_of(read) == location && self.source(read) == previous);
        let here = unplaced & skeleton.writes_to(location);
        let shape_with_next = |write: usize| {
            let mut graph = graph;
            // The edges of `co` and of `fr` that lead to it.
            previous
                .into_iter()
                .chain(readers.iter())
                .for_each(|from| skeleton.add_edge(&mut graph, from, write));
            self.best_shape(skeleton, graph, unplaced - Accesses::one(write), Some(write))
        };
        let ready = if here.len() > 1 { here - self.finals } else { here };
        ready.iter().map(shape_with_next).max().unwrap_or(Shape::PartlyCyclic)
    }

    /// What it says of `part`, whose accesses are at `picks`. There is no such state if a read of the part takes a
    /// write outside it, or if it is not known which of its writes to a location is the last.
    pub fn within(&self, part: &Skeleton, picks: &[usize]) -> Option<State> {
        let mut state = State::default();
        for (access, &pick) in picks.iter().enumerate() {
            if let Some(write) = self.source(pick) {
                state.sources[access] = Some(picks.iter().position(|&other| other == write)? as u8);
            }
        }
        for writes in part.writes_by_location().filter(|writes| writes.len() > 1) {
            state.finals.insert(writes.iter().find(|&write| self.finals.has(picks[write]))?);
        }
        Some(state)
    }
}
