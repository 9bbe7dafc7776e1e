//! Sets taken element by element. Most of this needs to see pairs, and so is beyond the compiler.

use super::expression::unless_unknown;
use super::operators::{Operand, wrong_type};
use super::{Break, Domain, Orders, Value, ValueIn, Walk, Walker};
use crate::error::{Mistake, Span};
use crate::relation::{Linearisations, Relation};
use crate::syntax::tree::Binary;
use std::cmp::Ordering;

/// The most values of a set that is listed.
const MOST_ELEMENTS: usize = 100_000;

impl<'m, D: Domain<'m>> Walker<'m, D> {
    /// The set of these elements. Events make a set of events, and pairs of them a relation.
    pub fn set_of(&mut self, elements: Vec<ValueIn<'m, D>>, at: Span) -> Walk<ValueIn<'m, D>> {
        self.spend(elements.len(), at)?;
        if elements.is_empty() {
            return Ok(Value::Empty);
        }
        let itself = |value: &ValueIn<'m, D>| {
            if let &Value::Event(event) = value { Some((event, event)) } else { None }
        };
        if let Some(events) = elements.iter().map(itself).collect() {
            return self.domain.constant(events).map(Value::Events);
        } else if let Some(pairs) = elements.iter().map(Value::as_pair).collect() {
            return self.domain.constant(pairs).map(Value::Relation);
        }
        let mut sorted: Vec<ValueIn<'m, D>> = Vec::with_capacity(elements.len());
        for element in elements {
            let element = self.listed(element, at)?;
            Self::insert(&mut sorted, element, at)?;
        }
        Ok(Value::Set(sorted.into()))
    }

    fn insert(sorted: &mut Vec<ValueIn<'m, D>>, element: ValueIn<'m, D>, at: Span) -> Walk<()> {
        match unless_unknown(Self::position(sorted, &element, at))? {
            Some(Ok(_)) => {}
            Some(Err(place)) => sorted.insert(place, element),
            // The compiler keeps both. `forall` does not mind, and `distinct_elements` refuses such a set.
            None => sorted.push(element),
        }
        Ok(())
    }

    /// Where `value` is among `sorted`, or else where it would go.
    fn position(sorted: &[ValueIn<'m, D>], value: &ValueIn<'m, D>, at: Span) -> Walk<Result<usize, usize>> {
        let (mut low, mut high) = (0, sorted.len());
        while low < high {
            let middle = (low + high) / 2;
            match Self::compare(&sorted[middle], value, at)? {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(Ok(middle)),
                Ordering::Greater => high = middle,
            }
        }
        Ok(Err(low))
    }

    pub fn compare(left: &ValueIn<'m, D>, right: &ValueIn<'m, D>, at: Span) -> Walk<Ordering> {
        let by_emptiness = |pairs| Ok(D::known(pairs)?.pairs().next().is_some().cmp(&false));
        Ok(match (left, right) {
            (Value::Empty, Value::Empty) => Ordering::Equal,
            (Value::Events(left), Value::Events(right)) | (Value::Relation(left), Value::Relation(right)) => {
                D::known(left)?.pairs().cmp(D::known(right)?.pairs())
            }
            (Value::Events(pairs) | Value::Relation(pairs), Value::Empty) => by_emptiness(pairs)?,
            (Value::Empty, Value::Events(pairs) | Value::Relation(pairs)) => by_emptiness(pairs)?.reverse(),
            (Value::Set(_), Value::Empty) => Ordering::Greater,
            (Value::Empty, Value::Set(_)) => Ordering::Less,
            (Value::Event(left), Value::Event(right)) => left.cmp(right),
            (Value::Tag(left), Value::Tag(right)) => left.cmp(right),
            (Value::Tuple(left), Value::Tuple(right)) | (Value::Set(left), Value::Set(right)) => {
                for (left, right) in left.iter().zip(right.iter()) {
                    match Self::compare(left, right, at)? {
                        Ordering::Equal => {}
                        unequal => return Ok(unequal),
                    }
                }
                left.len().cmp(&right.len())
            }
            (Value::Function(left, _), Value::Function(right, _)) if left.at != right.at => {
                let place = |at: Span| (at.file, at.line, at.column);
                place(left.at).cmp(&place(right.at))
            }
            (Value::Primitive(left), Value::Primitive(right)) => left.cmp(right),
            (Value::Function(..), Value::Primitive(_)) => Ordering::Greater,
            (Value::Primitive(_), Value::Function(..)) => Ordering::Less,
            _ => {
                let message =
                    format!("{} and {} cannot be compared, nor be in one set", left.kind(), right.kind());
                return Err(Break::mistake(at, message));
            }
        })
    }

    /// The orders of a set that has not been listed, one at a time.
    pub fn linearisations(orders: &Orders<D::Pairs>) -> Walk<Linearisations> {
        Ok(Linearisations::new(&D::known(&orders.groups)?.classes(), D::known(&orders.required)?))
    }

    /// The value itself, unless it is a set of orders: that is listed.
    pub fn listed(&mut self, value: ValueIn<'m, D>, at: Span) -> Walk<ValueIn<'m, D>> {
        let Value::Orders(orders) = value else { return Ok(value) };
        let all = Self::linearisations(&orders)?;
        self.set_of_relations(all, at)
    }

    pub fn set_of_relations(
        &mut self,
        relations: impl Iterator<Item = Relation>,
        at: Span,
    ) -> Walk<ValueIn<'m, D>> {
        let mut relations: Vec<Relation> = relations.take(MOST_ELEMENTS + 1).collect();
        check_size(relations.len(), at)?;
        relations.sort_by(|left, right| left.pairs().cmp(right.pairs()));
        let values = relations
            .iter()
            .map(|relation| self.domain.constant(relation.pairs().collect()).map(Value::Relation));
        let values = values.collect::<Walk<_>>()?;
        self.set_of(values, at)
    }

    /// The elements of a set of any kind. The compiler may give one twice.
    pub fn elements(&mut self, set: ValueIn<'m, D>, at: Span) -> Walk<Vec<ValueIn<'m, D>>> {
        let elements = match self.listed(set, at)? {
            Value::Empty => Vec::new(),
            Value::Events(pairs) | Value::Relation(pairs) if D::is_nothing(&pairs) => Vec::new(),
            Value::Events(events) => {
                D::known(&events)?.pairs().map(|(event, _)| Value::Event(event)).collect()
            }
            Value::Relation(pairs) => {
                D::known(&pairs)?.pairs().map(|(from, to)| Value::pair(from, to)).collect()
            }
            Value::Set(elements) => elements.to_vec(),
            tag @ Value::Tag(_) => vec![tag],
            other => return Err(wrong_type("a set", &other, at)),
        };
        // To copy an element is far less work than a step.
        self.spend(elements.len() / 8, at).map(|()| elements)
    }

    pub(super) fn distinct_elements(&mut self, set: ValueIn<'m, D>, at: Span) -> Walk<Vec<ValueIn<'m, D>>> {
        let elements = self.elements(set, at)?;
        if !D::KNOWS_PAIRS
            && elements.len() > 1
            && !elements.iter().all(|element| matches!(element, Value::Tag(_)))
        {
            return Err(Break::Unknown);
        }
        Ok(elements)
    }

    /// A set of the same type as `whole`, with `elements`, which are some of its own and in their order.
    pub(super) fn subset(
        &mut self,
        whole: &ValueIn<'m, D>,
        elements: Vec<ValueIn<'m, D>>,
        at: Span,
    ) -> Walk<ValueIn<'m, D>> {
        match (whole, elements.is_empty()) {
            (Value::Events(_), true) => Ok(Value::Events(self.domain.nothing())),
            (Value::Relation(_), true) => Ok(Value::Relation(self.domain.nothing())),
            (Value::Set(_) | Value::Orders(_), false) => Ok(Value::Set(elements.into())),
            _ => self.set_of(elements, at),
        }
    }

    /// `|`, `&` or `\`, where neither operand says that it is on events or on pairs of them.
    pub(super) fn combine_sets(
        &mut self,
        operator: Binary,
        left: Operand<'m, D>,
        right: Operand<'m, D>,
    ) -> Walk<ValueIn<'m, D>> {
        use Binary::{Difference, Intersection, Union};
        let at = right.1;
        for (value, at) in [&left, &right] {
            if !matches!(
                value,
                Value::Empty | Value::Universe | Value::Set(_) | Value::Orders(_) | Value::Tag(_)
            ) {
                let is_beside_values = [&left.0, &right.0].iter().any(|value| matches!(value, Value::Set(_)));
                return Err(wrong_type(
                    if is_beside_values { "a set of values" } else { "a set or a relation" },
                    value,
                    *at,
                ));
            }
        }
        let (left, right) = match (operator, left.0, right.0) {
            (Union, Value::Universe, _) | (Union, _, Value::Universe) => return Ok(Value::Universe),
            (Difference, Value::Universe, Value::Empty) => return Ok(Value::Universe),
            (Difference, _, Value::Universe) => return Ok(Value::Empty),
            (Intersection, Value::Universe, other) | (Intersection, other, Value::Universe) => {
                return Ok(other);
            }
            (Union, left, right) => (self.elements(left, at)?, self.elements(right, at)?),
            (_, left, right) => (self.distinct_elements(left, at)?, self.distinct_elements(right, at)?),
        };
        let mut result = Vec::new();
        if operator == Union {
            check_size(left.len() + right.len(), at)?;
            result = left;
            for element in right {
                Self::insert(&mut result, element, at)?;
            }
        } else {
            for element in left {
                if Self::position(&right, &element, at)?.is_ok() == (operator == Intersection) {
                    result.push(element);
                }
            }
        }
        Ok(if result.is_empty() { Value::Empty } else { Value::Set(result.into()) })
    }

    pub fn is_within(&mut self, part: Operand<'m, D>, whole: Operand<'m, D>) -> Walk<bool> {
        let at = part.1;
        // A `let rec` may define several values at once, as a tuple.
        if let (Value::Tuple(parts), None) = (&part.0, part.0.as_pair()) {
            for (index, part) in parts.iter().enumerate() {
                let whole =
                    if let Value::Tuple(wholes) = &whole.0 { wholes.get(index).cloned() } else { None };
                if !self.deeper(at, |walker| {
                    walker.is_within((part.clone(), at), (whole.unwrap_or(Value::Empty), at))
                })? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        match self.binary(Binary::Difference, part, whole)? {
            Value::Universe => Ok(false),
            outside => Ok(self.elements(outside, at)?.is_empty()),
        }
    }
}

fn check_size(elements: usize, at: Span) -> Walk<()> {
    if elements <= MOST_ELEMENTS {
        return Ok(());
    }
    let mistake =
        Mistake::new(at, format!("this set has too many values to list: the limit is {MOST_ELEMENTS}"));
    Err(Break::TooMuch(mistake.into()))
}
