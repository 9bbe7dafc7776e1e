//! `eager`: choices that are made at once, with no alternative tried.
//!
//! Smaller sets only ever allow more, and so does a smaller order. So a step that can be taken now, and
//! that leaves everything that anyone will read as small as any other way would, covers all those ways.

use crate::config::{Config, Power};
use crate::read::ReadChoice;
use overtake_program::operation::Kind;
use overtake_program::set::Set;

impl<S: Set> Power<'_, S> {
    /// The writes to locations that no other thread accesses. No set needs them: whatever such a write is
    /// ordered after goes into each set with it, and its own thread's reads know it by program order.
    pub fn private(&self, config: &Config<S>, writes: S) -> S {
        let is_private = |write| config.paths.may_alias(write).is_within(self.slots.siblings(write));
        if self.shortcuts.uses.forget && !config.is_open() { writes.keep(is_private) } else { S::EMPTY }
    }

    /// The operations of other threads that could tell if `sync` went before them. Those are `sync`s that it would
    /// pass something new to, and the branches that have such a `sync` beyond them.
    pub fn affected_by(&self, config: &Config<S>, sync: usize) -> S {
        let (paths, uncommitted) = (&config.paths, config.uncommitted());
        let branches = self.branches_before(config, |future| future.has_global);
        let others = (paths.kinds.global & uncommitted | branches) - self.slots.siblings(sync);
        if others.is_empty() || uncommitted.meets(paths.kinds.effects) {
            return others;
        }
        let mut news = self.past(config, sync) - config.synced;
        if config.is_open() {
            // Whoever knows a write can neither take an earlier one there, nor write before that.
            news -= config.synced.gather(|write| config.order[write] & paths.users[paths.cell(write)]);
        }
        if news.is_empty() {
            return S::EMPTY;
        }
        // The news shows only in a read of one of its locations, or in the carry of a write.
        let readers = news.gather(|write| paths.may_alias(write)) & paths.kinds.reads & uncommitted;
        let writes = paths.kinds.writes & uncommitted;
        if !config.is_open() {
            let shows_news = readers | (writes - self.private(config, writes));
            return others.keep(|other| self.slots.later(other).meets(shows_news));
        }
        // A thread whose path is open may yet do either.
        others.keep(|other| {
            let later = self.slots.later(other);
            paths.open.has(self.slots.owner(other))
                || later.meets(readers)
                || !(later & writes).iter().all(|write| self.stays_private(config, write))
        })
    }

    /// Whether no other thread accesses the location of a write, on its path or beyond.
    fn stays_private(&self, config: &Config<S>, write: usize) -> bool {
        let (paths, cell) = (&config.paths, config.paths.cell(write));
        let may_go_there = |access| self.slots.slot(paths, access).possible_cells.has(cell);
        let may_come_there = |thread| {
            let future = self.future(config, thread);
            (future.reads | future.writes).has(cell)
        };
        !paths.wild.has(write)
            && (paths.users[cell] | paths.wild.keep(may_go_there)).is_within(self.slots.siblings(write))
            && !paths.open.iter().any(may_come_there)
    }

    /// A `sync` that can be performed, and whose going first no other can tell.
    pub fn harmless_sync(&self, config: &Config<S>) -> Option<usize> {
        let uses = &self.shortcuts.uses;
        let syncs = config.paths.kinds.global - config.committed;
        // A thread that is about to decide a `stwcx.` has nothing that could stand for the `sync`s beyond it.
        let is_foreseeable =
            !config.is_open() || self.shortcuts.has_forks && uses.lookahead && self.chooser(config).is_none();
        if syncs.is_empty() || !uses.eager || !is_foreseeable {
            return None;
        }
        syncs
            .iter()
            .find(|&sync| self.awaited(config, sync).is_empty() && self.affected_by(config, sync).is_empty())
    }

    /// For a read whose value nothing uses, an answer that is as good as any. The initial value is one, as it
    /// brings no writes with it. So is any write that adds no order, if nothing inherits from the read.
    pub fn best_choice_if_unused(&self, config: &Config<S>, read: usize) -> Option<ReadChoice<S>> {
        let paths = &config.paths;
        if !self.shortcuts.uses.eager || paths.held.has(read) || paths.open.has(self.slots.owner(read)) {
            return None;
        }
        let slot = |op| self.slots.slot(paths, op);
        let later = self.slots.later(read) & paths.kinds.all;
        let later_there = paths.may_alias(read) & later;
        let is_used = (later & paths.kinds.dependent).iter().any(|op| slot(op).inputs.has(read));
        // A later read of the location learns less if it takes the same write as this one.
        if is_used || later_there.meets(paths.kinds.reads) || slot(read).op.kind != Kind::Read {
            return None;
        }
        if let Some(initial) = self.read_choice(config, read, None) {
            return Some(initial);
        }
        let has_barrier =
            later.meets(paths.kinds.effects) || later.iter().any(|op| slot(op).op.kind.barrier().is_some());
        if has_barrier || !later_there.is_empty() {
            return None;
        }
        let adds_no_order = |choice: &ReadChoice<S>| {
            choice.known.is_within(choice.took().gather(|write| config.order[write]))
        };
        self.read_choices(config, read).find(adds_no_order)
    }
}
