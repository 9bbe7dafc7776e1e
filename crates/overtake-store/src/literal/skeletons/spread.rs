//! How far R5 can spread one write: the factors of a count by skeletons.

use crate::literal::parts::Memo;
use crate::literal::{Entry, Literal};
use overtake_program::capacity::Threads;
use overtake_program::set::Set;

/// The visibilities that a write can come to have from the one that it has, which is among them.
pub(super) struct Spread {
    /// How many there are.
    pub visibilities: u64,
    /// How many steps of R5 there are from one of them to another.
    pub widenings: u64,
    /// For each thread, how many of them it is in.
    seen_by: [u16; Threads::WIDTH],
}

impl Spread {
    /// Tries R5 as the search that visits would. With few threads, one step reaches every wider set.
    fn of(literal: &Literal, write: &Entry, started: Threads) -> Self {
        let wider_than = |visibility| {
            let (write, mut sets) = (Entry { visibility, ..*write }, Vec::new());
            literal.visibilities(&write, literal.everyone, started, |wider| {
                sets.extend(literal.r5_write_early(&mut { write }, wider).map(|()| wider));
            });
            sets
        };
        let mut spread = Self { visibilities: 0, widenings: 0, seen_by: [0; Threads::WIDTH] };
        for visibility in wider_than(write.visibility).into_iter().chain([write.visibility]) {
            spread.visibilities += 1;
            spread.widenings += wider_than(visibility).len() as u64;
            visibility.iter().for_each(|thread| spread.seen_by[thread] += 1);
        }
        spread
    }

    /// How many of the visibilities hold `thread`.
    #[inline]
    pub fn seen_by(&self, thread: usize) -> u64 {
        self.seen_by[thread].into()
    }
}

/// The spreads that have been worked out: for each writer, by the threads that have started, by the visibility.
pub(super) struct Spreads([Memo<Memo<Spread>>; Threads::WIDTH]);

impl Default for Spreads {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Memo::default()))
    }
}

impl Spreads {
    #[inline]
    pub fn of(&self, literal: &Literal, write: &Entry, started: Threads) -> &Spread {
        let meter = &literal.parts.meter;
        let by_visibility = self.0[write.thread].get(started.bits(), meter, Memo::default);
        by_visibility.get(write.visibility.bits(), meter, || Spread::of(literal, write, started))
    }
}
