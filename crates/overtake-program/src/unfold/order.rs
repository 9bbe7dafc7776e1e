//! A strict partial order on operations: the temporary store of the ordered engine, the members of `power`.

use crate::set::Set;
use std::ops::{Index, IndexMut};

/// For each operation, those before it. It is transitively closed.
#[derive(Clone, Copy)]
pub struct Order<S: Set>(S::Array<S>);

impl<S: Set> Default for Order<S> {
    fn default() -> Self {
        Self(S::array(S::EMPTY))
    }
}

impl<S: Set> Order<S> {
    /// Whether `earlier` can go before `later`, which is not among them.
    #[inline]
    pub fn allows(&self, earlier: S, later: usize) -> bool {
        !earlier.gather(|op| self.0[op]).has(later)
    }

    /// Puts `earlier` before `later`, as the order allows. `members` has every operation in it.
    #[inline]
    pub fn add(&mut self, members: S, earlier: S, later: usize) {
        if earlier.is_within(self.0[later]) {
            return;
        }
        let ahead = earlier | earlier.gather(|op| self.0[op]);
        for op in members.iter() {
            if op == later || self.0[op].has(later) {
                self.0[op] |= ahead;
            }
        }
    }

    /// The order with `earlier` before `later`, if that makes no cycle.
    pub fn with(mut self, members: S, earlier: S, later: usize) -> Option<Self> {
        self.allows(earlier, later).then(|| {
            self.add(members, earlier, later);
            self
        })
    }
}

impl<S: Set> Index<usize> for Order<S> {
    type Output = S;

    #[inline]
    fn index(&self, op: usize) -> &S {
        &self.0[op]
    }
}

/// Whoever sets a row keeps the order closed.
impl<S: Set> IndexMut<usize> for Order<S> {
    #[inline]
    fn index_mut(&mut self, op: usize) -> &mut S {
        &mut self.0[op]
    }
}
