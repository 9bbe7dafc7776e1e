//! The values of the language. `P` is how the domain holds pairs of events.

use super::Scope;
use crate::predefined::Primitive;
use crate::syntax::tree::{Function, Procedure, Symbol};
use std::ops::Deref;
use std::rc::Rc;

#[derive(Clone)]
pub(crate) enum Value<'m, P> {
    /// `{}`: a set of any kind, or a relation.
    Empty,
    /// `_`: all events or all pairs, by where it is used.
    Universe,
    Events(P),
    Relation(P),
    Event(usize),
    Tag(Symbol),
    /// A pair of events is one of these too.
    Tuple(List<'m, P>),
    /// Any other set. It is not empty, and if the domain can compare its elements, they are sorted and distinct.
    Set(List<'m, P>),
    /// A set of orders that has not been listed.
    Orders(Rc<Orders<P>>),
    Function(&'m Function, Scope<'m, P>),
    Primitive(Primitive),
    Procedure(&'m Procedure, Scope<'m, P>),
}

/// The parts of a tuple, or the elements of a set.
#[derive(Clone)]
pub(crate) struct List<'m, P> {
    values: Rc<[Value<'m, P>]>,
    bulk: Bulk,
}

/// How much a value holds. Dropping it recurses as deep as it is, and comparing it may visit all of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Bulk {
    pub depth: u32,
    size: u32,
}

impl Bulk {
    const MOST_DEPTH: u32 = 400;
    const MOST_SIZE: u32 = 4_000_000;

    /// Only a recursion that wraps a value again and again gets this far.
    pub fn is_too_much(self) -> bool {
        self.depth > Self::MOST_DEPTH || self.size > Self::MOST_SIZE
    }
}

impl<'m, P> From<Vec<Value<'m, P>>> for List<'m, P> {
    fn from(values: Vec<Value<'m, P>>) -> Self {
        let add = |all: Bulk, one: Bulk| Bulk {
            depth: all.depth.max(one.depth + 1),
            size: all.size.saturating_add(one.size),
        };
        let bulk = values.iter().map(Value::bulk).fold(Bulk { depth: 1, size: values.len() as u32 }, add);
        Self { values: values.into(), bulk }
    }
}

impl<'m, P> Deref for List<'m, P> {
    type Target = [Value<'m, P>];

    fn deref(&self) -> &Self::Target {
        &self.values
    }
}

/// All the ways to put some groups of events each in a total order.
pub(crate) struct Orders<P> {
    /// Relates the events that are in the same group, and so each of them to itself.
    pub groups: P,
    /// The pairs that an order must hold, where they lie within a group. The model's own are transitive.
    pub required: P,
}

impl<P> Value<'_, P> {
    /// How an error names its type.
    pub fn kind(&self) -> &'static str {
        match self {
            Value::Empty => "the empty set",
            Value::Universe => "`_`",
            Value::Events(_) => "a set of events",
            Value::Relation(_) => "a relation",
            Value::Event(_) => "an event",
            Value::Tag(_) => "a tag",
            Value::Tuple(_) => "a tuple",
            Value::Set(_) | Value::Orders(_) => "a set of values",
            Value::Function(..) | Value::Primitive(_) => "a function",
            Value::Procedure(..) => "a procedure",
        }
    }

    pub(super) fn bulk(&self) -> Bulk {
        match self {
            Value::Tuple(list) | Value::Set(list) => list.bulk,
            Value::Function(_, scope) => Bulk { depth: scope.depth(), size: 0 },
            _ => Bulk::default(),
        }
    }

    pub fn pair(from: usize, to: usize) -> Self {
        Value::Tuple(vec![Value::Event(from), Value::Event(to)].into())
    }

    pub fn as_pair(&self) -> Option<(usize, usize)> {
        match self {
            Value::Tuple(parts) => match **parts {
                [Value::Event(from), Value::Event(to)] => Some((from, to)),
                _ => None,
            },
            _ => None,
        }
    }
}
