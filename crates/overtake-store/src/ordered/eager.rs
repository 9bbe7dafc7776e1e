//! Steps that are taken at once, with no alternative tried.
//!
//! Each removes something that only blocks others, adds no edge to the order, and changes no value that
//! another step could see. So every run that puts it off can be matched by one that takes it now.

use super::{Config, Ordered};
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use overtake_program::unfold::Move;

impl<S: Set> Ordered<'_, S> {
    /// Returns whether it took any.
    pub(super) fn take_eager_steps(&self, config: &mut Config<S>) -> bool {
        let (before, live) = (config.pending, self.live(config));
        for op in (config.pending - config.paths.unknown - config.paths.kinds.effects).iter() {
            if self.can_be_deferred(config, op, live) {
                config.paths.trail.push(|| (Move::Defer(op), 0));
                self.retire(config, op);
            } else if self.is_unopposed(config, op, live) {
                self.perform(config, op);
            }
        }
        config.pending != before
    }

    /// Whether `op` can be performed at any later time, to no other effect than to unblock what is behind.
    /// Then it is dropped, as if performed just when that is needed, or at the very end.
    fn can_be_deferred(&self, config: &Config<S>, op: usize, live: S) -> bool {
        let (paths, slot) = (&config.paths, self.slots.slot(&config.paths, op));
        let outstanding = config.outstanding();
        if config.marks.has(op) {
            // An `lwsync` waits for the mark's write anyway, so only reads behind one notice the mark.
            let is_noticed = slot.facts.mark_is_awaited || slot.facts.fenced.meets(outstanding);
            !is_noticed || !config.pending.has(config.source[op].into())
        } else if slot.op.kind == Kind::Read {
            let held = slot.facts.holds | slot.facts.holds_if_alias & paths.may_alias(op);
            !live.has(op) && !slot.facts.is_awaited && !held.meets(outstanding)
        } else {
            !(paths.accesses() | paths.kinds.global).has(op) && self.own_blockers(config, op).is_empty()
        }
    }

    /// Whether nothing blocks `op`, and no step of another thread can tell when it is performed.
    fn is_unopposed(&self, config: &Config<S>, op: usize, live: S) -> bool {
        let has_future = config.is_open() || !config.unissued().is_empty();
        !config.marks.has(op)
            && self.has_no_rival(config, op, live)
            && (!has_future || (config.before[op] & config.pending).is_within(config.past))
            && self.own_blockers(config, op).is_empty()
            && self.foreign_blockers(config, op).is_empty()
    }

    fn has_no_rival(&self, config: &Config<S>, op: usize, live: S) -> bool {
        let (paths, cell) = (&config.paths, config.paths.cell(op));
        let alias = paths.may_alias(op) & config.outstanding();
        let rivals = alias - self.slots.siblings(op);
        let is_plain_write = |op| self.slots.slot(paths, op).op.kind == Kind::Write;
        match self.slots.slot(paths, op).op.kind {
            Kind::Read => !live.has(op) || !config.is_open() && !rivals.meets(paths.kinds.writes),
            Kind::Write if config.is_open() || config.reservations.meets(paths.users[cell]) => false,
            // Where nothing will read a cell, the order of the writes to it does not show.
            Kind::Write => {
                rivals.is_empty() || !self.slots.observed_cells.has(cell) && alias.iter().all(is_plain_write)
            }
            kind => matches!(kind, Kind::Barrier(_)),
        }
    }
}
