//! What threads issue. A language makes operations, and a model sees nothing else.

use crate::barrier::{Accesses, BarrierId};
use crate::term::{Site, Term, Terms};
use overtake_engine::execution::{Event, EventKind, OperationId};

pub use overtake_engine::execution::Annotations;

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
    /// An event that has a location and is no access, such as the kernel's `spin_lock` makes. Its
    /// [label](crate::language::Label) says what it is, and only a model that has labels meets one.
    Mark,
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

    /// Whether it takes a value from memory, as a read or an update does.
    pub fn reads(self) -> bool {
        self.is_read() || self == Kind::Update
    }

    /// Whether it changes memory.
    pub fn is_write(self) -> bool {
        matches!(self, Kind::Write | Kind::WriteIf | Kind::Update)
    }

    /// Whether it reads or writes memory.
    pub fn is_access(self) -> bool {
        self.is_read() || self.is_write()
    }

    /// Whether its address is that of a cell.
    pub fn has_a_location(self) -> bool {
        self.is_access() || self == Kind::Mark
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
        self.is_read() || matches!(self, Kind::WriteIf | Kind::Update | Kind::Take | Kind::Join | Kind::Mark)
    }

    /// Whether it is pending for a time, and so can be overtaken.
    pub fn enters_store(self) -> bool {
        !matches!(self, Kind::Failure | Kind::Check | Kind::Guard)
    }
}

/// The place of a [`Label`](crate::language::Label) among those of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(u16);

impl LabelId {
    /// That of an operation with no label.
    pub const NONE: Self = Self(u16::MAX);

    /// That of the label at this index.
    pub fn of_index(index: usize) -> Self {
        Self(index as u16)
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// Which part of an access an operation is. An access that covers several cells is issued as one operation for each, in the
/// order of their addresses and with nothing in between.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part(u8);

impl Part {
    /// That of an operation which is all of its access, or is no access.
    pub const WHOLE: Self = Self(0);
    const OFFSET: u8 = 0xf;
    const SIZE_SHIFT: u8 = 4;
    const APART: u8 = 0x80;

    /// The part that starts `offset` bytes into an access of `whole` bytes, which is 2, 4, 8 or 16.
    pub fn new(offset: u8, whole: u8) -> Self {
        Self(offset | (whole.ilog2() as u8) << Self::SIZE_SHIFT)
    }

    /// The same, if it is not atomic together with the part before it.
    pub fn apart(self) -> Self {
        Self(self.0 | Self::APART)
    }

    /// Whether it is [`Part::WHOLE`].
    #[inline]
    pub fn is_whole(self) -> bool {
        self == Self::WHOLE
    }

    /// How far into its access it starts.
    #[inline]
    pub fn offset(self) -> u8 {
        self.0 & Self::OFFSET
    }

    /// Whether it is atomic together with the part before it.
    pub fn is_joined(self) -> bool {
        self.offset() > 0 && self.0 & Self::APART == 0
    }
}

/// An operation as it was issued.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    /// What it does.
    pub kind: Kind,
    /// The size of an access in machine code, and else 0.
    pub bytes: u8,
    /// Which part of its access it is. Its address, its value and its size are those of the part.
    pub part: Part,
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
    /// What else a model may know of it.
    pub label: LabelId,
    /// If it has a label: a term that holds the reads on which the statements around it branch, or [`Term::NONE`].
    pub control: Term,
}

impl Op {
    /// An operation with no size and no annotation. Its thread is filled in when it is issued.
    pub fn new(kind: Kind, site: Site, address: Term, value: Term) -> Self {
        let (annotations, label, control) = (Annotations::NONE, LabelId::NONE, Term::NONE);
        Self {
            kind,
            bytes: 0,
            part: Part::WHOLE,
            annotations,
            thread: 0,
            address,
            value,
            site,
            label,
            control,
        }
    }

    /// The size of the whole access that it is, or is a part of.
    pub fn whole_bytes(&self) -> u8 {
        if self.part.is_whole() {
            self.bytes
        } else {
            1 << ((self.part.0 & !Part::APART) >> Part::SIZE_SHIFT)
        }
    }

    /// Whether a further part of its access comes after it.
    pub fn has_more_parts(&self) -> bool {
        self.part.offset() + self.bytes < self.whole_bytes()
    }

    /// Whether it is an exchange that does nothing with what it reads, which is `identifier`. Some compilers store so.
    pub fn only_stores(&self, terms: &Terms, identifier: Term) -> bool {
        self.kind == Kind::Update
            && self.annotations.has(Annotations::NO_RETURN)
            && !terms.mentions(self.value, identifier)
    }

    /// The event that it is once it has been performed. `text` is what a picture calls it.
    pub fn event(&self, operation: OperationId, text: String) -> Event {
        let kind = match self.kind {
            Kind::Read | Kind::Reserve => EventKind::Read,
            Kind::Write | Kind::WriteIf => EventKind::Write,
            Kind::Update => EventKind::Update,
            kind if kind.is_effect() || kind == Kind::Mark => EventKind::Effect,
            _ => EventKind::Barrier,
        };
        let (annotations, line) = (self.annotations, self.site.position().line);
        Event {
            operation,
            kind,
            text,
            annotations,
            line,
            reads_initial_value: false,
            is_joined: self.part.is_joined(),
        }
    }
}
