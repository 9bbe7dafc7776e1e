//! What blocks a pending operation, and which writes a read may take early.

use super::config::{Config, Ordered};
use super::precedence::LWSYNC;
use crate::model::Grain;
use overtake_program::set::Set;

impl<S: Set> Ordered<'_, S> {
    /// The earlier operations of its thread that block `op`, whose address is known.
    #[inline]
    pub(super) fn own_blockers(&self, config: &Config<S>, op: usize) -> S {
        let (paths, slot) = (&config.paths, self.slots.slot(&config.paths, op));
        let alias = paths.unknown | paths.users[paths.cell(op)];
        let blockers = (slot.facts.after | slot.facts.after_if_alias & alias) & config.pending;
        match (slot.facts.lwsyncs & config.pending).last() {
            // A pending `lwsync` holds a read while a read or a mark is ahead of it: WRC+lwsyncs.
            Some(lwsync) => {
                let reads_ahead = self.slots.earlier(lwsync) & config.pending & paths.kinds.reads;
                (blockers - config.marks) | reads_ahead
            }
            // Of all operations, only an `lwsync` waits for marks.
            None if slot.op.kind == LWSYNC => blockers,
            None => blockers - config.marks,
        }
    }

    /// The writes of other threads that would block `op` from ahead.
    #[inline]
    pub(super) fn foreign_blockers(&self, config: &Config<S>, op: usize) -> S {
        let (paths, visible) = (&config.paths, config.visible[self.slots.owner(op)]);
        if paths.kinds.global.has(op) {
            visible
        } else if config.taken.has(op) {
            // Two writes that have both been taken keep their order.
            (visible | (config.taken - self.slots.siblings(op))) & paths.users[paths.cell(op)]
        } else if paths.accesses().has(op) {
            visible & paths.users[paths.cell(op)]
        } else {
            S::EMPTY
        }
    }

    /// Whether the grain and `patience` let a read take a write of another thread early.
    #[inline]
    pub(super) fn takes_foreign_writes(&self, config: &Config<S>, read: usize) -> bool {
        !matches!(self.model.grain, Grain::Own) && !config.patient.memory_only.has(read)
    }

    /// The writes of the paths that a read may take early, if they are pending then.
    #[inline]
    pub(super) fn early_sources(&self, config: &Config<S>, read: usize) -> S {
        let writes = config.paths.may_alias(read) & config.paths.kinds.writes;
        let mut sources = S::EMPTY;
        if self.takes_foreign_writes(config, read) {
            sources |= writes - self.slots.siblings(read);
        }
        if !config.patient.foreign_only.has(read) {
            sources |= writes & self.slots.earlier(read);
        }
        sources
    }
}
