//! The operators on sets of events and on relations, and the types that they take.

use super::{Break, Domain, Scope, Value, ValueIn, Walk, Walker};
use crate::error::{Mistake, Span};
use crate::given::Given;
use crate::relation::Transform;
use crate::syntax::tree::{Binary, Unary};

/// A value, and the expression that gave it.
pub(super) type Operand<'m, D> = (ValueIn<'m, D>, Span);

impl<'m, D: Domain<'m>> Walker<'m, D> {
    pub fn relation(&mut self, value: ValueIn<'m, D>, at: Span) -> Walk<D::Pairs> {
        match (value.as_pair(), value) {
            (_, Value::Relation(pairs)) => Ok(pairs),
            (_, Value::Empty) => Ok(self.domain.nothing()),
            (_, Value::Universe) => {
                let events = self.domain.given(Given::Events)?;
                self.domain.combine(Binary::Product, &events, &events)
            }
            (Some(pair), _) => self.domain.constant(vec![pair]),
            (_, other) => Err(wrong_type("a relation", &other, at)),
        }
    }

    pub fn events(&mut self, value: ValueIn<'m, D>, at: Span) -> Walk<D::Pairs> {
        match value {
            Value::Events(events) => Ok(events),
            Value::Empty => Ok(self.domain.nothing()),
            Value::Universe => self.domain.given(Given::Events),
            Value::Event(event) => self.domain.constant(vec![(event, event)]),
            other => Err(wrong_type("a set of events", &other, at)),
        }
    }

    pub(super) fn unary(
        &mut self,
        operator: Unary,
        value: ValueIn<'m, D>,
        scope: &Scope<'m, D::Pairs>,
        at: Span,
    ) -> Walk<ValueIn<'m, D>> {
        let pairs = match (operator, value.as_pair(), value) {
            (Unary::Complement, _, value) => return self.complement(value, scope, at),
            (Unary::Identity, _, value) => return self.events(value, at).map(Value::Relation),
            (Unary::Inverse, Some((from, to)), _) => return Ok(Value::pair(to, from)),
            (.., value) => self.relation(value, at)?,
        };
        let pairs = match operator {
            Unary::Plus | Unary::Star => self.domain.transform(Transform::Closure, &pairs),
            Unary::Inverse => self.domain.transform(Transform::Inverse, &pairs),
            _ => pairs,
        };
        if matches!(operator, Unary::Star | Unary::Optional) {
            let identity = self.domain.given(Given::Events)?;
            return self.domain.combine(Binary::Union, &pairs, &identity).map(Value::Relation);
        }
        Ok(Value::Relation(pairs))
    }

    fn complement(
        &mut self,
        value: ValueIn<'m, D>,
        scope: &Scope<'m, D::Pairs>,
        at: Span,
    ) -> Walk<ValueIn<'m, D>> {
        let mut universe = Value::Universe;
        if let Value::Set(elements) = &value
            && let Value::Tag(tag) = elements[0]
        {
            let tags = self.tags_like(tag, scope, at)?;
            universe = self.set_of(tags.iter().copied().map(Value::Tag).collect(), at)?;
        }
        self.binary(Binary::Difference, (universe, at), (value, at))
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: Operand<'m, D>,
        right: Operand<'m, D>,
    ) -> Walk<ValueIn<'m, D>> {
        let is_events = |value: &ValueIn<'m, D>| matches!(value, Value::Events(_));
        let is_relation = |value: &ValueIn<'m, D>| matches!(value, Value::Relation(_));
        let is_open = |value: &ValueIn<'m, D>| matches!(value, Value::Empty | Value::Universe);
        // `{}` and `_` take their type from the other operand.
        let typed = if is_open(&left.0) { &right.0 } else { &left.0 };
        let (takes_events, gives_events) = match operator {
            Binary::Sequence => (false, false),
            Binary::Product => (true, false),
            _ if is_events(typed) => (true, true),
            _ if is_relation(typed) => (false, false),
            _ => return self.combine_sets(operator, left, right),
        };
        let convert = if takes_events { Self::events } else { Self::relation };
        let (left, right) = (convert(self, left.0, left.1)?, convert(self, right.0, right.1)?);
        let pairs = self.domain.combine(operator, &left, &right)?;
        Ok(if gives_events { Value::Events(pairs) } else { Value::Relation(pairs) })
    }
}

pub(super) fn wrong_type<P>(expected: &str, found: &Value<'_, P>, at: Span) -> Break {
    let mistake = Mistake::new(at, format!("expected {expected}, found {}", found.kind()));
    let mistake = match (expected, found) {
        ("a relation", Value::Events(_)) => {
            mistake.with_help("`[S]` relates each event of a set to itself, and `S * T` relates two sets")
        }
        ("a set of events", Value::Relation(_)) => {
            mistake.with_help("`domain(r)` and `range(r)` are the events at the two ends of a relation")
        }
        _ => mistake,
    };
    Break::Mistake(mistake.into())
}
