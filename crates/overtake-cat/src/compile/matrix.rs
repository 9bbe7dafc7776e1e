//! A relation as a square of bits, with one small set for each row.
//!
//! Each operation is told how many events there are. A narrow matrix is a few vector registers, so there the
//! loops run over every row and have no branch, and the compiler turns them into vector instructions.

use overtake_program::set::Set;
use std::ops::{Index, IndexMut};

/// Up to this width, to treat all rows alike is faster than to visit the pairs.
const NARROW: usize = 32;

/// For each event, those that it is related to. The rows and columns past the last event are empty.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<S: Set>(S::Array<S>);

impl<S: Set> Matrix<S> {
    #[inline]
    pub fn empty() -> Self {
        Self(S::array(S::EMPTY))
    }

    /// How many rows a loop must visit.
    #[inline]
    fn rows(events: usize) -> usize {
        if S::WIDTH <= NARROW { S::WIDTH } else { events }
    }

    /// The matrix with `row` for each event of `events`.
    #[inline]
    pub fn from_rows(events: S, mut row: impl FnMut(usize) -> S) -> Self {
        let mut matrix = Self::empty();
        for event in events.iter() {
            matrix[event] = row(event);
        }
        matrix
    }

    #[inline]
    pub fn from_members(members: S) -> Self {
        Self::from_rows(members, S::one)
    }

    #[inline]
    pub fn zip(&self, other: &Self, events: usize, combine: impl Fn(S, S) -> S) -> Self {
        let mut result = Self::empty();
        for event in 0..Self::rows(events) {
            result[event] = combine(self[event], other[event]);
        }
        result
    }

    /// The union of `part` over all rows.
    #[inline]
    fn union_of(events: usize, part: impl Fn(usize) -> S) -> S {
        let mut union = S::EMPTY;
        for event in 0..Self::rows(events) {
            union |= part(event);
        }
        union
    }

    #[inline]
    pub fn equals(&self, other: &Self, events: usize) -> bool {
        Self::union_of(events, |event| (self[event] | other[event]) - (self[event] & other[event])).is_empty()
    }

    /// Becomes `other`, and tells whether that was a change.
    #[inline]
    pub fn replace(&mut self, other: &Self, events: usize) -> bool {
        let is_change = !self.equals(other, events);
        for event in 0..Self::rows(events) {
            self[event] = other[event];
        }
        is_change
    }

    /// The events that something is related to. Of a set, those are its members.
    #[inline]
    pub fn range(&self, events: usize) -> S {
        Self::union_of(events, |event| self[event])
    }

    #[inline]
    pub fn domain(&self, events: usize) -> S {
        Self::union_of(events, |event| if self[event].is_empty() { S::EMPTY } else { S::one(event) })
    }

    #[inline]
    pub fn product(&self, other: &Self, events: usize) -> Self {
        let members = other.range(events);
        self.zip(self, events, |row, _| if row.is_empty() { S::EMPTY } else { members })
    }

    #[inline]
    pub fn inverse(&self, events: usize) -> Self {
        let mut result = Self::empty();
        for from in self.domain(events).iter() {
            for to in self[from].iter() {
                result[to].insert(from);
            }
        }
        result
    }

    #[inline]
    pub fn then(&self, other: &Self, events: usize) -> Self {
        let mut result = Self::empty();
        let middles = self.range(events) & other.domain(events);
        if S::WIDTH <= NARROW {
            for middle in middles.iter() {
                let (reached, onward) = (S::one(middle), other[middle]);
                for event in 0..S::WIDTH {
                    result[event] |= if self[event].meets(reached) { onward } else { S::EMPTY };
                }
            }
        } else {
            for event in 0..events {
                result[event] = (self[event] & middles).gather(|middle| other[middle]);
            }
        }
        result
    }

    /// Warshall's algorithm.
    #[inline]
    pub fn closure(&self, events: usize) -> Self {
        let mut result = *self;
        for middle in (self.range(events) & self.domain(events)).iter() {
            let (reached, onward) = (S::one(middle), result[middle]);
            for event in 0..Self::rows(events) {
                let row = result[event];
                result[event] = row | if row.meets(reached) { onward } else { S::EMPTY };
            }
        }
        result
    }

    #[inline]
    pub fn is_irreflexive(&self, events: usize) -> bool {
        Self::union_of(events, |event| self[event] & S::one(event)).is_empty()
    }

    /// Takes away events that lead to none of the rest. If some are left and none can go, they hold a cycle.
    #[inline]
    pub fn is_acyclic(&self, events: usize) -> bool {
        let mut rest = self.range(events);
        loop {
            let leading_on =
                Self::union_of(
                    events,
                    |event| if self[event].meets(rest) { S::one(event) } else { S::EMPTY },
                );
            if rest.is_within(leading_on) {
                return rest.is_empty();
            }
            rest &= leading_on;
        }
    }
}

impl<S: Set> Index<usize> for Matrix<S> {
    type Output = S;

    #[inline]
    fn index(&self, event: usize) -> &S {
        &self.0[event]
    }
}

impl<S: Set> IndexMut<usize> for Matrix<S> {
    #[inline]
    fn index_mut(&mut self, event: usize) -> &mut S {
        &mut self.0[event]
    }
}
