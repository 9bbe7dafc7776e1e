//! The shape of a cycle, which decides its family: how each thread starts and ends.

use crate::cycle::{Cycle, check_length};
use crate::direction::Direction;
use crate::direction::Direction::{Read, Write};
use crate::edge::{Edge, Relation};
use crate::refusal;
use overtake_litmus::Error;
use std::sync::LazyLock;

/// The families with names of their own. Each cycle starts at the thread that the field calls `P0`.
const FAMILIES: [(&str, &str); 26] = [
    ("MP", "PodWW Rfe PodRR Fre"),
    ("S", "PodWW Rfe PodRW Wse"),
    ("SB", "PodWR Fre PodWR Fre"),
    ("R", "PodWW Wse PodWR Fre"),
    ("LB", "PodRW Rfe PodRW Rfe"),
    ("2+2W", "PodWW Wse PodWW Wse"),
    ("WRC", "Rfe PodRW Rfe PodRR Fre"),
    ("WWC", "Rfe PodRW Rfe PodRW Wse"),
    ("RWC", "Rfe PodRR Fre PodWR Fre"),
    ("WRR+2W", "Rfe PodRR Fre PodWW Wse"),
    ("WRW+2W", "Rfe PodRW Wse PodWW Wse"),
    ("WRW+WR", "Rfe PodRW Wse PodWR Fre"),
    ("IRIW", "Rfe PodRR Fre Rfe PodRR Fre"),
    ("IRRWIW", "Rfe PodRR Fre Rfe PodRW Wse"),
    ("IRWIW", "Rfe PodRW Wse Rfe PodRW Wse"),
    ("ISA2", "PodWW Rfe PodRW Rfe PodRR Fre"),
    ("W+RWC", "PodWW Rfe PodRR Fre PodWR Fre"),
    ("3.SB", "PodWR Fre PodWR Fre PodWR Fre"),
    ("3.LB", "PodRW Rfe PodRW Rfe PodRW Rfe"),
    ("3.2W", "PodWW Wse PodWW Wse PodWW Wse"),
    ("Z6.0", "PodWW Rfe PodRW Wse PodWR Fre"),
    ("Z6.1", "PodWW Wse PodWW Rfe PodRW Wse"),
    ("Z6.2", "PodWW Rfe PodRW Rfe PodRW Wse"),
    ("Z6.3", "PodWW Wse PodWW Rfe PodRR Fre"),
    ("Z6.4", "PodWW Wse PodWR Fre PodWR Fre"),
    ("Z6.5", "PodWW Wse PodWW Wse PodWR Fre"),
];

/// The rings of like threads, such as `4.SB`.
const RINGS: [(&str, Thread); 3] = [("SB", Thread::WR), ("LB", Thread::RW), ("2W", Thread::WW)];

static NAMED: LazyLock<Vec<(&str, Shape)>> = LazyLock::new(|| {
    let shape = |cycle: &str| Shape::of(&Cycle::parse(cycle.split(' ')).expect("the table holds cycles"));
    FAMILIES.iter().map(|&(name, cycle)| (name, shape(cycle))).collect()
});

/// The names of the 26 systematic families.
pub fn families() -> impl Iterator<Item = &'static str> {
    FAMILIES.into_iter().map(|(name, _)| name)
}

/// A thread's only access, or its first and its last. A shape with no name starts at its least thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Thread {
    W,
    WW,
    RR,
    RW,
    WR,
    R,
}

impl Thread {
    const ALL: [Thread; 6] = [Thread::W, Thread::WW, Thread::RR, Thread::RW, Thread::WR, Thread::R];

    fn of(edges: &[Edge]) -> Thread {
        match (edges[0].from, edges[1..].last().map(|edge| edge.from)) {
            (Write, None) => Thread::W,
            (Write, Some(Write)) => Thread::WW,
            (Write, Some(Read)) => Thread::WR,
            (Read, None) => Thread::R,
            (Read, Some(Write)) => Thread::RW,
            (Read, Some(Read)) => Thread::RR,
        }
    }

    fn parse(word: &str) -> Option<Thread> {
        Thread::ALL.into_iter().find(|thread| thread.word() == word)
    }

    fn word(self) -> String {
        format!("{self:?}")
    }

    fn ends(self) -> (Direction, Direction) {
        match self {
            Thread::W | Thread::WW => (Write, Write),
            Thread::R | Thread::RR => (Read, Read),
            Thread::WR => (Write, Read),
            Thread::RW => (Read, Write),
        }
    }

    fn has_chain(self) -> bool {
        !matches!(self, Thread::W | Thread::R)
    }
}

/// The threads of a cycle, from `P0` on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shape(Vec<Thread>);

impl Shape {
    /// The shape of a cycle.
    pub fn of(cycle: &Cycle) -> Shape {
        Shape(cycle.threads().map(Thread::of).collect())
    }

    /// The shape of a family: `MP`, a ring such as `4.SB`, or threads such as `W+RR+WW+RR`.
    pub fn parse(family: &str) -> Result<Shape, Error> {
        if let Some((_, shape)) = NAMED.iter().find(|(name, _)| *name == family) {
            return Ok(shape.clone());
        }
        if let Some((size, thread)) = parse_ring(family) {
            check_length(size.saturating_mul(2))?;
            return Ok(Shape(vec![thread; size]));
        }
        let threads: Option<Vec<Thread>> = family.split('+').map(Thread::parse).collect();
        let unknown = || refusal(format!("unknown family `{family}`")).suggesting(family, families());
        let threads = threads.filter(|threads| threads.len() > 1).ok_or_else(unknown)?;
        check_length(threads.len())?;
        Ok(Shape(threads))
    }

    /// Its family's own name, if it has one and starts at the same thread.
    pub fn own_name(&self) -> Option<&'static str> {
        NAMED.iter().find(|(_, shape)| shape == self).map(|&(name, _)| name)
    }

    /// The name of its family.
    pub fn name(&self) -> String {
        if let Some(name) = self.own_name() {
            return name.to_owned();
        }
        match RINGS.iter().find(|(_, like)| self.0.iter().all(|thread| thread == like)) {
            Some((ring, _)) => format!("{}.{ring}", self.0.len()),
            None => self.0.iter().map(|thread| thread.word()).collect::<Vec<_>>().join("+"),
        }
    }

    /// The first and last access of each thread that has more than one.
    pub fn gaps(&self) -> impl Iterator<Item = (Direction, Direction)> {
        self.0.iter().filter(|thread| thread.has_chain()).map(|thread| thread.ends())
    }

    /// The cycle that has these chains of edges in its gaps.
    pub fn fill(&self, chains: impl IntoIterator<Item = Vec<Edge>>) -> Result<Cycle, Error> {
        let mut chains = chains.into_iter();
        let mut edges = Vec::new();
        for (thread, next) in self.0.iter().zip(self.0.iter().cycle().skip(1)) {
            if thread.has_chain() {
                edges.extend(chains.next().into_iter().flatten());
            }
            edges.push(Edge::new(Relation::External, thread.ends().1, next.ends().0).ok_or_else(|| {
                let (thread, next) = (thread.word(), next.word());
                refusal(format!(
                    "impossible cycle: no edge goes from the read of `{thread}` to that of `{next}`"
                ))
            })?);
        }
        Cycle::new(edges)
    }
}

fn parse_ring(family: &str) -> Option<(usize, Thread)> {
    let (size, ring) = family.split_once('.')?;
    let &(_, thread) = RINGS.iter().find(|(name, _)| *name == ring)?;
    Some((size.parse().ok()?, thread))
}
