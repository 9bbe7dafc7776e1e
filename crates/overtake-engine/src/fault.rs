//! What can go wrong in a run.

use overtake_base::{Error, SourcePlace};

/// The kinds of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    /// A run of a litmus test traps, or gets to what has no meaning. The test's result is then an error.
    Error,
    /// An assertion fails, or the program aborts or divides by zero.
    Assertion,
    /// Two accesses conflict, one is plain, and neither happens before the other.
    Race,
    /// An access is outside any object that lives, or a mutex, a barrier or a thread is misused.
    InvalidAccess,
    /// What is freed is not a block of the heap that lives.
    InvalidFree,
    /// A value that was never set is used.
    Uninitialised,
    /// A run gets to where it can no longer end.
    Hang,
}

impl FaultKind {
    /// Its word in results.
    pub fn name(self) -> &'static str {
        match self {
            FaultKind::Error => "error",
            FaultKind::Assertion => "assertion",
            FaultKind::Race => "race",
            FaultKind::InvalidAccess => "invalid-access",
            FaultKind::InvalidFree => "invalid-free",
            FaultKind::Uninitialised => "uninitialised",
            FaultKind::Hang => "hang",
        }
    }
}

/// A fault that some run meets.
#[derive(Clone, Debug)]
pub struct Fault {
    /// Its kind.
    pub kind: FaultKind,
    /// What happens, and where.
    pub error: Error,
    /// The places that have a part in it, if the engine tells them. The first is where it happens.
    pub mentions: Vec<Mention>,
}

impl Fault {
    /// A fault that happens at the first of `mentions`.
    pub fn new(kind: FaultKind, message: impl Into<String>, mentions: Vec<Mention>) -> Self {
        let place = mentions.first().map(|first| first.place).unwrap_or_default();
        Self { kind, error: Error::in_source(place, message), mentions }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { kind: FaultKind::Error, error, mentions: Vec::new() }
    }
}

/// What one thread does towards a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The thread. `main` is 0, and the others count in the order of their creation.
    pub thread: u32,
    /// Where.
    pub place: SourcePlace,
    /// What it does there, as a phrase that follows the thread's name.
    pub action: String,
    /// The index of that event, in a run that is traced.
    pub event: u32,
}
