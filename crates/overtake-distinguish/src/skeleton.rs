//! The reads and writes of a test, with nothing between them.

use crate::graph::{Accesses, Graph};
use overtake_generate::{Atomic, Direction};
use overtake_program::set::Set;
use smallvec::SmallVec;
use std::cmp::Reverse;

/// The most accesses of a test that can be searched for.
pub const MOST_ACCESSES: usize = 8;

/// For each access of one skeleton, its number in another.
pub(crate) type Picks = SmallVec<[usize; MOST_ACCESSES]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Step {
    pub thread: u8,
    pub direction: Direction,
    pub location: u8,
    /// For both halves of an atomic pair, how that is made. The write comes right after the read.
    pub atomic: Option<Atomic>,
}

/// The accesses, thread by thread. Locations are numbered in the order in which they first come.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Skeleton(pub SmallVec<[Step; MOST_ACCESSES]>);

impl Skeleton {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn accesses(&self) -> Accesses {
        Accesses::below(self.len())
    }

    fn those(&self, is_wanted: impl Fn(Step) -> bool) -> Accesses {
        self.accesses().keep(|access| is_wanted(self.0[access]))
    }

    pub fn reads(&self) -> Accesses {
        self.those(|step| step.direction == Direction::Read)
    }

    /// The reads of the atomic pairs.
    pub fn pairs(&self) -> Accesses {
        self.those(|step| step.direction == Direction::Read && step.atomic.is_some())
    }

    pub fn thread_count(&self) -> usize {
        self.0.last().map_or(0, |step| usize::from(step.thread) + 1)
    }

    pub fn location_count(&self) -> usize {
        self.0.iter().map(|step| usize::from(step.location) + 1).max().unwrap_or(0)
    }

    /// The accesses of each thread.
    pub fn threads(&self) -> impl Iterator<Item = Accesses> {
        (0..self.thread_count()).map(|thread| self.those(|step| usize::from(step.thread) == thread))
    }

    /// The writes to each location.
    pub fn writes_by_location(&self) -> impl Iterator<Item = Accesses> {
        (0..self.location_count()).map(|location| self.writes_to(location as u8))
    }

    pub fn writes_to(&self, location: u8) -> Accesses {
        self.those(|step| step.direction == Direction::Write && step.location == location)
    }

    /// The accesses of its thread that come before an access.
    pub fn before(&self, access: usize) -> Accesses {
        self.those(|step| step.thread == self.0[access].thread) & Accesses::below(access)
    }

    /// The access itself, unless it is the write of an atomic pair: then the read.
    pub fn leader(&self, access: usize) -> usize {
        let step = self.0[access];
        access - usize::from(step.atomic.is_some() && step.direction == Direction::Write)
    }

    /// Program order, in a graph that has one node for an atomic pair.
    pub fn program_order(&self) -> Graph {
        let mut graph = Graph::new(self.accesses().keep(|access| self.leader(access) == access));
        for later in (1..self.len()).filter(|&later| self.0[later - 1].thread == self.0[later].thread) {
            self.add_edge(&mut graph, later - 1, later);
        }
        graph
    }

    /// Adds an edge to such a graph. From the read of a pair to its write, it goes without saying.
    pub fn add_edge(&self, graph: &mut Graph, from: usize, to: usize) {
        if self.leader(from) != self.leader(to) || to < from {
            graph.add(self.leader(from), self.leader(to));
        }
    }

    /// Whether `po`, `rf`, `co` and `fr` might lead from each access to each.
    pub fn may_be_connected(&self) -> bool {
        let mut graph = self.program_order();
        for (access, step) in self.0.iter().enumerate() {
            for write in (self.writes_to(step.location) - Accesses::one(access)).iter() {
                self.add_edge(&mut graph, access, write);
                self.add_edge(&mut graph, write, access);
            }
        }
        graph.is_strongly_connected()
    }

    /// The skeleton of some accesses, in that order. Only the pairs whose reads are in `pairs` stay atomic.
    pub fn select(&self, picks: &[usize], pairs: Accesses) -> Skeleton {
        let (mut threads, mut locations) = (Renumbering::default(), Renumbering::default());
        let renumber = |&access: &usize| {
            let step = self.0[access];
            Step {
                thread: threads.number_of(step.thread),
                location: locations.number_of(step.location),
                atomic: step.atomic.filter(|_| pairs.has(self.leader(access))),
                ..step
            }
        };
        Skeleton(picks.iter().map(renumber).collect())
    }

    /// The one that stands for all skeletons that differ from this only in the order of their threads: the least of
    /// those that have longer threads first. Also gives where each of its accesses is in this one.
    pub fn canonical(&self) -> (Skeleton, Picks) {
        let mut least = None;
        self.try_orders(self.threads().collect(), &Picks::new(), &mut least);
        least.unwrap_or_default()
    }

    fn try_orders(
        &self,
        rest: SmallVec<[Accesses; MOST_ACCESSES]>,
        picks: &Picks,
        least: &mut Option<(Skeleton, Picks)>,
    ) {
        let Some(longest) = rest.iter().map(|thread| thread.len()).max() else {
            let ordered = self.select(picks, self.accesses());
            if least.as_ref().is_none_or(|least| ordered < least.0) {
                *least = Some((ordered, picks.clone()));
            }
            return;
        };
        for &next in rest.iter().filter(|thread| thread.len() == longest) {
            let longer = picks.iter().copied().chain(next.iter()).collect();
            self.try_orders(rest.iter().copied().filter(|&other| other != next).collect(), &longer, least);
        }
    }
}

/// Gives numbers from 0, in the order in which they are first asked for.
#[derive(Default)]
struct Renumbering {
    numbers: [Option<u8>; MOST_ACCESSES],
    given: u8,
}

impl Renumbering {
    fn number_of(&mut self, old: u8) -> u8 {
        *self.numbers[usize::from(old)].get_or_insert_with(|| {
            self.given += 1;
            self.given - 1
        })
    }
}

/// Which skeletons to list.
pub(crate) struct Listing<'a> {
    pub accesses: usize,
    pub atomics: &'a [Atomic],
    /// Whether one order of the threads stands for all.
    pub is_symmetric: bool,
    /// Whether to leave out those in which some access can be on no cycle with the others.
    pub is_connected: bool,
}

impl Listing<'_> {
    /// The skeletons: first by how many atomic pairs they have, and then by how many threads. Of those that are left,
    /// the ones with more reads come first, since a test that needs no final value is easier to read.
    pub fn skeletons(&self) -> Vec<Skeleton> {
        let mut found = Vec::new();
        self.extend(&mut Skeleton::default(), &mut found);
        found.sort_by_cached_key(|skeleton| {
            (skeleton.pairs().len(), skeleton.thread_count(), Reverse(skeleton.reads().len()))
        });
        found
    }

    fn extend(&self, start: &mut Skeleton, found: &mut Vec<Skeleton>) {
        let (length, threads) = (start.len(), start.thread_count());
        let size_of =
            |thread: usize| start.0.iter().filter(|step| usize::from(step.thread) == thread).count();
        let has_longer_last = threads > 1 && size_of(threads - 1) > size_of(threads - 2);
        if length > self.accesses || self.is_symmetric && has_longer_last {
            return;
        }
        if length == self.accesses {
            let is_wanted = (!self.is_connected || start.may_be_connected())
                && (!self.is_symmetric || start.canonical().0 == *start);
            return found.extend(is_wanted.then(|| start.clone()));
        }
        // The next access is in the last thread or in a new one, and goes to a known location or to a new one.
        for thread in threads.saturating_sub(1) as u8..=threads as u8 {
            for location in 0..=start.location_count() as u8 {
                let plain = Direction::BOTH.map(|direction| (direction, None));
                let pairs = self.atomics.iter().map(|&kind| (Direction::Read, Some(kind)));
                for (direction, atomic) in plain.into_iter().chain(pairs) {
                    let step = Step { thread, direction, location, atomic };
                    start.0.push(step);
                    start.0.extend(atomic.map(|_| Step { direction: Direction::Write, ..step }));
                    self.extend(start, found);
                    start.0.truncate(length);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn one_order_of_the_threads_stands_for_each_skeleton() {
        for accesses in 1..=5 {
            let atomics = &[Atomic::Swap];
            let list =
                |is_symmetric| Listing { accesses, atomics, is_symmetric, is_connected: false }.skeletons();
            let classes: BTreeSet<Skeleton> = list(false).iter().map(|any| any.canonical().0).collect();
            let mut listed = list(true);
            listed.sort();
            assert!(listed.iter().eq(&classes));
        }
    }

    #[test]
    fn without_symmetry_every_skeleton_is_listed() {
        // Ways to cut four accesses into threads, to give them directions, and to group them by location.
        let all = Listing { accesses: 4, atomics: &[], is_symmetric: false, is_connected: false }.skeletons();
        assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), 8 * 16 * 15);
    }
}
