//! The execution that a cycle describes: a location and a value for each access.
//!
//! The edges that change location cut the cycle into runs, one for each location. Along a run the
//! writes store 1, 2 and so on, and a read sees the last write before it, or the initial 0.

use crate::cycle::Cycle;
use crate::direction::Direction;
use crate::edge::Edge;
use crate::link::Link;
use crate::mark::{Annotation, Atomic};
use overtake_litmus::Name;

/// A location, by the order in which the cycle reaches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location(pub usize);

impl Location {
    /// `x`, `y`, `z`, `a` and so on. Never `r`, which is for registers.
    pub fn name(self) -> Name {
        const LETTERS: &str = "xyzabcdefghijklmnopqstuvw";
        LETTERS.get(self.0..=self.0).map_or_else(|| format!("x{}", self.0).into(), Name::from)
    }
}

/// A barrier before an access, or a dependency that leads to it.
#[derive(Clone, Copy, Debug)]
pub struct Tie {
    /// Which barrier, or which kind of dependency.
    pub link: Link,
    /// For a dependency, the read at which it starts, by its place in the thread.
    pub from: usize,
}

/// A read or a write.
#[derive(Clone, Debug)]
pub struct Access {
    /// Which of the two it is.
    pub direction: Direction,
    /// Where it goes.
    pub location: Location,
    /// What it writes, or what it must read.
    pub value: i64,
    /// What ties it to the earlier accesses of its thread. Barriers are written in this order, after any branch.
    pub ties: Vec<Tie>,
    /// What it orders by itself.
    pub annotation: Option<Annotation>,
    /// For the read of an atomic pair, how that is made. The next access is the write, whose ties can only be `data`.
    pub atomic: Option<Atomic>,
}

impl Access {
    /// An access with nothing to order it.
    pub fn plain(direction: Direction, location: Location, value: i64) -> Self {
        Self { direction, location, value, ties: Vec::new(), annotation: None, atomic: None }
    }

    /// The reads on which it has this dependency, by their places in the thread.
    pub(crate) fn sources(&self, dependency: Link) -> impl Iterator<Item = usize> {
        self.ties.iter().filter(move |tie| tie.link == dependency).map(|tie| tie.from)
    }

    pub(crate) fn has(&self, link: Link) -> bool {
        self.ties.iter().any(|tie| tie.link == link)
    }

    pub(crate) fn is_dependent(&self) -> bool {
        self.ties.iter().any(|tie| tie.link.is_dependency())
    }

    /// The barriers that stand before it.
    pub(crate) fn barriers(&self) -> impl Iterator<Item = Link> {
        self.ties.iter().map(|tie| tie.link).filter(|link| !link.is_dependency())
    }

    /// Puts `link` between it and the access before it, which is at the place `from`.
    fn tie(&mut self, link: Link, from: usize) {
        self.ties.extend(link.parts().map(|link| Tie { link, from }));
    }
}

/// What each thread does, and what must be left in memory.
#[derive(Debug)]
pub struct Scenario {
    /// The accesses of each thread. Of a cycle, its own threads come first, and then the observers.
    pub threads: Vec<Vec<Access>>,
    /// How many locations there are.
    pub locations: usize,
    /// The last value of each location that is written more than once.
    pub finals: Vec<(Location, i64)>,
    /// Whether a register is used again once an access is done with it. If not, the code is easier to edit.
    pub reuses_registers: bool,
}

impl Scenario {
    /// The execution of a cycle. `barrier` keeps the reads of an observer in order.
    pub(crate) fn of(cycle: &Cycle, barrier: Link) -> Scenario {
        let edges = cycle.edges();
        let locations = edges.iter().filter(|edge| edge.changes_location()).count().max(1);
        let accesses = accesses(edges, locations);
        let mut rest = accesses.iter().cloned();
        let mut threads: Vec<Vec<Access>> =
            cycle.threads().map(|thread| rest.by_ref().take(thread.len()).collect()).collect();
        for (thread, edges) in threads.iter_mut().zip(cycle.threads()) {
            for (from, (access, edge)) in thread[1..].iter_mut().zip(edges).enumerate() {
                access.tie(edge.link().unwrap_or(Link::Po), from);
            }
        }
        let mut finals = Vec::new();
        for location in (0..locations).map(Location) {
            let writes =
                |access: &&Access| access.direction == Direction::Write && access.location == location;
            let last = accesses.iter().filter(writes).map(|write| write.value).max().unwrap_or(0);
            if last > 1 {
                finals.push((location, last));
            }
            // The final value puts one write last, and a thread's own order places a write after its
            // earlier access. Only a thread that watches the location can place any other.
            let mut opening_writes = threads.iter().filter_map(|thread| thread.first()).filter(writes);
            if opening_writes.any(|write| 1 < write.value && write.value < last) {
                threads.push(observer(location, last, barrier));
            }
        }
        Scenario { threads, locations, finals, reuses_registers: false }
    }
}

/// The access at which each edge starts.
fn accesses(edges: &[Edge], locations: usize) -> Vec<Access> {
    let mut changes = 0;
    let mut accesses = Vec::new();
    for edge in edges {
        let plain = Access::plain(edge.from, Location(changes % locations), 0);
        accesses.push(Access { annotation: edge.marks[0].annotation(), atomic: edge.atomic(), ..plain });
        changes += usize::from(edge.changes_location());
    }
    // A cycle on one location is cut at an edge of program order, which is the one that it violates.
    let cut = edges.iter().position(|edge| edge.changes_location());
    let cut = cut.or_else(|| edges.iter().rposition(|edge| edge.link().is_some())).unwrap_or(0);
    let (before_cut, after_cut) = accesses.split_at_mut(cut + 1);
    let mut written = vec![0; locations];
    for access in after_cut.iter_mut().chain(before_cut) {
        written[access.location.0] += i64::from(access.direction == Direction::Write);
        access.value = written[access.location.0];
    }
    accesses
}

/// A thread that sees in turn each value of a location before the last.
fn observer(location: Location, last: i64, barrier: Link) -> Vec<Access> {
    let mut reads: Vec<Access> =
        (1..last).map(|value| Access::plain(Direction::Read, location, value)).collect();
    reads.iter_mut().skip(1).enumerate().for_each(|(from, read)| read.tie(barrier, from));
    reads
}
