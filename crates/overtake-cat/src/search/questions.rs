//! Which choice to make next. Any order of the choices gives the same results, and a good one gives them far sooner.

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
        // Paths were chosen blindly, and most cannot be taken together. The reads that steer them show that. Only in
        // a run that is to hang do the final writes say more: they are what the spinning threads must read.
        let steering = candidate.unanswered & events.steering;
        if steering.is_empty() || !events.spin_reads.is_empty() {
            let finishable =
                candidate.unfinished.iter().find(|&initial| candidate.has_all_writes(events, initial));
            if let Some(initial) = finishable {
                return Some(Question::Final(initial));
            }
        }
        // Most checks see a read's choice only through `fr`, and so only once the writes around it are in order.
        let same_location = |event| candidate.same_location[event];
        if let Some(question) = open_pair(orders, self.involved, same_location) {
            return Some(question);
        }
        let prefer = |reads: E, better: E| if reads.meets(better) { reads & better } else { reads };
        let reads = prefer(prefer(candidate.unanswered, events.decisive), awaited);
        let mut reads = prefer(reads, reads - candidate.unplaced);
        if !steering.is_empty() {
            // A read that has taken a write steers nothing until that write has its value.
            let taken =
                (candidate.unvalued & events.writes).keep(|write| !candidate.reads_from[write].is_empty());
            let behind = taken.gather(|write| events.value_inputs[write]);
            reads = prefer(prefer(reads, steering | behind), behind);
        }
        let reads = prefer(reads, self.urgent);
        let all = E::below(events.count);
        let pair = || {
            open_pair(orders, events.accesses(), same_location).or_else(|| open_pair(orders, all, |_| all))
        };
        reads.first().map(Question::Source).or_else(pair)
    }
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
