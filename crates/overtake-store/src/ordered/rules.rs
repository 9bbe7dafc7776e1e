//! Figure 3 on a partial order. R5 is no step of its own: R2 and R3 widen a write as far as they need.

use super::{Config, Ordered};
use crate::model::Grain;
use overtake_program::operation::Kind;
use overtake_program::set::{Set, Threads};
use overtake_program::term::Term;
use overtake_program::unfold::Move;

/// Takes a configuration that a step leads to.
type Next<'a, S> = &'a mut dyn FnMut(&mut Config<S>);

impl<S: Set> Ordered<'_, S> {
    /// Gives `next` each configuration that a step on `op` leads to.
    pub(super) fn steps(&self, config: &Config<S>, op: usize, next: Next<'_, S>) {
        if config.marks.has(op) {
            return self.r3_drop_mark(config, op, next);
        } else if config.paths.unknown.has(op) {
            return;
        }
        let own = self.own_blockers(config, op);
        let foreign = self.foreign_blockers(config, op);
        if own.is_empty() && !foreign.meets(config.before[op]) {
            let config = &mut config.clone();
            if config.put_ahead(op, foreign) && self.perform(config, op) {
                next(config);
            }
        }
        let paths = &config.paths;
        if self.slots.slot(paths, op).op.kind == Kind::Read && own.is_within(paths.accesses()) {
            let writes = paths.users[paths.cell(op)] & paths.kinds.writes & (config.pending - paths.unknown);
            writes.iter().for_each(|write| self.r2_read_early(config, op, write, own | foreign, next));
        }
    }

    /// R1, R4 or R6, on an operation that nothing blocks. Returns false, with nothing changed, if it lacks
    /// something else that it needs.
    pub(super) fn perform(&self, config: &mut Config<S>, op: usize) -> bool {
        let (slot, cell) = (self.slots.slot(&config.paths, op), config.paths.cell(op));
        let kind = slot.op.kind;
        let mut result = Term::UNIT;
        if kind.is_read() || kind == Kind::Update {
            result = config.memory[cell];
            if result == Term::NONE {
                return false;
            }
        }
        if kind.is_write() {
            if slot.inputs.meets(config.outstanding()) || !slot.facts.lwarx.is_within(config.reservations) {
                return false;
            }
            let kept = std::mem::replace(&mut config.paths.values[op], result);
            let value = self.slots.evaluate(&config.paths, S::EMPTY, slot.op.value);
            config.paths.values[op] = kept;
            if value.has_identifiers() {
                return false;
            }
            config.memory[cell] = value;
            config.reservations -= (config.paths.users[cell] - self.slots.siblings(op)) | slot.facts.lwarx;
        } else if kind == Kind::Reserve {
            config.reservations.insert(op);
        } else if kind.is_effect() {
            if self.slots.is_stuck(&config.paths, config.pending | config.unissued(), op) {
                return false;
            }
            self.slots.take_effect(&mut config.paths, op);
        }
        self.log(config, op, None);
        config.stamp(op);
        self.retire(config, op);
        if kind.has_identifier() {
            self.answer(config, op, result);
        }
        true
    }

    fn r2_read_early(&self, config: &Config<S>, read: usize, write: usize, blockers: S, next: Next<'_, S>) {
        let own = self.slots.siblings(read);
        let blockers = blockers - S::one(write);
        let is_too_late =
            own.has(write) && (write > read || (blockers & own).last().is_some_and(|last| last > write));
        if is_too_late
            || config.before[write].has(read)
            || self.slots.slot(&config.paths, write).op.kind != Kind::Write
        {
            return;
        }
        self.widen(config, write, Threads::one(self.slots.owner(read)), &mut |config| {
            if own.has(write) || config.order(blockers & own, write) && config.order(S::one(write), read) {
                self.place_blockers(config, read, write, blockers - own, next);
            }
        });
    }

    /// No blocker may lie between the write and the read. Each goes before the one or behind the other.
    fn place_blockers(&self, config: &mut Config<S>, read: usize, write: usize, rest: S, next: Next<'_, S>) {
        let is_open =
            |&blocker: &usize| !config.before[write].has(blocker) && !config.before[blocker].has(read);
        if let Some(blocker) = rest.iter().find(is_open) {
            let rest = rest - S::below(blocker + 1);
            let other = &mut config.clone();
            if other.order(S::one(blocker), write) {
                self.place_blockers(other, read, write, rest, next);
            }
            if config.order(S::one(read), blocker) {
                self.place_blockers(config, read, write, rest, next);
            }
            return;
        }
        let value = self.slots.slot(&config.paths, write).op.value;
        let value = self.slots.evaluate(&config.paths, config.outstanding(), value);
        self.log(config, read, Some(write));
        config.stamp(read);
        config.taken.insert(write);
        config.marks.insert(read);
        config.source[read] = write as u16;
        self.answer(config, read, value);
        next(config);
    }

    /// A mark goes once its write has gone, or once that could go and every thread sees it.
    fn r3_drop_mark(&self, config: &Config<S>, mark: usize, next: Next<'_, S>) {
        let write = usize::from(config.source[mark]);
        let mut unmark = |config: &mut Config<S>| {
            let cost = usize::from(config.pending.has(write));
            config.paths.trail.push(|| (Move::Unmark(mark), cost));
            config.stamp(mark);
            self.retire(config, mark);
            next(config);
        };
        if !config.pending.has(write) {
            unmark(&mut config.clone());
        } else if self.own_blockers(config, write).is_empty() {
            let blockers = self.foreign_blockers(config, write);
            self.widen(config, write, self.slots.program.everyone(), &mut |config| {
                if config.put_ahead(write, blockers) {
                    unmark(config);
                }
            });
        }
    }

    /// R5: widens a write to each least set of the grain that holds `readers`. A wider one only blocks more.
    fn widen(&self, config: &Config<S>, write: usize, readers: Threads, next: Next<'_, S>) {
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
            next(config);
        }
    }

    /// Takes an operation or a mark out of the store.
    #[inline]
    pub(super) fn retire(&self, config: &mut Config<S>, op: usize) {
        config.pending.remove(op);
        config.marks.remove(op);
        if config.taken.has(op) || config.paths.kinds.writes.has(op) {
            config.taken.remove(op);
            (0..self.slots.threads).for_each(|thread| config.visible[thread].remove(op));
        }
    }

    /// Replaces the identifier of `op`, which is no longer outstanding.
    #[inline]
    pub(super) fn answer(&self, config: &mut Config<S>, op: usize, value: Term) {
        config.paths.values[op] = value;
        for read in config.handed.iter() {
            let value = self.slots.evaluate(&config.paths, config.outstanding(), config.paths.values[read]);
            config.paths.values[read] = value;
        }
        config.handed = (config.handed | S::one(op)).keep(|read| config.paths.values[read].has_identifiers());
    }

    /// A step costs a witness for each access that it overtakes. Taking another thread's write early costs
    /// more than one of those, and so does each access that the write is still behind.
    #[inline]
    fn log(&self, config: &mut Config<S>, op: usize, from: Option<usize>) {
        let accesses = (config.pending - config.marks) & config.paths.accesses();
        let behind = |op| 2 * (accesses & self.slots.earlier(op)).len();
        let foreign = from.filter(|&write| !self.slots.siblings(op).has(write));
        config
            .paths
            .trail
            .push(|| (Move::Perform(op, from), behind(op) + foreign.map_or(0, |write| 3 + behind(write))));
    }
}
