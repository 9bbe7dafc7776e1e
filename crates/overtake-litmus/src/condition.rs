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
