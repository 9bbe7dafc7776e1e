//! The execution that a cycle describes: a location and a value for each access.
//!
//! The edges that change location cut the cycle into runs, one for each location. Along a run the
//! writes store 1, 2 and so on, and a read sees the last write before it, or the initial 0.

use crate::cycle::Cycle;
use crate::direction::Direction;
use crate::edge::Edge;
use crate::link::Link;
use overtake_litmus::Name;

/// A location, by the order in which the cycle reaches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location(pub usize);

impl Location {
    /// `x`, `y`, `z`, `a` and so on. Never `r`, which is for registers.
    pub fn name(self) -> Name {
        const LETTERS: &str = "xyzabcdefghijklmnopqstuvw";
        LETTERS.get(self.0..=self.0).map_or_else(|| format!("x{}", self.0).into(), Name::from)
    }
}

/// A read or a write.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub direction: Direction,
    pub location: Location,
    /// What it writes, or what it must read.
    pub value: i64,
    /// What stands between it and the access before it in its thread.
    pub link: Link,
}

/// What each thread does, and what must be left in memory.
#[derive(Debug)]
pub(crate) struct Scenario {
    /// The threads of the cycle, then the observers.
    pub threads: Vec<Vec<Access>>,
    /// How many locations there are.
    pub locations: usize,
    /// The last value of each location that is written more than once.
    pub finals: Vec<(Location, i64)>,
}

impl Scenario {
    /// The execution of a cycle. `barrier` keeps the reads of an observer in order.
    pub fn of(cycle: &Cycle, barrier: Link) -> Scenario {
        let edges = cycle.edges();
        let locations = edges.iter().filter(|edge| edge.changes_location()).count().max(1);
        let accesses = accesses(edges, locations);
        let mut rest = accesses.iter().copied();
        let mut threads: Vec<Vec<Access>> =
            cycle.threads().map(|thread| rest.by_ref().take(thread.len()).collect()).collect();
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
        Scenario { threads, locations, finals }
    }
}

/// The access at which each edge starts.
fn accesses(edges: &[Edge], locations: usize) -> Vec<Access> {
    let mut changes = 0;
    let mut accesses = Vec::new();
    for (edge, before) in edges.iter().zip(edges.iter().cycle().skip(edges.len() - 1)) {
        let (location, link) = (Location(changes % locations), before.link().unwrap_or(Link::Po));
        accesses.push(Access { direction: edge.from, location, value: 0, link });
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
    let link = |value| if value == 1 { Link::Po } else { barrier };
    (1..last).map(|value| Access { direction: Direction::Read, location, value, link: link(value) }).collect()
}
