//! Conditions on final states.

use crate::{Literal, Place, Position};

/// The question that a test asks.
#[derive(Clone, Debug, PartialEq)]
pub struct Condition {
    /// Of how many final states it is asked.
    pub quantifier: Quantifier,
    /// What is asked of a final state.
    pub prop: Prop,
}

/// How many final states a test claims for its proposition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// `exists`: some.
    Exists,
    /// `~exists`: none.
    NotExists,
    /// `forall`: all.
    Forall,
}

/// A proposition about one final state.
#[derive(Clone, Debug, PartialEq)]
pub enum Prop {
    /// A place holds a constant.
    Is(Place, Literal, Position),
    /// Two places hold the same value.
    Same(Place, Place, Position),
    /// `not p`, and `a != b`.
    Not(Box<Prop>),
    /// `p /\ q /\ ...`. With no part, it is `true`.
    And(Vec<Prop>),
    /// `p \/ q \/ ...`. With no part, it is `false`.
    Or(Vec<Prop>),
    /// `p => q`.
    Implies(Box<Prop>, Box<Prop>),
}

impl Prop {
    /// Calls `visit` on each place that it mentions, in the order written and with repeats.
    pub fn for_each_place<'a>(&'a self, visit: &mut impl FnMut(&'a Place)) {
        match self {
            Prop::Is(place, ..) => visit(place),
            Prop::Same(left, right, _) => [left, right].into_iter().for_each(visit),
            Prop::Not(inner) => inner.for_each_place(visit),
            Prop::And(parts) | Prop::Or(parts) => parts.iter().for_each(|part| part.for_each_place(visit)),
            Prop::Implies(premise, conclusion) => {
                premise.for_each_place(visit);
                conclusion.for_each_place(visit);
            }
        }
    }
}
