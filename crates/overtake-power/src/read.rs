//! The rule for reads: which writes one may take, and what it then knows.

use crate::config::{Config, Power};
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Move;

/// A way to answer a read.
#[derive(Clone, Copy)]
pub(crate) struct ReadChoice<S> {
    pub read: usize,
    /// The write that it takes, or with none the initial value.
    pub write: Option<usize>,
    early: S,
    /// The other writes to its location that it knows, and that go before the one it takes.
    pub known: S,
}

impl<S: Set> ReadChoice<S> {
    /// The write that it takes, as a set.
    #[inline]
    pub fn took(&self) -> S {
        self.write.map_or(S::EMPTY, S::one)
    }
}

impl<S: Set> Power<'_, S> {
    /// Each way to answer a read that awaits nothing.
    #[inline]
    pub fn read_choices(&self, config: &Config<S>, read: usize) -> impl Iterator<Item = ReadChoice<S>> {
        let writes = config.writes_to(config.paths.cell(read)).iter().map(Some);
        let inherited = self.inherited_by(config, read);
        [None].into_iter().chain(writes).filter_map(move |write| self.taking(config, read, write, inherited))
    }

    /// The answer to a read that awaits nothing, from a committed write to its location, or the initial value.
    /// Returns `None` if the read knows a write that cannot come before that one.
    #[inline]
    pub fn read_choice(
        &self,
        config: &Config<S>,
        read: usize,
        write: Option<usize>,
    ) -> Option<ReadChoice<S>> {
        self.taking(config, read, write, self.inherited_by(config, read))
    }

    /// What a read knows whichever write it takes.
    #[inline]
    fn inherited_by(&self, config: &Config<S>, read: usize) -> S {
        self.given(config, read) | config.for_a_read(&self.waits(config, read).earlier)
    }

    #[inline]
    fn taking(
        &self,
        config: &Config<S>,
        read: usize,
        write: Option<usize>,
        inherited: S,
    ) -> Option<ReadChoice<S>> {
        let same_location = self.same_location(config, read);
        let early =
            inherited | write.map_or(S::EMPTY, |write| self.learnt_from(config, write, same_location));
        let choice = ReadChoice { read, write, early, known: S::EMPTY };
        let known_there = early & config.paths.users[config.paths.cell(read)] | config.took_of(same_location);
        let known = known_there - choice.took();
        // The initial value comes before every write.
        let is_allowed = write.map_or(known.is_empty(), |write| config.order.allows(known, write));
        let is_allowed = is_allowed
            && (!self.commits_out_of_order || self.may_take_out_of_order(config, read, write, known));
        is_allowed.then_some(ReadChoice { known, ..choice })
    }

    /// What a read learns by taking `write`. `same_location` has the earlier accesses of its thread there.
    #[inline]
    fn learnt_from(&self, config: &Config<S>, write: usize, same_location: S) -> S {
        if same_location.has(write) {
            // A thread's own write is forwarded before it commits, so it brings only what it was given: PPOCA.
            return self.given(config, write);
        }
        let kinds = &config.paths.kinds;
        // Another thread's write must have come after the thread's own writes there: MP+lwsync+addr-detour.
        let own_writes = same_location & kinds.writes;
        // And after the earlier reads that took some other write: RDW is forbidden, and RSW is not.
        let other_reads = (same_location & kinds.reads).keep(|read| config.took[read] != S::one(write));
        config.carry[write] | config.late_of(own_writes) | config.early_of(other_reads)
    }

    /// The value that a choice gives its read.
    #[inline]
    pub fn value_of(&self, config: &Config<S>, choice: &ReadChoice<S>) -> Term {
        choice
            .write
            .map_or_else(|| self.initial(config.paths.cell(choice.read)), |write| config.paths.values[write])
    }

    /// Gives a read its answer, and commits it.
    #[inline]
    pub fn answer(&self, config: &mut Config<S>, choice: &ReadChoice<S>) {
        let ReadChoice { read, write, early, known } = *choice;
        if config.paths.trail.is_kept() {
            let cost = self.distance_from_interleaving(config, choice);
            config.paths.trail.push(|| (Move::Perform(read, write), cost));
        }
        if let Some(write) = write {
            config.order.add(config.committed_writes(), known, write);
        }
        config.paths.values[read] = self.value_of(config, choice);
        config.late[read] = early
            | config.late_of(self.waits(config, read).inherits | self.inherits_at_its_location(config, read));
        config.early[read] = early;
        config.took[read] = choice.took();
        config.committed.insert(read);
        if self.commits_out_of_order {
            self.put_before_later_writes(config, read);
        }
    }

    /// What a choice costs a witness: each newer write that it passes over, and each operation that it overtakes.
    fn distance_from_interleaving(&self, config: &Config<S>, choice: &ReadChoice<S>) -> usize {
        let writes = config.writes_to(config.paths.cell(choice.read));
        let newer = writes.keep(|write| choice.took().is_within(config.order[write]));
        newer.len() + (config.uncommitted() & self.slots.earlier(choice.read)).len()
    }
}
