//! Which choice to make next. Any order of the choices gives the same results, and a good one gives them far sooner.
//!
//! So a change here can cost only time, as long as some question is asked until all are answered. A good question is one
//! whose wrong answers fail at once, or whose answer brings the final state nearer: once that is sure, the search needs
//! just one way to make the other choices. They are asked in this order.
//!
//! 1. A final write, unless reads that steer the paths are still open.
//! 2. The order of two writes of one location that bear on the reads answered so far.
//! 3. The write that a read takes. [`Focus::best_read`] says which read.
//! 4. The order of any two accesses of one location, and last of any two events.

use super::candidate::Candidate;
use super::events::Events;
use crate::compile::Matrix;
use overtake_program::set::Set;

/// A choice. Each of its answers is an event.
#[derive(Clone, Copy)]
pub(super) enum Question {
    /// Which write this read takes.
    Source(usize),
    /// Which write is the final one at the location of this initial write.
    Final(usize),
    /// Which of two events comes first in one of the model's orders.
    First { order: usize, pair: (usize, usize) },
}

/// What the choices so far bear on.
#[derive(Clone, Copy, Default)]
pub(super) struct Focus<E> {
    /// The writes whose places in coherence order matter to them.
    involved: E,
    /// The reads that come before a write which some read has taken. To answer them next closes cycles soonest.
    urgent: E,
}

impl<E: Set> Focus<E> {
    /// Takes note that `read` has taken `write`.
    pub fn follow(&mut self, events: &Events<E>, candidate: &Candidate<E>, read: usize, write: usize) {
        let own_writes = candidate.same_location[read] & events.same_thread[read] & events.writes;
        self.involved |= E::one(write) | own_writes;
        self.urgent |= events.same_thread[write] & E::below(write);
    }

    /// The next choice, unless all are made. `orders` has the groups and the forced pairs of each order, and
    /// `awaited` the reads that the end of the run waits for.
    pub fn next_question(
        &self,
        events: &Events<E>,
        candidate: &Candidate<E>,
        orders: &[[Matrix<E>; 2]],
        awaited: E,
    ) -> Option<Question> {
        let same_location = |event| candidate.same_location[event];
        let all = E::below(events.count);
        final_write(events, candidate)
            // Most checks see a read's choice only through `fr`, and so only once the writes around it are in order.
            .or_else(|| open_pair(orders, self.involved, same_location))
            .or_else(|| self.best_read(events, candidate, awaited).map(Question::Source))
            .or_else(|| open_pair(orders, events.located(), same_location))
            .or_else(|| open_pair(orders, all, |_| all))
    }

    /// The read to answer next. Each wish in turn narrows the open reads down to those that meet it, if any do. So an
    /// earlier wish outweighs all later ones. Of the reads that are left, the first is taken.
    #[inline]
    fn best_read(&self, events: &Events<E>, candidate: &Candidate<E>, awaited: E) -> Option<usize> {
        let steering = candidate.unanswered & events.steering;
        let feeding = if steering.is_empty() { E::EMPTY } else { feeding_taken_writes(events, candidate) };
        let wishes = [
            // It can change the final state. The others can wait until that is sure, and then need only one answer.
            events.decisive,
            // It is sure to.
            awaited,
            // Its address is known, so it has few writes to choose from.
            candidate.unanswered - candidate.unplaced,
            // It helps to show whether the threads can take these paths together. Mostly they cannot.
            steering | feeding,
            // It does so for a read that is already answered, and that steers nothing until its write has a value.
            feeding,
            // It may close a cycle with the reads that are answered.
            self.urgent,
        ];
        let narrow = |reads: E, wish: E| if reads.meets(wish) { reads & wish } else { reads };
        wishes.into_iter().fold(candidate.unanswered, narrow).first()
    }
}

/// A location whose final write is to be chosen now.
#[inline]
fn final_write<E: Set>(events: &Events<E>, candidate: &Candidate<E>) -> Option<Question> {
    // Paths were chosen blindly, and most cannot be taken together. The reads that steer them show that. Only in
    // a run that is to hang do the final writes say more: they are what the spinning threads must read.
    if candidate.unanswered.meets(events.steering) && events.spin_reads.is_empty() {
        return None;
    }
    candidate
        .unfinished
        .iter()
        .find(|&initial| candidate.has_all_writes(events, initial))
        .map(Question::Final)
}

/// The reads that go into the writes which some read has taken, and which have no value yet.
#[inline]
fn feeding_taken_writes<E: Set>(events: &Events<E>, candidate: &Candidate<E>) -> E {
    let taken = (candidate.unvalued & events.writes).keep(|write| !candidate.reads_from[write].is_empty());
    taken.gather(|write| events.value_inputs[write])
}

/// Two of `events`, one among the `partners` of the other, that some order has yet to put one way or the other.
#[inline]
fn open_pair<E: Set>(
    orders: &[[Matrix<E>; 2]],
    events: E,
    partners: impl Fn(usize) -> E,
) -> Option<Question> {
    orders.iter().enumerate().find_map(|(order, [groups, forced])| {
        // From the last event back, each pair that is settled in the order of the events implies the most others.
        let mut rest = events;
        while let Some(one) = rest.last() {
            let unordered = (groups[one] & partners(one) & (events - rest)) - forced[one];
            if let Some(other) = unordered.iter().find(|&other| !forced[other].has(one)) {
                return Some(Question::First { order, pair: (one, other) });
            }
            rest.remove(one);
        }
        None
    })
}
