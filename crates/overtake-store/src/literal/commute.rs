//! The commutability predicate: whether an operation may overtake those ahead of it.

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
    /// The operation of this thread and index has precedence.
    Blocked(usize, u32),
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
    pub(super) fn commutes<'e>(
        &self,
        ahead: impl Iterator<Item = &'e Entry> + Clone,
        entry: &Entry,
    ) -> Result<(), Why> {
        let blocker = ahead.clone().find(|earlier| self.precedes(earlier, entry));
        if let Some(blocker) = blocker.or_else(|| lwsync_after_read(ahead.clone(), entry)) {
            return Err(Why::Blocked(blocker.thread, blocker.index));
        }
        let Some(predicate) = self.model.predicate.as_deref().filter(|_| !entry.is_mark) else {
            return Ok(());
        };
        let ahead: SmallVec<[_; 16]> =
            ahead.filter(|earlier| !earlier.is_mark).map(|earlier| self.view(earlier)).collect();
        // Axiom (E): the head of the store may always go.
        if ahead.is_empty() || predicate(&ahead, &self.view(entry)) { Ok(()) } else { Err(Why::Refused) }
    }

    fn precedes(&self, earlier: &Entry, later: &Entry) -> bool {
        let (model, barriers) = (self.model, &self.program.barriers);
        let (first, second) = (earlier.op.kind, later.op.kind);
        let (is_own, is_seen) = (earlier.thread == later.thread, earlier.visibility.has(later.thread));
        let may_alias =
            || earlier.op.address == later.op.address || self.program.terms.is_waiting(earlier.op.address);
        if later.is_mark {
            earlier.readers.contains(&later.identifier)
        } else if earlier.is_mark {
            is_own && second == LWSYNC
        } else if is_own {
            model.keeps(barriers, first, second) || model.keeps_at_one_reference(first, second) && may_alias()
        } else if second.is_access() {
            (is_seen || !earlier.readers.is_empty() && !later.readers.is_empty()) && may_alias()
        } else {
            is_seen && model.is_global(barriers, second)
        }
    }

    fn view(&self, entry: &Entry) -> Operation<'_> {
        let Entry { thread, op, visibility, .. } = *entry;
        let barrier = op.kind.barrier().map(|barrier| &*self.program.barriers[barrier].name);
        Operation { thread, kind: op.kind, barrier, cell: self.program.layout.cell(op.address), visibility }
    }
}

/// A read cannot overtake an `lwsync` of its thread that has a read or a mark of that thread ahead of it.
fn lwsync_after_read<'e>(ahead: impl Iterator<Item = &'e Entry>, entry: &Entry) -> Option<&'e Entry> {
    if entry.is_mark || !entry.op.kind.is_read() {
        return None;
    }
    let own = ahead.filter(|earlier| earlier.thread == entry.thread);
    own.skip_while(|earlier| !earlier.op.kind.is_read()).find(|earlier| earlier.op.kind == LWSYNC)
}

#[cfg(test)]
mod tests {
    use crate::literal::{Config, Literal, Shortcuts, Why};
    use overtake_litmus::Test;
    use overtake_program::program::{Program, Purpose};
    use overtake_program::settings::Settings;
    use overtake_program::term::Term;

    /// No final state shows this precedence, since the mark could go at any time.
    #[test]
    fn a_mark_blocks_an_lwsync_even_once_its_write_has_gone() {
        let test = Test::parse("ML T\n{ }\nP0 { p := tt; let _ = !p in lwsync }").unwrap();
        let (model, _) = &crate::model::read_file(include_str!("../../models/rmo.toml"), "").unwrap();
        let program = &Program::new(&test, &model.conventions, &Settings::default(), Purpose::Check).unwrap();
        let literal = Literal { model, program, shortcuts: Shortcuts::default() };
        let step = |config: &Config| Some(literal.thread_step(config, 0, Term::TRUE)?.config);
        let config = std::iter::successors(Some(Config::start(program)), step).last().unwrap();
        let config = literal.r5_write_early(&config, 0, program.everyone()).unwrap();
        let config = literal.r4_write(&literal.r2_read_early(&config, 1, 0).unwrap(), 0).unwrap();
        assert_eq!(literal.r6_barrier(&config, 1).unwrap_err(), Why::Blocked(0, 1));
        assert!(literal.r6_barrier(&literal.r3_drop_mark(&config, 0).unwrap(), 0).is_ok());
    }
}
