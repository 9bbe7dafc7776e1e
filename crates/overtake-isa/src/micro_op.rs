//! The few small steps to which every instruction is lowered.

use overtake_program::operation::{Annotations, Kind, LabelId, Part};
use overtake_program::term::{Operator, Term};

/// A register's place among the terms of its thread.
pub(crate) type Register = u8;

/// The hidden register that holds the address of the thread's reservation.
pub(crate) const RESERVATION: Register = 0;

/// Where a micro-operation gets a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Source {
    Register(Register),
    Constant(Term),
}

/// An operand that is not used.
pub(crate) const NOTHING: Source = Source::Constant(Term::NONE);
pub(crate) const ZERO: Source = Source::Constant(Term::ZERO);

/// How an instruction accesses memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Access {
    pub bytes: u8,
    pub annotations: Annotations,
    pub part: Part,
}

impl Access {
    /// One that orders nothing by itself.
    pub const fn plain(bytes: u8) -> Self {
        Self { bytes, annotations: Annotations::NONE, part: Part::WHOLE }
    }

    pub const fn with(self, annotations: Annotations) -> Self {
        Self { annotations: self.annotations.with(annotations), ..self }
    }

    pub const fn without(self, annotations: Annotations) -> Self {
        Self { annotations: self.annotations.without(annotations), ..self }
    }
}

/// One step of machine code. A `u32` is the number of another step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MicroOp {
    Move(Register, Source),
    Compute(Register, Operator, Source, Source),
    /// Sets a register to the identifier of an operation to come: with 0 the next, with 1 the one after that.
    Identify(Register, u8),
    Issue {
        kind: Kind,
        access: Access,
        address: Source,
        value: Source,
        /// Whether the value may be wider than the access, and must be cut to it.
        truncates: bool,
        label: LabelId,
        /// See [`Op::control`](overtake_program::operation::Op::control). It steers nothing.
        control: Source,
    },
    Label,
    /// A label that some later jump comes back to.
    LoopHead,
    Jump(u32),
    JumpBack(u32),
    /// Jumps if the condition is as given.
    Branch(Source, bool, u32),
    /// A branch whose two ways meet at once.
    Await(Source),
    /// May jump, and must if the address is sure to be [`Term::NONE`].
    Choose(Source, u32),
    /// Jumps unless the condition holds. It is no branch, so what follows has no control dependency on that.
    Pick(Source, u32),
    /// May jump, if the value depends on a read. Both ways are right, and they differ only in what they order.
    /// With [`NOTHING`], it may jump in any case.
    Vary(Source, u32),
    /// No run comes here: the thread has picked a way that its values rule out.
    Abandon,
    /// Ends the thread of this number.
    Halt(usize),
}

impl MicroOp {
    /// What it reads.
    pub fn sources(self) -> [Source; 2] {
        match self {
            MicroOp::Compute(_, _, first, second) | MicroOp::Issue { address: first, value: second, .. } => {
                [first, second]
            }
            MicroOp::Move(_, only)
            | MicroOp::Branch(only, ..)
            | MicroOp::Await(only)
            | MicroOp::Choose(only, _)
            | MicroOp::Pick(only, _)
            | MicroOp::Vary(only, _) => [only, NOTHING],
            _ => [NOTHING; 2],
        }
    }

    /// The register that it sets.
    pub fn target(self) -> Option<Register> {
        match self {
            MicroOp::Move(target, _) | MicroOp::Compute(target, ..) | MicroOp::Identify(target, _) => {
                Some(target)
            }
            _ => None,
        }
    }

    /// The steps that may follow it, if it is step number `own`.
    pub fn successors(self, own: usize) -> impl Iterator<Item = usize> {
        let (goes_on, target) = match self {
            MicroOp::Halt(_) | MicroOp::Abandon => (false, None),
            MicroOp::Jump(target) | MicroOp::JumpBack(target) => (false, Some(target)),
            MicroOp::Branch(.., target)
            | MicroOp::Choose(_, target)
            | MicroOp::Pick(_, target)
            | MicroOp::Vary(_, target) => (true, Some(target)),
            _ => (true, None),
        };
        goes_on.then_some(own + 1).into_iter().chain(target.map(|target| target as usize))
    }
}
