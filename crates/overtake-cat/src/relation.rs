//! Relations as the plain interpreter holds them. They are written to be plainly right, and not to be fast.
//!
//! A set of events is held as the relation of each of them to itself, here and in the compiled evaluator.

use crate::limits::WideSet;
use crate::syntax::tree::{Binary, Property};
use overtake_program::set::Set;
use std::sync::Arc;

/// For each event, those that it is related to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Relation(Arc<[WideSet]>);

/// The operations on one relation that all others are made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Transform {
    Closure,
    Inverse,
    Domain,
    Range,
}

impl Relation {
    pub fn from_rows(events: usize, row: impl FnMut(usize) -> WideSet) -> Self {
        Self((0..events).map(row).collect())
    }

    pub fn from_pairs(events: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut rows = vec![WideSet::EMPTY; events];
        pairs.into_iter().for_each(|(from, to)| rows[from].insert(to));
        Self(rows.into())
    }

    pub fn from_members(events: usize, members: WideSet) -> Self {
        Self::from_rows(events, |event| members & WideSet::one(event))
    }

    /// How many events the execution has.
    pub fn events(&self) -> usize {
        self.0.len()
    }

    pub fn row(&self, event: usize) -> WideSet {
        self.0[event]
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().enumerate().flat_map(|(from, row)| row.iter().map(move |to| (from, to)))
    }

    /// The events that something is related to. Of a set, those are its members.
    pub fn members(&self) -> WideSet {
        self.0.iter().fold(WideSet::EMPTY, |all, &row| all | row)
    }

    pub fn transform(&self, transform: Transform) -> Self {
        let events = self.events();
        match transform {
            Transform::Closure => Self::from_rows(events, |event| self.reachable_from(event)),
            Transform::Inverse => Self::from_pairs(events, self.pairs().map(|(from, to)| (to, from))),
            Transform::Domain => Self::from_pairs(events, self.pairs().map(|(from, _)| (from, from))),
            Transform::Range => Self::from_members(events, self.members()),
        }
    }

    fn reachable_from(&self, event: usize) -> WideSet {
        let (mut reached, mut new) = (WideSet::EMPTY, self.row(event));
        while !new.is_empty() {
            reached |= new;
            new = new.gather(|next| self.row(next)) - reached;
        }
        reached
    }

    pub fn combine(&self, operator: Binary, other: &Self) -> Self {
        let members = other.members();
        Self::from_rows(self.events(), |event| match operator {
            Binary::Union => self.row(event) | other.row(event),
            Binary::Intersection => self.row(event) & other.row(event),
            Binary::Difference => self.row(event) - other.row(event),
            Binary::Sequence => self.row(event).gather(|middle| other.row(middle)),
            Binary::Product if self.row(event).is_empty() => WideSet::EMPTY,
            Binary::Product => members,
        })
    }

    pub fn has(&self, property: Property) -> bool {
        (0..self.events()).all(|event| match property {
            Property::Acyclic => !self.reachable_from(event).has(event),
            Property::Irreflexive => !self.row(event).has(event),
            Property::Empty => self.row(event).is_empty(),
        })
    }

    /// The sets of events that it connects, whichever way its pairs point.
    pub fn classes(&self) -> Vec<WideSet> {
        let both_ways = self.combine(Binary::Union, &self.transform(Transform::Inverse));
        let class_led_by =
            |event| Some(both_ways.reachable_from(event)).filter(|class| class.first() == Some(event));
        (0..self.events()).filter_map(class_led_by).collect()
    }
}

/// Lists, one at a time, the ways to put each of some groups of events in a total order.
pub(crate) struct Linearisations {
    /// For each event, those of its group that must come before it.
    earlier: Relation,
    /// The groups stand one after the other in a line. This has the group of each place in that line.
    places: Vec<WideSet>,
    /// The events that fill the first places.
    line: Vec<usize>,
    is_finished: bool,
}

impl Linearisations {
    /// Those that hold each pair of `required` that lies within a group.
    pub fn new(groups: &[WideSet], required: &Relation) -> Self {
        let group_of =
            |event| groups.iter().copied().find(|group| group.has(event)).unwrap_or(WideSet::EMPTY);
        let within = Relation::from_rows(required.events(), |event| required.row(event) & group_of(event));
        Self {
            is_finished: !within.has(Property::Acyclic),
            earlier: within.transform(Transform::Inverse),
            places: groups.iter().flat_map(|&group| group.iter().map(move |_| group)).collect(),
            line: Vec::new(),
        }
    }

    /// The events that can fill the next place. With no cycle, there is always one.
    fn ready(&self) -> WideSet {
        let placed = self.line.iter().fold(WideSet::EMPTY, |placed, &event| placed | WideSet::one(event));
        (self.places[self.line.len()] - placed).keep(|event| self.earlier.row(event).is_within(placed))
    }

    /// Changes the last place that has a higher event yet to try, and empties those after it.
    fn backtrack(&mut self) {
        while let Some(last) = self.line.pop() {
            if let Some(higher) = self.ready().iter().find(|&event| event > last) {
                return self.line.push(higher);
            }
        }
        self.is_finished = true;
    }
}

impl Iterator for Linearisations {
    type Item = Relation;

    fn next(&mut self) -> Option<Relation> {
        if self.is_finished {
            return None;
        }
        while self.line.len() < self.places.len() {
            self.line.push(self.ready().first()?);
        }
        let (mut rows, mut later) = (vec![WideSet::EMPTY; self.earlier.events()], WideSet::EMPTY);
        for (&event, &group) in self.line.iter().zip(&self.places).rev() {
            rows[event] = later & group;
            later.insert(event);
        }
        self.backtrack();
        Some(Relation(rows.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_order_of_each_group_is_listed_once() {
        let groups = [WideSet::below(4), WideSet::below(7) - WideSet::below(4)];
        let count = |required: &[(usize, usize)]| {
            let orders: Vec<_> =
                Linearisations::new(&groups, &Relation::from_pairs(8, required.to_vec())).collect();
            assert!(orders.iter().enumerate().all(|(index, order)| !orders[..index].contains(order)));
            assert!(
                orders.iter().all(|order| order.pairs().count() == 6 + 3 && order.has(Property::Acyclic))
            );
            orders.len()
        };
        assert_eq!(count(&[]), 24 * 6);
        assert_eq!(count(&[(3, 1), (6, 5), (5, 4)]), 12);
        // A cycle counts only if it stays within a group.
        assert_eq!(count(&[(0, 4), (4, 0), (7, 7)]), 24 * 6);
        assert_eq!(count(&[(0, 1), (1, 0)]), 0);
    }
}
