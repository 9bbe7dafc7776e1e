//! One strict partial order on the writes of all locations.

use crate::set::Set;

/// For each write, those before it. It is transitively closed.
#[derive(Clone, Copy)]
pub(crate) struct Order<S: Set>(S::Array<S>);

impl<S: Set> Order<S> {
    pub fn new() -> Self {
        Self(S::array(S::EMPTY))
    }

    #[inline]
    pub fn before(&self, write: usize) -> S {
        self.0[write]
    }

    /// Whether `earlier` can go before `later`, which is not among them.
    #[inline]
    pub fn allows(&self, earlier: S, later: usize) -> bool {
        !earlier.gather(|write| self.0[write]).has(later)
    }

    /// Puts `earlier` before `later`, as the order allows. `writes` has every write in it.
    #[inline]
    pub fn add(&mut self, writes: S, earlier: S, later: usize) {
        if earlier.is_within(self.0[later]) {
            return;
        }
        let ahead = earlier | earlier.gather(|write| self.0[write]);
        for write in writes.iter() {
            if write == later || self.0[write].has(later) {
                self.0[write] |= ahead;
            }
        }
    }

    /// The order with `earlier` before `later`, if that makes no cycle.
    pub fn with(mut self, writes: S, earlier: S, later: usize) -> Option<Self> {
        self.allows(earlier, later).then(|| {
            self.add(writes, earlier, later);
            self
        })
    }
}
