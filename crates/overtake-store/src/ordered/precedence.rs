//! What blocks an operation: the precedences of the model, as sets.

use super::{Config, Ordered};
use crate::model::StoreModel;
use overtake_program::barrier::BarrierId;
use overtake_program::operation::Kind;
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::unfold::{Context, End};

const LWSYNC: Kind = Kind::Barrier(BarrierId::LWSYNC);

/// How an operation stands to the others of its path.
pub(crate) struct Precedences<S> {
    /// The earlier operations that it cannot overtake.
    after: S,
    /// Those that it cannot overtake if their references are its own, or unknown.
    after_if_alias: S,
    /// For a read, the earlier `lwsync`s.
    lwsyncs: S,
    /// The later operations that cannot overtake it.
    pub holds: S,
    /// For a read, those that cannot while they may have its reference.
    pub holds_if_alias: S,
    /// For a read, the later reads that its mark holds back through an `lwsync` between them.
    pub fenced: S,
    /// Whether operations that this path does not show may wait for it, and for its mark.
    pub is_awaited: bool,
    pub mark_is_awaited: bool,
    /// For a `stwcx.`, its `lwarx`.
    pub lwarx: S,
}

impl<S: Set> Precedences<S> {
    pub fn new(model: &StoreModel, program: &Program, context: Context<'_, S, Self>) -> Self {
        let (barriers, kind) = (&program.barriers, context.op.kind);
        let (goes_on, may_be_joined) =
            (matches!(context.path.end, End::Fork(..)), context.path.state.number >= program.threads);
        let mut rule = Precedences {
            after: context.before(|earlier| model.keeps(barriers, earlier, kind)),
            after_if_alias: context.before(|earlier| model.keeps_at_one_reference(earlier, kind)),
            lwsyncs: S::EMPTY,
            holds: S::EMPTY,
            holds_if_alias: S::EMPTY,
            fenced: S::EMPTY,
            is_awaited: goes_on || may_be_joined,
            mark_is_awaited: goes_on && program.language.traits().has_lwsync || may_be_joined,
            lwarx: S::EMPTY,
        };
        if kind.is_read() {
            rule.lwsyncs = context.before(|earlier| earlier == LWSYNC);
            rule.holds = context.after(|later| model.keeps(barriers, kind, later));
            rule.holds_if_alias = context.after(|later| model.keeps_at_one_reference(kind, later));
            if let Some(lwsync) = context.after(|later| later == LWSYNC).first() {
                rule.fenced = context.after(Kind::is_read) - S::below(lwsync);
            }
        } else if kind == Kind::WriteIf {
            rule.lwarx = context.before(|earlier| earlier == Kind::Reserve).last().map_or(S::EMPTY, S::one);
        }
        rule
    }
}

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
                (blockers - config.marks) | self.slots.earlier(lwsync) & config.pending & paths.kinds.reads
            }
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
            (visible | (config.taken - self.slots.siblings(op))) & paths.users[paths.cell(op)]
        } else if paths.accesses().has(op) {
            visible & paths.users[paths.cell(op)]
        } else {
            S::EMPTY
        }
    }
}
