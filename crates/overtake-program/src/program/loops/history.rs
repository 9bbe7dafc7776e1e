//! What a thread has done since its last operation that lasts, and the states that it has been in.

use super::effect::Effect;
use super::private::Contents;
use crate::language::Local;
use crate::operation::{Annotations, Kind, Op};
use crate::term::Term;

/// A state is compared with this many earlier ones at the same point of the code. The second finds a loop
/// that comes back to its state every other pass.
const VISITS_AT_A_POINT: usize = 2;

/// One thing that a thread did. Its terms have no identifier of a private read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    /// It issued an operation.
    Issued {
        op: Op,
        /// The identifier that the operation was offered, whether or not it has a result.
        identifier: Term,
        effect: Effect,
    },
    /// It waited for a term. For a branch, it also learnt the value.
    Waited { on: Term, outcome: Option<Term> },
    /// It learnt a value that only picks, and so holds nothing back.
    Picked { on: Term, outcome: Term },
    /// It let a conditional write fail that might have succeeded.
    FailedForNoReason,
}

/// A point of the code at which states are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Point {
    /// The head of the loop of this number.
    Head(u32),
    /// Just after a branch, at this counter and site.
    AfterBranch(u32, u32),
}

/// A state that the thread has been in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Visit {
    pub point: Point,
    /// Without what the rest of the run cannot depend on.
    pub local: Local,
    /// The same, but with the registers that time its delays.
    pub with_delays: Local,
    pub private: Contents,
    /// How many reads of private cells came before it. They leave no entry.
    pub private_reads: usize,
    /// How many locks the thread held.
    pub locks: u32,
    /// Whether it held a reservation that it might still use.
    pub is_reserving: bool,
    /// Whether the pass that led to it is a retry whose conditional write failed for no reason.
    pub ends_a_spurious_retry: bool,
    /// How many entries came before it.
    pub entries: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct History {
    pub entries: Vec<Entry>,
    /// Oldest first.
    pub visits: Vec<Visit>,
}

impl History {
    /// Forgets everything, after an operation that no run can do without.
    pub fn clear(&mut self) {
        self.entries.clear();
        self.visits.clear();
    }

    /// The visits to a point, the latest first.
    pub fn visits_to(&self, point: Point) -> impl Iterator<Item = &Visit> {
        self.visits.iter().rev().filter(move |visit| visit.point == point)
    }

    pub fn add_visit(&mut self, visit: Visit) {
        if self.visits_to(visit.point).count() == VISITS_AT_A_POINT
            && let Some(oldest) = self.visits.iter().position(|old| old.point == visit.point)
        {
            self.visits.remove(oldest);
        }
        self.visits.push(visit);
    }

    /// Whether the last thing that the thread did is a conditional write that failed.
    pub fn ends_in_failure(&self) -> bool {
        self.entries.last().and_then(Entry::op).is_some_and(|op| op.kind == Kind::Failure)
    }

    /// Whether the thread has just learnt how a conditional write or a pick went. A branch on that has only one way to
    /// go, and yet tests no counter.
    pub fn ends_in_choice(&self) -> bool {
        let is_pick = |entry: &Entry| matches!(entry, Entry::Picked { .. });
        match self.entries.iter().rfind(|entry| is_pick(entry) || entry.op().is_some()) {
            Some(Entry::Issued { op, .. }) => matches!(op.kind, Kind::WriteIf | Kind::Failure),
            // A conditional write that lasts leaves no entry at all.
            _ => true,
        }
    }

    /// The identifier of the read that a conditional write belongs to, unless another write has come after it.
    pub fn open_reservation(&self, write: &Op) -> Option<Term> {
        let is_of_cas = |op: &Op| op.annotations.has(Annotations::ATOMIC);
        self.entries.iter().rev().find_map(|entry| match entry {
            Entry::Issued { op, identifier, .. }
                if op.kind == Kind::Reserve && is_of_cas(op) == is_of_cas(write) =>
            {
                // The parts of an access have a reservation each.
                let (read, written) = (op.part.offset(), write.part.offset());
                (read <= written).then_some(
                    (read == written && op.bytes == write.bytes
                        || write.part.is_whole() && op.part.is_whole())
                    .then_some(*identifier),
                )
            }
            Entry::Issued { op, .. } if is_an_earlier_part(op, write) => None,
            Entry::Issued { op, .. } if op.kind.is_write() => Some(None),
            _ => None,
        })?
    }
}

impl Entry {
    /// Its terms.
    pub fn terms(&self) -> impl Iterator<Item = Term> + use<> {
        let operands = match *self {
            Entry::Issued { op, .. } => [op.address, op.value],
            Entry::Waited { on, .. } | Entry::Picked { on, .. } => [on, Term::NONE],
            Entry::FailedForNoReason => [Term::NONE; 2],
        };
        operands.into_iter().chain(self.result())
    }

    /// The identifier of its operation, if that has a result.
    pub fn result(&self) -> Option<Term> {
        match *self {
            Entry::Issued { op, identifier, .. } => op.kind.has_identifier().then_some(identifier),
            _ => None,
        }
    }

    /// The operation, if it issued one.
    pub fn op(&self) -> Option<&Op> {
        if let Entry::Issued { op, .. } = self { Some(op) } else { None }
    }

    /// Whether it is a plain write that other threads may read.
    pub fn is_shared_write(&self) -> bool {
        matches!(self, Entry::Issued { effect: Effect::SharedWrite, .. })
    }
}

/// Whether `one` is a part of the access of `other`, given that it is among the operations just before that.
fn is_an_earlier_part(one: &Op, other: &Op) -> bool {
    (one.site, one.kind) == (other.site, other.kind)
        && !one.part.is_whole()
        && one.part.offset() < other.part.offset()
}

/// Whether an entry is a further part of the access in the entry before it.
pub(super) fn continues_an_access(entries: &[Entry], index: usize) -> bool {
    let op = |index: usize| entries.get(index).and_then(Entry::op);
    index > 0 && op(index - 1).zip(op(index)).is_some_and(|(one, other)| is_an_earlier_part(one, other))
}
