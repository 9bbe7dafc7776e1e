//! A relation on many events, as a list of rows that ends with the last one that is not empty.
//!
//! Reads and writes of registers are numbered after all other events, and what the search chooses does not relate
//! them. So most of the relations that change have few rows, however many events there are.

use super::code::Opcode;
use super::square::Square;
use crate::relation::Transform;
use crate::syntax::tree::{Binary, Property};
use overtake_program::set::Set;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Rows<S>(Vec<S>);

impl<S: Set> Rows<S> {
    /// Takes the place of all its rows.
    #[inline]
    fn set(&mut self, rows: impl Iterator<Item = S>) {
        self.0.clear();
        self.0.extend(rows);
    }

    fn trim(&mut self) {
        self.0.truncate(self.0.iter().rposition(|row| !row.is_empty()).map_or(0, |last| last + 1));
    }

    fn range(&self) -> S {
        self.0.iter().fold(S::EMPTY, |all, &row| all | row)
    }

    fn domain(&self) -> S {
        S::those_below(self.0.len(), |event| !self.0[event].is_empty())
    }

    fn set_members(&mut self, members: S) {
        self.set((0..members.last().map_or(0, |last| last + 1)).map(|event| members & S::one(event)));
    }

    fn set_inverse(&mut self, other: &Self) {
        self.set((0..other.range().last().map_or(0, |last| last + 1)).map(|_| S::EMPTY));
        for (from, row) in other.0.iter().enumerate() {
            row.iter().for_each(|to| self.0[to].insert(from));
        }
    }

    /// Closes the rows from the last to the first. Most edges lead to later events, whose rows are then closed
    /// already, and what such a row has need not be visited.
    fn close(&mut self) {
        let (domain, mut closed) = (self.domain(), S::EMPTY);
        for event in (0..self.0.len()).rev() {
            let (mut reached, mut unvisited) = (self.0[event], self.0[event] & domain);
            while let Some(next) = unvisited.first() {
                let onward = self.0[next];
                unvisited = unvisited.without_first();
                if closed.has(next) {
                    unvisited -= onward;
                } else {
                    unvisited |= (onward & domain) - reached;
                }
                reached |= onward;
            }
            self.0[event] = reached;
            closed.insert(event);
        }
    }

    /// Takes away events that lead to none of the rest. If some are left and none can go, they hold a cycle.
    fn is_acyclic(&self) -> bool {
        let mut rest = self.range() & S::below(self.0.len());
        loop {
            // Most edges lead to later events, so to go from the last takes away a whole chain in one round.
            let (before, mut untried) = (rest, rest);
            while let Some(event) = untried.last() {
                untried.remove(event);
                if !self.0[event].meets(rest) {
                    rest.remove(event);
                }
            }
            if rest == before || rest.is_empty() {
                return rest.is_empty();
            }
        }
    }
}

impl<S: Set> Square for Rows<S> {
    type Row = S;

    #[inline]
    fn fill(&mut self, events: usize, row: impl Fn(usize) -> S) {
        self.set((0..events).map(row));
        self.trim();
    }

    fn compute(&mut self, opcode: Opcode, left: &Self, right: &Self) {
        let (lefts, both) = (left.0.iter().copied(), left.0.iter().zip(&right.0));
        let shared = left.0.len().min(right.0.len());
        match opcode {
            Opcode::Copy => self.set(lefts),
            Opcode::Transform(Transform::Closure) => {
                self.set(lefts);
                self.close();
            }
            Opcode::Transform(Transform::Inverse) => self.set_inverse(left),
            Opcode::Transform(Transform::Domain) => self.set_members(left.domain()),
            Opcode::Transform(Transform::Range) => self.set_members(left.range()),
            Opcode::Combine(Binary::Union) => {
                let longer = if left.0.len() > shared { left } else { right };
                self.set(both.map(|(&one, &other)| one | other).chain(longer.0[shared..].iter().copied()));
            }
            Opcode::Combine(Binary::Intersection) => self.set(both.map(|(&one, &other)| one & other)),
            Opcode::Combine(Binary::Difference) => {
                self.set(both.map(|(&one, &other)| one - other).chain(left.0[shared..].iter().copied()));
            }
            Opcode::Combine(Binary::Sequence) => {
                let middles = right.domain();
                self.set(lefts.map(|row| (row & middles).gather(|middle| right.0[middle])));
            }
            Opcode::Combine(Binary::Product) => {
                let members = right.range();
                self.set(lefts.map(|row| if row.is_empty() { S::EMPTY } else { members }));
            }
            Opcode::Uncontradicted => {
                self.set_inverse(right);
                self.0.resize(left.0.len(), S::EMPTY);
                lefts
                    .enumerate()
                    .for_each(|(event, row)| self.0[event] = row - self.0[event] - S::one(event));
            }
        }
        self.trim();
    }

    #[inline]
    fn row(&self, event: usize) -> S {
        self.0.get(event).copied().unwrap_or(S::EMPTY)
    }

    fn has(&self, property: Property) -> bool {
        match property {
            Property::Acyclic => self.is_acyclic(),
            Property::Irreflexive => !self.0.iter().enumerate().any(|(event, row)| row.has(event)),
            Property::Empty => self.0.is_empty(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::relation::Relation;
    use overtake_program::set::Set128;

    const EVENTS: usize = 100;

    /// A seeded relation on the first events, of any density.
    fn random(seed: &mut u64) -> Relation {
        let mut below = |end: usize| {
            *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (*seed >> 33) as usize % end
        };
        let (used, density) = (1 + below(EVENTS), below(5));
        Relation::from_pairs(
            EVENTS,
            Vec::from_iter((0..used * density / 2).map(|_| (below(used), below(used)))),
        )
    }

    fn rows(relation: &Relation) -> Rows<Set128> {
        let mut rows = Rows::default();
        rows.fill(EVENTS, |event| relation.row(event).resize());
        rows
    }

    #[test]
    fn each_operation_is_that_of_the_plain_interpreter() {
        let (mut seed, mut result) = (1, Rows::default());
        for _ in 0..300 {
            let (left, right) = (random(&mut seed), random(&mut seed));
            for transform in [Transform::Closure, Transform::Inverse, Transform::Domain, Transform::Range] {
                result.compute(Opcode::Transform(transform), &rows(&left), &rows(&left));
                assert!(result == rows(&left.transform(transform)), "{transform:?} of {left:?}");
            }
            for binary in
                [Binary::Union, Binary::Intersection, Binary::Difference, Binary::Sequence, Binary::Product]
            {
                result.compute(Opcode::Combine(binary), &rows(&left), &rows(&right));
                assert!(
                    result == rows(&left.combine(binary, &right)),
                    "{binary:?} of {left:?} and {right:?}"
                );
            }
            for property in [Property::Acyclic, Property::Irreflexive, Property::Empty] {
                assert_eq!(rows(&left).has(property), left.has(property), "{property:?} of {left:?}");
            }
        }
    }
}
