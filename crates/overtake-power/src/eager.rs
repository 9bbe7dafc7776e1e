//! Choices that are made at once, with no alternative tried.
//!
//! Smaller sets only ever allow more, and so does a smaller order. So a step that can be taken now, and
//! that leaves everything that anyone will read as small as any other way would, covers all those ways.

use crate::commit::ReadChoice;
use crate::system::{Config, Power};
use overtake_program::operation::Kind;
use overtake_program::set::Set;

impl<S: Set> Power<'_, S> {
    /// The writes to locations that no other thread accesses. No set needs them: whatever such a write is
    /// ordered after goes into each set with it, and its own thread's reads know it by program order.
    pub fn private(&self, config: &Config<S>, writes: S) -> S {
        let is_private = |write| config.paths.may_alias(write).is_within(self.slots.siblings(write));
        if self.uses.forget && !config.is_open() { writes.keep(is_private) } else { S::EMPTY }
    }

    /// The `sync`s of other threads that could tell if `sync` went before them: it would pass them a write
    /// that is new, and they have a write behind them, or a read of that location.
    pub fn affected_by(&self, config: &Config<S>, sync: usize) -> S {
        let (paths, uncommitted) = (&config.paths, config.uncommitted());
        let others = (paths.kinds.global & uncommitted) - self.slots.siblings(sync);
        if others.is_empty() || config.is_open() {
            return others;
        }
        let news = self.past(config, sync) - config.synced;
        let writes = paths.kinds.writes & uncommitted;
        let readers = news.gather(|write| paths.may_alias(write)) & paths.kinds.reads & uncommitted;
        let users =
            if news.is_empty() { S::EMPTY } else { readers | (writes - self.private(config, writes)) };
        others.keep(|other| (self.slots.siblings(other) - S::below(other)).meets(users))
    }

    /// A `sync` that can be performed, and whose going first no other can tell.
    pub fn harmless_sync(&self, config: &Config<S>) -> Option<usize> {
        let syncs = if self.uses.eager && !config.is_open() {
            config.paths.kinds.global - config.committed
        } else {
            S::EMPTY
        };
        syncs
            .iter()
            .find(|&sync| self.awaited(config, sync).is_empty() && self.affected_by(config, sync).is_empty())
    }

    /// Answers a read whose value nothing uses, if one answer is as good as any. The initial value is, as it
    /// brings no writes with it. So is any write that adds no order, if nothing inherits from the read.
    pub fn answer_unused(&self, config: &Config<S>, read: usize) -> Option<ReadChoice<S>> {
        let paths = &config.paths;
        if !self.uses.eager || paths.held.has(read) || paths.open.has(self.slots.owner(read)) {
            return None;
        }
        let later = (self.slots.siblings(read) & paths.kinds.all) - S::below(read + 1);
        let is_used = later.iter().any(|op| self.slots.slot(paths, op).inputs.has(read));
        let alias = paths.may_alias(read) & later;
        if is_used || alias.meets(paths.kinds.reads) || self.slots.slot(paths, read).op.kind != Kind::Read {
            return None;
        }
        self.answer(config, read, None).or_else(|| {
            let is_barrier = |op| self.slots.slot(paths, op).op.kind.barrier().is_some();
            let has_heirs =
                !alias.is_empty() || later.meets(paths.kinds.effects) || later.iter().any(is_barrier);
            config.writes_to(paths.cell(read)).iter().filter(|_| !has_heirs).find_map(|write| {
                self.answer(config, read, Some(write))
                    .filter(|answer| answer.known.is_within(config.order[write]))
            })
        })
    }
}
