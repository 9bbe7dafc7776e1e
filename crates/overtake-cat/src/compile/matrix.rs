//! A relation as a square of bits, with one small set for each row.
//!
//! The search keeps its choices in these at every width. The machine computes with them only while they are narrow:
//! then a matrix is a few vector registers, the loops run over every row and have no branch, and the compiler turns
//! them into vector instructions.

use super::code::Opcode;
use super::square::Square;
use crate::relation::Transform;
use crate::syntax::tree::{Binary, Property};
use overtake_program::set::Set;
use std::ops::{Index, IndexMut};

/// For each event, those that it is related to. The rows and columns past the last event are empty.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<S: Set>(S::Array<S>);

impl<S: Set> Matrix<S> {
    #[inline]
    pub fn empty() -> Self {
        Self(S::array(S::EMPTY))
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

    /// The inverse of a relation on this many events.
    #[inline]
    pub fn inverse(&self, events: usize) -> Self {
        let mut result = Self::empty();
        for from in 0..events {
            self[from].iter().for_each(|to| result[to].insert(from));
        }
        result
    }

    #[inline]
    fn zip(&self, other: &Self, combine: impl Fn(S, S) -> S) -> Self {
        let mut result = Self::empty();
        for event in 0..S::WIDTH {
            result[event] = combine(self[event], other[event]);
        }
        result
    }

    /// The union of `part` over all rows.
    #[inline]
    fn union_of(part: impl Fn(usize) -> S) -> S {
        let mut union = S::EMPTY;
        for event in 0..S::WIDTH {
            union |= part(event);
        }
        union
    }

    /// The events that something is related to. Of a set, those are its members.
    #[inline]
    fn range(&self) -> S {
        Self::union_of(|event| self[event])
    }

    /// The events that are related to one of `targets`.
    #[inline]
    fn leading_to(&self, targets: S) -> S {
        Self::union_of(|event| if self[event].meets(targets) { S::one(event) } else { S::EMPTY })
    }

    #[inline]
    fn domain(&self) -> S {
        self.leading_to(S::below(S::WIDTH))
    }

    #[inline]
    fn transposed(&self) -> Self {
        Self::from_rows(self.range(), |to| self.leading_to(S::one(to)))
    }

    /// Adds `onward` to each row of `self` whose row in `first` has `middle`.
    #[inline]
    fn add_through(&mut self, first: Self, middle: usize, onward: S) {
        let reached = S::one(middle);
        for event in 0..S::WIDTH {
            self[event] |= if first[event].meets(reached) { onward } else { S::EMPTY };
        }
    }

    #[inline]
    fn then(&self, other: &Self) -> Self {
        let mut result = Self::empty();
        for middle in (self.range() & other.domain()).iter() {
            result.add_through(*self, middle, other[middle]);
        }
        result
    }

    /// Warshall's algorithm.
    #[inline]
    fn closure(&self) -> Self {
        let mut result = *self;
        for middle in (self.range() & self.domain()).iter() {
            result.add_through(result, middle, result[middle]);
        }
        result
    }

    /// Takes away events that lead to none of the rest. If some are left and none can go, they hold a cycle.
    #[inline]
    fn is_acyclic(&self) -> bool {
        let mut rest = self.range();
        loop {
            let leading_on = self.leading_to(rest);
            if rest.is_within(leading_on) {
                return rest.is_empty();
            }
            rest &= leading_on;
        }
    }
}

impl<S: Set> Square for Matrix<S> {
    type Row = S;

    #[inline]
    fn fill(&mut self, events: usize, row: impl Fn(usize) -> S) {
        for event in 0..S::WIDTH {
            self[event] = if event < events { row(event) } else { S::EMPTY };
        }
    }

    #[inline(always)]
    fn compute(&mut self, opcode: Opcode, left: &Self, right: &Self) {
        *self = match opcode {
            Opcode::Copy => *left,
            Opcode::Transform(Transform::Closure) => left.closure(),
            Opcode::Transform(Transform::Inverse) => left.transposed(),
            Opcode::Transform(Transform::Domain) => Self::from_members(left.domain()),
            Opcode::Transform(Transform::Range) => Self::from_members(left.range()),
            Opcode::Combine(Binary::Union) => left.zip(right, |one, other| one | other),
            Opcode::Combine(Binary::Intersection) => left.zip(right, |one, other| one & other),
            Opcode::Combine(Binary::Difference) => left.zip(right, |one, other| one - other),
            Opcode::Combine(Binary::Sequence) => left.then(right),
            Opcode::Combine(Binary::Product) => {
                let members = right.range();
                left.zip(left, |row, _| if row.is_empty() { S::EMPTY } else { members })
            }
            Opcode::Uncontradicted => {
                let earlier = right.transposed();
                Self::from_rows(left.domain(), |event| left[event] - earlier[event] - S::one(event))
            }
        }
    }

    #[inline]
    fn row(&self, event: usize) -> S {
        self[event]
    }

    #[inline]
    fn has(&self, property: Property) -> bool {
        match property {
            Property::Acyclic => self.is_acyclic(),
            Property::Irreflexive => Self::union_of(|event| self[event] & S::one(event)).is_empty(),
            Property::Empty => self.range().is_empty(),
        }
    }
}

impl<S: Set> Default for Matrix<S> {
    fn default() -> Self {
        Self::empty()
    }
}

impl<S: Set> PartialEq for Matrix<S> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Self::union_of(|event| (self[event] | other[event]) - (self[event] & other[event])).is_empty()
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
