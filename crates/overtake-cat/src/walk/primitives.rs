//! The functions that are built in.

use super::operators::wrong_type;
use super::{Break, Domain, Orders, Value, ValueIn, Walk, Walker};
use crate::error::Span;
use crate::given::Given;
use crate::limits::WideSet;
use crate::predefined::Primitive;
use crate::relation::{Linearisations, Relation, Transform};
use crate::syntax::tree::Binary;
use overtake_program::language::Label;
use overtake_program::set::Set;

impl<'m, D: Domain<'m>> Walker<'m, D> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        argument: ValueIn<'m, D>,
        at: Span,
    ) -> Walk<ValueIn<'m, D>> {
        match primitive {
            Primitive::Domain | Primitive::Range => {
                let end = if primitive == Primitive::Domain { Transform::Domain } else { Transform::Range };
                let pairs = self.relation(argument, at)?;
                Ok(Value::Events(self.domain.transform(end, &pairs)))
            }
            Primitive::Classes | Primitive::ClassesByLocation => {
                let pairs = match primitive {
                    Primitive::Classes => self.relation(argument, at)?,
                    _ => self.events(argument, at).and_then(|events| self.by_location(&events))?,
                };
                let mut classes = Vec::new();
                for class in D::known(&pairs)?.classes() {
                    classes.push(Value::Events(
                        self.domain.constant(class.iter().map(|event| (event, event)).collect())?,
                    ));
                }
                self.set_of(classes, at)
            }
            Primitive::Linearisations | Primitive::OrdersByLocation => self.orders(primitive, argument, at),
            Primitive::EventsOfTag => {
                let Value::Tag(tag) = argument else { return Err(wrong_type("a tag", &argument, at)) };
                let set = self.model.vocabulary.labelled(&Label::set_of_tag(self.model.name(tag)));
                let set = set.ok_or_else(|| {
                    Break::mistake(at, "events have only the tags that a `bell` file declares")
                })?;
                self.domain.given(Given::Labelled(set)).map(Value::Events)
            }
            Primitive::Fail => Err(Break::mistake(at, "the model calls `fail` here")),
        }
    }

    fn orders(&mut self, primitive: Primitive, argument: ValueIn<'m, D>, at: Span) -> Walk<ValueIn<'m, D>> {
        let (set, required) = match &argument {
            Value::Tuple(parts) if parts.len() == 2 => {
                (parts[0].clone(), self.relation(parts[1].clone(), at)?)
            }
            _ => return Err(Break::mistake(at, "expected two values here: a set of events, and a relation")),
        };
        // As in herd7, a path counts even if it leads through events that are not to be put in order.
        let required = self.domain.transform(Transform::Closure, &required);
        if let (Primitive::Linearisations, Value::Set(classes)) = (primitive, &set) {
            return self.orders_of_classes(classes, D::known(&required)?, at);
        }
        let events = self.events(set, at)?;
        let groups = match primitive {
            Primitive::OrdersByLocation => self.by_location(&events)?,
            _ => self.domain.combine(Binary::Product, &events, &events)?,
        };
        Ok(Value::Orders(Orders { groups, required }.into()))
    }

    /// Relates those of `events` that are at the same location, or the same register.
    fn by_location(&mut self, events: &D::Pairs) -> Walk<D::Pairs> {
        let mut same_location = self.domain.given(Given::SameLocation)?;
        if self.model.sees_registers {
            let same_register = self.domain.given(Given::SameRegister)?;
            same_location = self.domain.combine(Binary::Union, &same_location, &same_register)?;
        }
        let all_pairs = self.domain.combine(Binary::Product, events, events)?;
        self.domain.combine(Binary::Intersection, &all_pairs, &same_location)
    }

    /// Orders the first event of each class, and lets the others follow it.
    fn orders_of_classes(
        &mut self,
        classes: &[ValueIn<'m, D>],
        required: &Relation,
        at: Span,
    ) -> Walk<ValueIn<'m, D>> {
        let mut members = Vec::new();
        for class in classes {
            members.push(D::known(&self.events(class.clone(), at)?)?.members());
        }
        let class_of =
            |event| members.iter().copied().find(|class| class.has(event)).unwrap_or(WideSet::EMPTY);
        let leaders = members.iter().fold(WideSet::EMPTY, |leaders, class| leaders | class.only_first());
        let spread = |order: Relation| {
            Relation::from_rows(order.events(), |event| {
                class_of(event).gather(|member| order.row(member)).gather(class_of)
            })
        };
        self.set_of_relations(Linearisations::new(&[leaders], required).map(spread), at)
    }
}
