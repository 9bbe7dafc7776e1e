//! The forms of expression, and how the shared table of terms keeps them.

use overtake_program::barrier::BarrierId;
use overtake_program::term::{NodeKind, Operator};

/// The forms, with their parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// `λx. body`
    Function,
    /// A function whose body also sees the function itself, as the variable outside its parameter.
    Recursive,
    /// A value and an expression.
    Apply,
    /// An evaluation context: the function that takes the result, and the context around it.
    Context,
    /// A condition and its two branches.
    If,
    /// An operator on values, yet to be applied.
    Operate(Operator),
    /// `ref v`
    NewReference,
    /// `!r`
    Read,
    /// `r := v`
    Write,
    /// A read and a write in one step: a reference, and the operands of the change.
    Update(Change),
    /// A read that sets a reservation.
    Reserve,
    /// A write that needs its reservation.
    WriteIf,
    /// A barrier of the program.
    Barrier(BarrierId),
    /// `spawn e`
    Spawn,
    /// `join t`
    Join,
    /// Takes the lock of a reference.
    Take,
    /// Frees the lock of a reference.
    Free,
    /// Stops the thread until a value is known.
    Await,
}

/// What an update makes of the value that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Its operand.
    Swap,
    /// The sum with its operand.
    Add,
    /// Its second operand if it equals the first, and else itself.
    CompareAndSwap,
}

/// The forms that the table knows only by their places here. A barrier comes after them, with its number.
const NUMBERED: [Form; 16] = {
    use {Change::*, Form::*};
    [
        Apply,
        Context,
        If,
        NewReference,
        Read,
        Write,
        Update(Swap),
        Update(Add),
        Update(CompareAndSwap),
        Reserve,
        WriteIf,
        Spawn,
        Join,
        Take,
        Free,
        Await,
    ]
};

impl Form {
    /// The form of a node, unless that is a number, a wrong value or a value that waits.
    pub fn of(kind: NodeKind) -> Option<Self> {
        Some(match kind {
            NodeKind::Function(1) => Form::Function,
            NodeKind::Function(_) => Form::Recursive,
            NodeKind::Deferred(operator) => Form::Operate(operator),
            NodeKind::Form(place, barrier) => {
                NUMBERED.get(usize::from(place)).copied().unwrap_or(Form::Barrier(BarrierId(barrier)))
            }
            NodeKind::Int(_) | NodeKind::Wrong(_) | NodeKind::Waiting(_) => return None,
        })
    }

    pub fn kind(self) -> NodeKind {
        match self {
            Form::Function => NodeKind::Function(1),
            Form::Recursive => NodeKind::Function(2),
            Form::Operate(operator) => NodeKind::Deferred(operator),
            Form::Barrier(barrier) => NodeKind::Form(NUMBERED.len() as u8, barrier.0),
            _ => NodeKind::Form(NUMBERED.iter().take_while(|&&other| other != self).count() as u8, 0),
        }
    }
}
