//! Figure 3 on a partial order. R5 is no step of its own: R2 and R3 widen a write as far as they need.

use super::config::{Config, Ordered};
use crate::model::Grain;
use overtake_program::capacity::Threads;
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::term::Term;
use overtake_program::unfold::Move;
use std::ops::ControlFlow::{self, Break, Continue};

const FEW_BLOCKERS: usize = 3;

/// Takes a configuration that a step leads to. It breaks once it wants no more, as one read may have millions of steps.
type Next<'a, S> = &'a mut dyn FnMut(&mut Config<S>) -> ControlFlow<()>;

impl<S: Set> Ordered<'_, S> {
    /// Gives `next` each configuration in which `op` has left the store, by R1, R3, R4 or R6.
    #[inline]
    pub(super) fn steps_out_of_store(
        &self,
        config: &Config<S>,
        op: usize,
        next: Next<'_, S>,
    ) -> ControlFlow<()> {
        if config.marks.has(op) {
            return self.r3_drop_mark(config, op, next);
        }
        let foreign = self.foreign_blockers(config, op);
        if self.own_blockers(config, op).is_empty() && !foreign.meets(config.before[op]) {
            let config = &mut config.clone();
            if config.put_ahead(op, foreign) && self.perform(config, op) {
                next(config)?;
            }
        }
        Continue(())
    }

    /// Gives `next` each configuration in which `read` has taken one of `sources` by R2.
    pub(super) fn steps_by_early_read(
        &self,
        config: &Config<S>,
        read: usize,
        sources: S,
        next: Next<'_, S>,
    ) -> ControlFlow<()> {
        let paths = &config.paths;
        let own = self.own_blockers(config, read);
        let is_behind_barrier = !own.is_within(paths.accesses());
        if self.slots.slot(paths, read).op.kind == Kind::Read && !is_behind_barrier {
            let blockers = own | self.foreign_blockers(config, read);
            let plain_writes = sources.keep(|write| self.slots.slot(paths, write).op.kind == Kind::Write);
            plain_writes
                .iter()
                .try_for_each(|write| self.r2_read_early(config, read, write, blockers, next))?;
        }
        Continue(())
    }

    /// R1, R4 or R6, on an operation that nothing blocks. Returns false, with nothing changed, if it lacks
    /// something else that it needs.
    pub(super) fn perform(&self, config: &mut Config<S>, op: usize) -> bool {
        let (slot, cell) = (self.slots.slot(&config.paths, op), config.paths.cell(op));
        let kind = slot.op.kind;
        let mut result = Term::UNIT;
        if kind.reads() {
            result = config.memory[cell];
            if result == Term::NONE {
                return false;
            }
        }
        if kind.is_write() {
            let has_reservation = slot.facts.lwarx.is_within(config.reservations);
            let Some(value) = self.value_to_write(config, op, result).filter(|_| has_reservation) else {
                return false;
            };
            config.memory[cell] = value;
            // A write ends the reservations of other threads on its cell, and a `stwcx.` uses up its own.
            config.reservations -= (config.paths.users[cell] - self.slots.siblings(op)) | slot.facts.lwarx;
        } else if kind == Kind::Reserve {
            config.reservations.insert(op);
        } else if kind.is_effect() {
            if self.slots.is_stuck(&config.paths, config.pending | config.unissued(), op) {
                return false;
            }
            self.slots.take_effect(&mut config.paths, op);
        }
        if kind.reads() {
            self.slots.note_read(&mut config.paths, op, None);
        }
        if kind.is_write() {
            self.slots.note_write(&mut config.paths, op);
        }
        self.log(config, op, None);
        config.add_to_past(op);
        self.retire(config, op);
        if kind.has_identifier() {
            self.answer(config, op, result);
        }
        true
    }

    /// What a write stores, once that is a true value. That of an update may depend on the `old` one that it reads.
    #[inline]
    fn value_to_write(&self, config: &mut Config<S>, write: usize, old: Term) -> Option<Term> {
        let slot = self.slots.slot(&config.paths, write);
        if slot.inputs.meets(config.outstanding()) {
            return None;
        }
        let kept = std::mem::replace(&mut config.paths.values[write], old);
        let value = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.value);
        config.paths.values[write] = kept;
        (!value.has_identifiers()).then_some(value)
    }

    /// R2: the write must be ahead of the read, with none of the read's `blockers` between them.
    fn r2_read_early(
        &self,
        config: &Config<S>,
        read: usize,
        write: usize,
        blockers: S,
        next: Next<'_, S>,
    ) -> ControlFlow<()> {
        let own = self.slots.siblings(read);
        let blockers = blockers - S::one(write);
        let is_hidden_by_own_thread = (blockers & own).meets(self.slots.later(write));
        if is_hidden_by_own_thread || config.before[write].has(read) {
            return Continue(());
        }
        self.widen(config, write, Threads::one(self.slots.owner(read)), &mut |config| {
            // The blockers of its own thread are ahead of the read, so they must be ahead of the write too.
            let is_in_order =
                own.has(write) || config.order(blockers & own, write) && config.order(S::one(write), read);
            if is_in_order {
                self.place_blockers(config, read, write, blockers - own, next)?;
            }
            Continue(())
        })
    }

    /// Each of the `rest` of the blockers goes before the write or behind the read. Then the read is answered.
    fn place_blockers(
        &self,
        config: &mut Config<S>,
        read: usize,
        write: usize,
        rest: S,
        next: Next<'_, S>,
    ) -> ControlFlow<()> {
        let is_unplaced =
            |&blocker: &usize| !config.before[write].has(blocker) && !config.before[blocker].has(read);
        let Some(blocker) = rest.iter().find(is_unplaced) else {
            self.leave_mark(config, read, write);
            return next(config);
        };
        let rest = rest - S::below(blocker + 1);
        // Each blocker may double the ways, so this one step can be long.
        if rest.len() > FEW_BLOCKERS && self.slots.attempt.go_on().is_err() {
            return Break(());
        }
        let other = &mut config.clone();
        if other.order(S::one(blocker), write) {
            self.place_blockers(other, read, write, rest, next)?;
        }
        if config.order(S::one(read), blocker) {
            self.place_blockers(config, read, write, rest, next)?;
        }
        Continue(())
    }

    /// Answers `read` with the value of a pending write, and turns it into a mark.
    fn leave_mark(&self, config: &mut Config<S>, read: usize, write: usize) {
        let value = self.slots.slot(&config.paths, write).op.value;
        let value = self.slots.evaluate(&config.paths, config.outstanding(), value);
        self.slots.note_read(&mut config.paths, read, Some(write));
        self.log(config, read, Some(write));
        config.add_to_past(read);
        config.taken.insert(write);
        config.marks.insert(read);
        config.source[read] = write as u16;
        self.answer(config, read, value);
    }

    /// A mark goes once its write has gone, or once that could go and every thread sees it.
    fn r3_drop_mark(&self, config: &Config<S>, mark: usize, next: Next<'_, S>) -> ControlFlow<()> {
        let write = usize::from(config.source[mark]);
        let mut unmark = |config: &mut Config<S>| {
            let cost = usize::from(config.pending.has(write));
            config.paths.trail.push(|| (Move::Unmark(mark), cost));
            config.add_to_past(mark);
            self.retire(config, mark);
            next(config)
        };
        if !config.pending.has(write) {
            unmark(&mut config.clone())?;
        } else if self.own_blockers(config, write).is_empty() {
            let blockers = self.foreign_blockers(config, write);
            self.widen(config, write, self.slots.program.everyone(), &mut |config| {
                if config.put_ahead(write, blockers) { unmark(config) } else { Continue(()) }
            })?;
        }
        Continue(())
    }

    /// R5: widens a write to each least set of the grain that holds `readers`. A wider one only blocks more.
    fn widen(
        &self,
        config: &Config<S>,
        write: usize,
        readers: Threads,
        next: Next<'_, S>,
    ) -> ControlFlow<()> {
        let (program, writer) = (self.slots.program, Threads::one(self.slots.owner(write)));
        let (grain, threads) = (&self.model.grain, Threads::below(self.slots.threads));
        let mut wanted = readers | writer;
        if let Grain::Groups(_) = grain {
            wanted |= threads.keep(|thread| config.visible[thread].has(write));
        }
        for set in grain.least_sets(wanted, program.first_threads()) {
            let config = &mut config.clone();
            config.paths.trail.push(|| (Move::Widen(write, set), 0));
            (set & (threads - writer)).iter().for_each(|thread| config.visible[thread].insert(write));
            next(config)?;
        }
        Continue(())
    }

    /// Takes an operation or a mark out of the store.
    #[inline]
    pub(super) fn retire(&self, config: &mut Config<S>, op: usize) {
        config.pending.remove(op);
        config.marks.remove(op);
        if config.paths.kinds.writes.has(op) {
            config.taken.remove(op);
            (0..self.slots.threads).for_each(|thread| config.visible[thread].remove(op));
        }
    }

    /// Replaces the identifier of `op`, which is no longer outstanding.
    #[inline]
    pub(super) fn answer(&self, config: &mut Config<S>, op: usize, value: Term) {
        config.paths.values[op] = value;
        for read in config.unresolved.iter() {
            let value = self.slots.evaluate(&config.paths, config.outstanding(), config.paths.values[read]);
            config.paths.values[read] = value;
        }
        let has_identifiers = |read: usize| config.paths.values[read].has_identifiers();
        config.unresolved = (config.unresolved | S::one(op)).keep(has_identifiers);
    }

    /// A step costs a witness for each access that it overtakes. Taking another thread's write early costs
    /// more than one of those, and so does each access that the write is still behind.
    #[inline]
    fn log(&self, config: &mut Config<S>, op: usize, from: Option<usize>) {
        if !config.paths.trail.is_kept() {
            return;
        }
        let accesses = (config.pending - config.marks) & config.paths.accesses();
        let overtaking = |op| 2 * (accesses & self.slots.earlier(op)).len();
        let foreign = from.filter(|&write| !self.slots.siblings(op).has(write));
        let cost = overtaking(op) + foreign.map_or(0, |write| 3 + overtaking(write));
        config.paths.trail.push(|| (Move::Perform(op, from), cost));
    }
}
