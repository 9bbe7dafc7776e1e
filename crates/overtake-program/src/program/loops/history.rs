//! What a thread has done since its last operation that lasts, and the states that it has been in.

use super::private::Contents;
use crate::language::Local;
use crate::operation::{Annotations, Kind, Op};
use crate::term::Term;

/// A state is compared with this many earlier ones at the same point of the code. The second finds a loop
/// that comes back to its state every other pass.
const VISITS_AT_A_POINT: usize = 2;

/// One thing that a thread did. Its terms have no identifier of a private read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Deed {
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

/// What an operation leaves behind for other threads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Effect {
    Nothing,
    /// Nothing if this term is true: it is an update, and has then written the value that it read.
    NothingIf(Term),
    /// A plain write that other threads may read.
    SharedWrite,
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
    /// How many reads of private cells came before it. They leave no deed.
    pub private_reads: usize,
    /// How many locks the thread held.
    pub locks: u32,
    /// Whether it held a reservation that it might still use.
    pub is_reserving: bool,
    /// How many deeds came before it.
    pub deeds: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct History {
    pub deeds: Vec<Deed>,
    /// Oldest first.
    pub visits: Vec<Visit>,
}

impl History {
    /// Forgets everything, after an operation that no run can do without.
    pub fn clear(&mut self) {
        self.deeds.clear();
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

    /// Whether the last operation is a conditional write, successful or not. One that lasts leaves no deed at all.
    pub fn ends_in_conditional_write(&self) -> bool {
        let last = self.deeds.iter().rev().find_map(Deed::op);
        last.is_none_or(|op| matches!(op.kind, Kind::WriteIf | Kind::Failure))
    }

    /// Whether it has picked a value since its last operation.
    pub fn ends_in_pick(&self) -> bool {
        let mut latest = self.deeds.iter().rev().take_while(|deed| deed.op().is_none());
        latest.any(|deed| matches!(deed, Deed::Picked { .. }))
    }

    /// The identifier of the read that a conditional write belongs to, unless another write has come after it.
    pub fn open_reservation(&self, write: &Op) -> Option<Term> {
        let is_of_cas = |op: &Op| op.annotations.has(Annotations::ATOMIC);
        self.deeds.iter().rev().find_map(|deed| match deed {
            Deed::Issued { op, identifier, .. }
                if op.kind == Kind::Reserve && is_of_cas(op) == is_of_cas(write) =>
            {
                Some(Some(*identifier))
            }
            Deed::Issued { op, .. } if op.kind.is_write() => Some(None),
            _ => None,
        })?
    }
}

impl Deed {
    /// Its terms.
    pub fn terms(&self) -> [Term; 3] {
        match *self {
            Deed::Issued { op, identifier, .. } if op.kind.has_identifier() => {
                [op.address, op.value, identifier]
            }
            Deed::Issued { op, .. } => [op.address, op.value, Term::NONE],
            Deed::Waited { on, .. } | Deed::Picked { on, .. } => [on, Term::NONE, Term::NONE],
            Deed::FailedForNoReason => [Term::NONE; 3],
        }
    }

    /// The operation, if it issued one.
    pub fn op(&self) -> Option<&Op> {
        if let Deed::Issued { op, .. } = self { Some(op) } else { None }
    }

    /// Whether it is a plain write that other threads may read.
    pub fn is_shared_write(&self) -> bool {
        matches!(self, Deed::Issued { effect: Effect::SharedWrite, .. })
    }
}
