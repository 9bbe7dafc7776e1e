//! Annotations as diy7 spells them: a pair after an edge says what its two accesses are, as in `PodWWPL`.

use crate::direction::Direction;

/// What an access orders by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotation {
    /// An acquire that may still overtake an earlier release.
    WeakAcquire,
    /// Later accesses wait for it.
    Acquire,
    /// It waits for earlier accesses.
    Release,
    /// It is a read that acquires or a write that releases, and all such accesses are in one order.
    Sequential,
}

/// A way to make a read and the write after it one atomic pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atomic {
    /// A read that reserves, and a conditional write. The test's filter keeps the runs in which that succeeds.
    Exclusive,
    /// One instruction that exchanges a register with memory.
    Swap,
}

impl Atomic {
    pub(crate) const BOTH: [Atomic; 2] = [Atomic::Exclusive, Atomic::Swap];

    /// The edge from its read to its write.
    pub(crate) fn edge(self) -> &'static str {
        if self == Atomic::Exclusive { "Rmw" } else { "Amo.Swp" }
    }
}

/// The letters for one access. Each architecture has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mark {
    /// A plain access.
    P,
    Q,
    A,
    L,
    Aq,
    Rl,
    Acq,
    Rel,
    Sc,
}

/// The marks of an edge between plain accesses.
pub(crate) const UNMARKED: [Mark; 2] = [Mark::P; 2];

impl Mark {
    pub const ALL: [Mark; 9] =
        [Mark::P, Mark::Q, Mark::A, Mark::L, Mark::Aq, Mark::Rl, Mark::Acq, Mark::Rel, Mark::Sc];

    pub fn letters(self) -> &'static str {
        ["P", "Q", "A", "L", "Aq", "Rl", "Acq", "Rel", "Sc"][self as usize]
    }

    pub fn annotation(self) -> Option<Annotation> {
        match self {
            Mark::P => None,
            Mark::Q => Some(Annotation::WeakAcquire),
            Mark::A | Mark::Aq | Mark::Acq => Some(Annotation::Acquire),
            Mark::L | Mark::Rl | Mark::Rel => Some(Annotation::Release),
            Mark::Sc => Some(Annotation::Sequential),
        }
    }

    /// Whether such an access can have it: a read acquires, and a write releases.
    pub fn fits(self, direction: Direction) -> bool {
        self.annotation().is_none_or(|own| {
            own == Annotation::Sequential || (own == Annotation::Release) == (direction == Direction::Write)
        })
    }

    /// The marks that `letters` spells, one after the other.
    pub fn parse_all(letters: &str) -> Option<Vec<Mark>> {
        let (mut rest, mut marks) = (letters, Vec::new());
        while !rest.is_empty() {
            // `Aq` must be tried before `A`.
            let mark = Mark::ALL.into_iter().rfind(|mark| rest.starts_with(mark.letters()))?;
            rest = &rest[mark.letters().len()..];
            marks.push(mark);
        }
        Some(marks)
    }
}
