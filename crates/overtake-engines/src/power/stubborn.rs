//! Partial-order reduction.
//!
//! A thread's operations wait only for its own, and the order only ever grows, whichever step adds an edge
//! first. So two choices fail to commute in just two cases: a write that commits gives a read one more
//! thing to take, and two `sync`s pass on different sets in their two orders.

use super::{Config, Power};
use crate::set::{Set, smallest_closure};

impl<S: Set> Power<'_, S> {
    /// Those of `choices` that are enough to try.
    pub(super) fn stubborn_set(&self, config: &Config<S>, choices: S) -> S {
        let (front, uncommitted) = (&config.front, config.uncommitted());
        if choices.without_first().is_empty() || uncommitted.meets(front.kinds.effects) {
            return choices;
        }
        let unseen = front.open.gather(|thread| self.slots.own[thread]);
        let mut needs = S::array(S::EMPTY);
        for op in choices.iter() {
            let own = self.slots.siblings(op);
            let rivals = if front.kinds.reads.has(op) {
                front.may_alias(op) & front.kinds.writes
            } else {
                self.affected_by(config, op)
            };
            let leading =
                ((rivals & uncommitted) - own).gather(|rival| self.slots.earlier(rival) | S::one(rival));
            needs[op] = (leading | (unseen - own)) & choices;
            if needs[op].is_empty() {
                return S::one(op);
            }
        }
        smallest_closure(choices, &needs)
    }
}
