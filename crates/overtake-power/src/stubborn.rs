//! Partial-order reduction.
//!
//! A thread's operations wait only for its own, and the order only ever grows, whichever step adds an edge
//! first. So two choices fail to commute in just two cases: a write that commits gives a read one more
//! thing to take, and two `sync`s pass on different sets in their two orders.

use crate::system::{Config, Power};
use overtake_program::set::{Set, smallest_closure};

impl<S: Set> Power<'_, S> {
    /// Those of `choices` that are enough to try.
    pub fn stubborn_set(&self, config: &Config<S>, choices: S) -> S {
        let (paths, uncommitted) = (&config.paths, config.uncommitted());
        if choices.without_first().is_empty() || uncommitted.meets(paths.kinds.effects) {
            return choices;
        }
        let unseen = paths.open.gather(|thread| self.slots.own[thread]);
        let mut needs = S::array(S::EMPTY);
        for op in choices.iter() {
            let own = self.slots.siblings(op);
            let rivals = if paths.kinds.reads.has(op) {
                paths.may_alias(op) & paths.kinds.writes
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
