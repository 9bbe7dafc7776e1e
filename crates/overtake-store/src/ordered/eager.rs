//! `eager`: steps that are taken at once, with no alternative tried.
//!
//! Each removes something that only blocks others, adds no edge to the order, and changes no value that
//! another step could see. So every run that puts it off can be matched by one that takes it now.

use super::config::{Config, Ordered};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::unfold::Move;

impl<S: Set> Ordered<'_, S> {
    /// Returns whether it took any. `live` has the operations whose results may still be used.
    pub(super) fn take_eager_steps(&self, config: &mut Config<S>, live: S) -> bool {
        let pending_at_first = config.pending;
        for op in (config.pending - config.paths.unknown - config.paths.kinds.effects).iter() {
            if self.can_be_deferred(config, op, live) {
                config.paths.trail.push(|| (Move::Defer(op), 0));
                self.retire(config, op);
            } else if self.is_unopposed(config, op, live) {
                self.perform(config, op);
            }
        }
        config.pending != pending_at_first
    }

    /// Whether `op` can be performed at any later time, to no other effect than to unblock what is behind.
    /// Then it is dropped, as if performed just when that is needed, or at the very end.
    #[inline]
    fn can_be_deferred(&self, config: &Config<S>, op: usize, live: S) -> bool {
        let paths = &config.paths;
        if config.marks.has(op) {
            config.pending_source(op).is_none() || !self.mark_is_noticed(config, op)
        } else if paths.kinds.reads.has(op) {
            !live.has(op) && self.holds_nothing_back(config, op)
        } else {
            let is_local_barrier = !(paths.kinds.writes | paths.kinds.global).has(op);
            is_local_barrier && self.own_blockers(config, op).is_empty()
        }
    }

    /// Whether anything can tell that `read` has left a mark. An `lwsync` waits for the mark's write anyway, so
    /// only a read behind one can, or a `join`.
    #[inline]
    pub(super) fn mark_is_noticed(&self, config: &Config<S>, read: usize) -> bool {
        let thread = self.slots.owner(read);
        let may_read_later = || !self.future(config, S::one(thread)).reads.is_empty();
        self.slots.slot(&config.paths, read).facts.fenced.meets(config.outstanding())
            || self.may_be_joined(thread)
            || config.paths.open.has(thread)
                && self.slots.program.language.traits().has_lwsync
                && may_read_later()
    }

    /// Whether `read` is a plain read that no operation waits for, on its path or past it.
    fn holds_nothing_back(&self, config: &Config<S>, read: usize) -> bool {
        let (slot, thread) = (self.slots.slot(&config.paths, read), self.slots.owner(read));
        let held = slot.facts.holds | slot.facts.holds_if_alias & config.paths.may_alias(read);
        slot.op.kind == Kind::Read
            && !held.meets(config.outstanding())
            && !config.paths.open.has(thread)
            && !self.may_be_joined(thread)
    }

    #[inline]
    fn may_be_joined(&self, thread: usize) -> bool {
        thread >= self.slots.program.threads
    }

    /// Whether nothing blocks `op`, and no step of another thread can tell when it is performed.
    #[inline]
    fn is_unopposed(&self, config: &Config<S>, op: usize, live: S) -> bool {
        let kinds = &config.paths.kinds;
        let has_rival = if kinds.reads.has(op) {
            config.marks.has(op) || self.read_has_rival(config, op, live)
        } else {
            kinds.writes.has(op) && self.write_has_rival(config, op)
        };
        !has_rival
            && self.own_blockers(config, op).is_empty()
            && self.foreign_blockers(config, op).is_empty()
            && (config.is_past(config.before[op]) || !self.others_may_issue(config, op))
    }

    /// Whether it can matter that another thread writes the cell before `read` does, and not after.
    #[inline]
    fn read_has_rival(&self, config: &Config<S>, read: usize, live: S) -> bool {
        let paths = &config.paths;
        let writes = paths.may_alias(read) & paths.kinds.writes & config.outstanding();
        let is_written = || {
            !writes.is_within(self.slots.siblings(read))
                || self.future(config, self.other_threads(read)).writes.has(paths.cell(read))
        };
        live.has(read) && is_written() || self.slots.slot(paths, read).op.kind != Kind::Read
    }

    /// Whether it can matter that another thread uses the cell before `write` does, and not after.
    #[inline]
    fn write_has_rival(&self, config: &Config<S>, write: usize) -> bool {
        let (paths, cell) = (&config.paths, config.paths.cell(write));
        let is_plain_write = |op| self.slots.slot(paths, op).op.kind == Kind::Write;
        let users = paths.may_alias(write) & config.outstanding();
        let foreign_users = users - self.slots.siblings(write);
        if foreign_users.meets(paths.kinds.reads)
            || config.reservations.meets(paths.users[cell])
            || !is_plain_write(write)
        {
            return true;
        }
        let others = self.future(config, self.other_threads(write));
        if foreign_users.is_empty() && !(others.reads | others.writes).has(cell) {
            return false;
        }
        // Where nothing will read a cell, the order of the writes shows only in which is the last.
        let is_read =
            !users.iter().all(is_plain_write) || self.future(config, self.all_threads()).reads.has(cell);
        let is_overwritten = ((users - paths.unknown) & config.pending).meets(self.slots.later(write));
        is_read || self.slots.observed_cells.has(cell) && !is_overwritten
    }
}
