//! The precedences of the model within one path, as sets.

use crate::model::StoreModel;
use overtake_program::barrier::BarrierId;
use overtake_program::operation::Kind;
use overtake_program::program::Program;
use overtake_program::set::Set;
use overtake_program::unfold::Context;

pub(super) const LWSYNC: Kind = Kind::Barrier(BarrierId::LWSYNC);

/// How an operation stands to the others of its path.
#[derive(Default)]
pub(crate) struct Precedences<S> {
    /// The earlier operations that it cannot overtake.
    pub after: S,
    /// Those that it cannot overtake if their references are its own, or unknown.
    pub after_if_alias: S,
    /// For a read, the earlier `lwsync`s.
    pub lwsyncs: S,
    /// For a read, the later operations that cannot overtake it.
    pub holds: S,
    /// For a read, those that cannot while they may have its reference.
    pub holds_if_alias: S,
    /// For a read, the later reads that it or its mark holds back through an `lwsync` between them.
    pub fenced: S,
    /// For a `stwcx.`, its `lwarx`.
    pub lwarx: S,
}

impl<S: Set> Precedences<S> {
    pub fn new(model: &StoreModel, program: &Program, context: Context<'_, S, Self>) -> Self {
        let (barriers, kind) = (&program.barriers, context.op.kind);
        let mut facts = Precedences {
            after: context.before(|earlier| model.keeps(barriers, earlier, kind)),
            after_if_alias: context.before(|earlier| model.keeps_at_one_reference(earlier, kind)),
            ..Self::default()
        };
        if kind.is_read() {
            facts.lwsyncs = context.before(|earlier| earlier == LWSYNC);
            facts.holds = context.after(|later| model.keeps(barriers, kind, later));
            facts.holds_if_alias = context.after(|later| model.keeps_at_one_reference(kind, later));
            if let Some(lwsync) = context.after(|later| later == LWSYNC).first() {
                facts.fenced = context.after(Kind::is_read) - S::below(lwsync);
            }
        } else if kind == Kind::WriteIf {
            facts.lwarx = context.before(|earlier| earlier == Kind::Reserve).last().map_or(S::EMPTY, S::one);
        }
        facts
    }
}
