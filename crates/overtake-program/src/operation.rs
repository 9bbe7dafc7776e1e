//! What threads issue. A language makes operations, and a model sees nothing else.

use crate::barrier::{Accesses, BarrierId};
use crate::term::{Site, Term};

/// The kinds of operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A plain read.
    Read,
    /// `lwarx`: a read that sets a reservation.
    Reserve,
    /// A plain write.
    Write,
    /// A `stwcx.` that succeeds. Its address is [`Term::NONE`] if the reservation was for another.
    WriteIf,
    /// A read and a write in one step. Its value may hold its own identifier.
    Update,
    /// A barrier of the program.
    Barrier(BarrierId),
    /// A `sync` that takes the lock at its address.
    Take,
    /// A `sync` that frees the lock at its address.
    Free,
    /// A `sync` that starts this thread on the expression in its value.
    Start(u8),
    /// Waits for the thread that is its address.
    Join,
    /// A `stwcx.` that fails. It has its address only if that is sure, so that it depends on nothing. This and the
    /// next two never enter the temporary store.
    Failure,
    /// Reports a fault if its value turns out wrong.
    Check,
    /// The thread goes no further until its value is known.
    Guard,
}

impl Kind {
    /// The paper's full barrier.
    pub const SYNC: Kind = Kind::Barrier(BarrierId::SYNC);

    /// Whether it is answered with a value, and changes no memory.
    pub fn is_read(self) -> bool {
        matches!(self, Kind::Read | Kind::Reserve)
    }

    /// Whether it changes memory.
    pub fn is_write(self) -> bool {
        matches!(self, Kind::Write | Kind::WriteIf | Kind::Update)
    }

    /// Whether it reads or writes memory.
    pub fn is_access(self) -> bool {
        self.is_read() || self.is_write()
    }

    /// Whether it is one of these accesses.
    pub fn is_among(self, accesses: Accesses) -> bool {
        accesses.reads && self.is_read() || accesses.writes && self.is_write()
    }

    /// Whether it works on a lock or a thread.
    pub fn is_effect(self) -> bool {
        matches!(self, Kind::Take | Kind::Free | Kind::Start(_) | Kind::Join)
    }

    /// The barrier that it is, or acts as.
    pub fn barrier(self) -> Option<BarrierId> {
        match self {
            Kind::Barrier(barrier) => Some(barrier),
            Kind::Take | Kind::Free | Kind::Start(_) => Some(BarrierId::SYNC),
            _ => None,
        }
    }

    /// Whether its thread gets an identifier for its result.
    pub fn has_identifier(self) -> bool {
        self.is_read() || matches!(self, Kind::WriteIf | Kind::Update | Kind::Take | Kind::Join)
    }

    /// Whether it is pending for a time, and so can be overtaken.
    pub fn enters_store(self) -> bool {
        !matches!(self, Kind::Failure | Kind::Check | Kind::Guard)
    }
}

/// A set of marks on an operation, such as what an access orders by itself, with no barrier beside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Annotations(u8);

impl Annotations {
    /// Those of a plain access.
    pub const NONE: Self = Self(0);
    /// Later accesses of its thread wait for it.
    pub const ACQUIRE: Self = Self(1);
    /// The same, but it may overtake a release: Armv8's `LDAPR`.
    pub const WEAK_ACQUIRE: Self = Self(2);
    /// It waits for the earlier accesses of its thread.
    pub const RELEASE: Self = Self(4);
    /// It is all or half of one atomic instruction, such as `LDADD` or `CAS`, and has no part in a reservation.
    pub const ATOMIC: Self = Self(8);
    /// What it reads goes to no register.
    pub const NO_RETURN: Self = Self(16);
    /// It is a guard that only picks what one instruction does, and is no branch.
    pub const PICK: Self = Self(32);

    /// These and those.
    pub const fn with(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    /// These, less those.
    pub const fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    /// Whether it has all of those.
    pub const fn has(self, others: Self) -> bool {
        self.0 & others.0 == others.0
    }

    /// Whether it is an acquire of either kind.
    pub const fn acquires(self) -> bool {
        self.has(Self::ACQUIRE) || self.has(Self::WEAK_ACQUIRE)
    }

    /// Those of them that acquire or release.
    pub const fn of_order(self) -> Self {
        Self(self.0 & (Self::ACQUIRE.0 | Self::WEAK_ACQUIRE.0 | Self::RELEASE.0))
    }

    /// What it orders, in words, unless that is nothing.
    pub fn order(self) -> Option<&'static str> {
        match (self.has(Self::ACQUIRE), self.has(Self::RELEASE)) {
            (true, true) => Some("acquire-release"),
            (true, false) => Some("acquire"),
            (false, true) => Some("release"),
            (false, false) => self.has(Self::WEAK_ACQUIRE).then_some("weak acquire"),
        }
    }

    /// One byte that tells it from every other set.
    pub fn bits(self) -> u8 {
        self.0
    }
}

/// An operation as it was issued.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    /// What it does.
    pub kind: Kind,
    /// The size of an access in machine code, and else 0.
    pub bytes: u8,
    /// What it orders by itself.
    pub annotations: Annotations,
    /// The thread that issued it.
    pub thread: u8,
    /// What it works on, or [`Term::NONE`].
    pub address: Term,
    /// What it writes, checks or waits for, or [`Term::NONE`].
    pub value: Term,
    /// Where it is in the source.
    pub site: Site,
}

impl Op {
    /// An operation with no size and no annotation. Its thread is filled in when it is issued.
    pub fn new(kind: Kind, site: Site, address: Term, value: Term) -> Self {
        Self { kind, bytes: 0, annotations: Annotations::NONE, thread: 0, address, value, site }
    }
}
