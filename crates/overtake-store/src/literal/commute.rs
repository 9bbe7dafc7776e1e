//! The commutability predicate: whether an operation may overtake those ahead of it.

use super::parts::Target;
use super::{Entry, Literal};
use crate::model::Operation;
use overtake_program::barrier::BarrierId;
use overtake_program::operation::Kind;
use overtake_program::set::Set;
use smallvec::SmallVec;

const LWSYNC: Kind = Kind::Barrier(BarrierId::LWSYNC);

/// Why a rule does not apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Why {
    /// An operation ahead has precedence. It is the first in the store with this `Issued::number`.
    Blocked(u32),
    /// A predicate written in Rust says no.
    Refused,
    UnknownReference,
    UnknownValue,
    /// The reference is fresh, and its first write is still pending.
    Unwritten,
    NoSuchWrite,
    NotVisible,
    NotInGrain,
    ReservationLost,
    /// It waits for a lock or a thread.
    Stuck,
}

impl Literal<'_> {
    /// `ahead ↰ entry`
    #[inline]
    pub(super) fn commutes(&self, ahead: &[Entry], entry: &Entry) -> Result<(), Why> {
        self.commutes_with_all(ahead.iter(), entry)
    }

    /// `ahead ↰ entry`, for the barriers of `ahead` alone.
    pub(super) fn commutes_with_barriers(&self, ahead: &[Entry], entry: &Entry) -> Result<(), Why> {
        self.commutes_with_all(ahead.iter().filter(|earlier| earlier.op.kind.barrier().is_some()), entry)
    }

    fn commutes_with_all<'e>(
        &self,
        ahead: impl Iterator<Item = &'e Entry<'e>> + Clone,
        entry: &Entry,
    ) -> Result<(), Why> {
        let blocker = ahead.clone().find(|earlier| self.precedes(earlier, entry));
        if let Some(blocker) = blocker.or_else(|| lwsync_after_read(ahead.clone(), entry)) {
            return Err(Why::Blocked(blocker.number));
        }
        let Some(predicate) = self.model.predicate.as_deref().filter(|_| !entry.is_mark) else {
            return Ok(());
        };
        let ahead: SmallVec<[_; 16]> =
            ahead.filter(|earlier| !earlier.is_mark).map(|earlier| self.view(earlier)).collect();
        // Axiom (E): the head of the store may always go.
        if ahead.is_empty() || predicate(&ahead, &self.view(entry)) { Ok(()) } else { Err(Why::Refused) }
    }

    /// The precedence relation: whether `later` cannot overtake `earlier`.
    #[inline]
    pub(super) fn precedes(&self, earlier: &Entry, later: &Entry) -> bool {
        let (model, barriers) = (self.model, &self.program.barriers);
        let (first, second) = (earlier.op.kind, later.op.kind);
        let may_alias = || earlier.op.address == later.op.address || earlier.target == Target::Unknown;
        if later.is_mark {
            // A mark waits for the write that it took, and for nothing else.
            earlier.readers.contains(&later.identifier)
        } else if earlier.thread != later.thread {
            // A write of another thread holds back those who see it. Two writes that have both been read
            // early keep their order too, or their readers could disagree on it.
            let is_seen = earlier.visibility.has(later.thread);
            let are_both_read = !earlier.readers.is_empty() && !later.readers.is_empty();
            (is_seen || are_both_read)
                && if second.is_access() { may_alias() } else { model.is_global(barriers, second) }
        } else if earlier.is_mark {
            second == LWSYNC
        } else {
            model.keeps(barriers, first, second) || model.keeps_at_one_reference(first, second) && may_alias()
        }
    }

    fn view(&self, entry: &Entry) -> Operation<'_> {
        let (thread, op, visibility) = (entry.thread, entry.op, entry.visibility);
        let barrier = op.kind.barrier().map(|barrier| &*self.program.barriers[barrier].name);
        Operation { thread, kind: op.kind, barrier, cell: self.program.layout.cell(op.address), visibility }
    }
}

/// A read cannot overtake an `lwsync` of its thread that has a read or a mark of that thread ahead of it.
#[inline]
fn lwsync_after_read<'e>(ahead: impl Iterator<Item = &'e Entry<'e>>, entry: &Entry) -> Option<&'e Entry<'e>> {
    if entry.is_mark || !entry.op.kind.is_read() {
        return None;
    }
    let own = ahead.filter(|earlier| earlier.thread == entry.thread);
    own.skip_while(|earlier| !earlier.op.kind.is_read()).find(|earlier| earlier.op.kind == LWSYNC)
}

#[cfg(test)]
mod tests {
    use crate::literal::{Config, Literal, Parts, Shortcuts, Why};
    use overtake_engine::settings::Settings;
    use overtake_litmus::Test;
    use overtake_program::program::{Findings, Program, Purpose};
    use overtake_program::unfold::{Attempt, Forest};
    use overtake_search::{Limits, Resources};

    /// No final state shows this precedence, since the mark could go at any time.
    #[test]
    fn a_mark_blocks_an_lwsync_even_once_its_write_has_gone() {
        let test = Test::parse("ML T\n{ }\nP0 { p := tt; let _ = !p in lwsync }").unwrap();
        let (model, _) = &crate::model::read_file(include_str!("../../models/rmo.toml"), "").unwrap();
        let (settings, limits) =
            (&Settings::default(), Limits { resources: &Resources::new(1 << 20), deadline: None });
        let program = &Program::new(
            &test,
            &overtake_ml::Ml,
            &model.conventions,
            settings,
            Purpose::Check,
            Default::default(),
        )
        .unwrap();
        let (forest, findings) =
            (&Forest::new(program, false, limits).unwrap(), &Findings::new(program, settings));
        let attempt = &Attempt {
            program,
            forest,
            settings,
            unfolding: overtake_program::unfold::Unfolding::AsNeeded,
            most_retries: 0,
            limits,
            findings,
        };
        let parts = &Parts::new(attempt);
        let (literal, config) = (Literal::new(model, parts, Shortcuts::default()), &mut Config::start(parts));
        while let [step] = literal.thread_steps(config) {
            literal.take_thread_step(config, step);
        }
        literal.r5_write_early(&mut config.store[0], program.everyone()).unwrap();
        literal.r2_read_early(config, 1, 0).unwrap();
        literal.perform(config, 0).unwrap();
        let mark = config.store[0];
        assert_eq!(literal.perform(config, 1), Err(Why::Blocked(mark.number)));
        literal.perform(config, 0).unwrap();
        assert_eq!(literal.perform(config, 0), Ok(()));
    }
}
