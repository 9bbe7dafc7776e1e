//! The one thing that holds of mixed sizes in every model, as it does in herd7: no access is torn between two writes that
//! are both wide enough.
//!
//! If two parts of a read take two different writes, then at least one of those does not cover both parts. The same goes for
//! the final value of a location. The first value counts as one write that covers everything. Whatever else is atomic, a
//! model says with `sm`.

use super::candidate::Candidate;
use super::events::Events;
use overtake_program::set::Set;

impl<E: Set> Candidate<E> {
    /// Whether the choices so far tear some read, or a final value.
    pub fn is_torn(&self, events: &Events<E>) -> bool {
        let sources = |&whole: &E| events.writes.keep(|write| self.reads_from[write].meets(whole));
        let of_reads = events.wholes.iter().filter(|whole| whole.meets(events.reads)).map(sources);
        of_reads.chain([self.final_writes]).any(|writes| self.have_a_tear(events, writes))
    }

    /// Whether two of some writes belong to different accesses, each of which covers the cell of the other write too.
    fn have_a_tear(&self, events: &Events<E>, writes: E) -> bool {
        let covers = |write: usize, other: usize| {
            events.initial.has(write) || events.whole_of(write).meets(self.same_location[other])
        };
        (writes - events.initial).iter().any(|one| {
            (writes - events.whole_of(one)).iter().any(|other| covers(one, other) && covers(other, one))
        })
    }
}
