//! Who knows of an event.

use std::ops::{BitAnd, BitOr, BitOrAssign};

/// How many writes can have views of their own at a time.
pub const MOST_VIEWS: u32 = 128;

/// A set of views. A *view* is all the events that happen before some point.
///
/// A thread has three, and a write has the one that it releases. They are stored the other way round: each event that
/// still matters has the set of the views that hold it. So no event needs a name or a time, and two configurations that
/// differ only in who did what long ago are equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Holders {
    /// The threads whose next event it happens before.
    pub now: u64,
    /// The threads that an acquire fence would tell of it.
    pub acquirable: u64,
    /// The threads whose last release fence it happens before.
    pub released: u64,
    /// The views of writes, by number. It is two words so as to need no padding.
    views: [u64; 2],
}

impl Holders {
    pub const NONE: Self = Self { now: 0, acquirable: 0, released: 0, views: [0; 2] };

    #[inline]
    pub fn now(thread: usize) -> Self {
        Self { now: 1 << thread, ..Self::NONE }
    }

    #[inline]
    pub fn acquirable(thread: usize) -> Self {
        Self { acquirable: 1 << thread, ..Self::NONE }
    }

    #[inline]
    pub fn released(thread: usize) -> Self {
        Self { released: 1 << thread, ..Self::NONE }
    }

    #[inline]
    pub fn view(view: Option<u8>) -> Self {
        Self::NONE.with_views(view.map_or(0, |view| 1 << view))
    }

    #[inline]
    pub fn views(&self) -> u128 {
        u128::from(self.views[0]) | u128::from(self.views[1]) << 64
    }

    #[inline]
    pub fn with_views(self, views: u128) -> Self {
        Self { views: [views as u64, (views >> 64) as u64], ..self }
    }

    #[inline]
    pub fn with_now(self, now: u64) -> Self {
        Self { now, ..self }
    }

    /// These threads in each of their three views, and no write.
    pub fn of_threads(now: u64, acquirable: u64, released: u64) -> Self {
        Self { now, acquirable, released, views: [0; 2] }
    }

    #[inline]
    pub fn has(&self, thread: usize) -> bool {
        self.now >> thread & 1 != 0
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.now | self.acquirable | self.released | self.views[0] | self.views[1] == 0
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        !(*self & *other).is_empty()
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        self.zip(other, |one, other| one & !other)
    }

    /// Whether whoever comes to know of this one's event, by any of its views, also knows of the other's.
    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        self.without(Self { acquirable: other.acquirable | other.now, ..*other }).is_empty()
    }

    /// Whether two threads are in the same of its views.
    #[inline]
    pub fn treats_alike(&self, one: usize, other: usize) -> bool {
        [self.now, self.acquirable, self.released].iter().all(|set| (set >> one ^ set >> other) & 1 == 0)
    }

    #[inline]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self {
            now: combine(self.now, other.now),
            acquirable: combine(self.acquirable, other.acquirable),
            released: combine(self.released, other.released),
            views: [0, 1].map(|half| combine(self.views[half], other.views[half])),
        }
    }
}

impl BitOr for Holders {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, u64::bitor)
    }
}

impl BitOrAssign for Holders {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for Holders {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, u64::bitand)
    }
}
