//! What can go wrong in a run.

use overtake_ir::Place;
use overtake_search::Stop;

/// The kinds of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// Its kind.
    pub kind: FaultKind,
    /// What happens, as a lower-case phrase.
    pub message: String,
    /// The places that have a part in it. The first is where it happens.
    pub mentions: Vec<Mention>,
}

/// What one thread does towards a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    /// The thread. `main` is 0, and the others count in the order of their creation.
    pub thread: u32,
    /// Where.
    pub place: Place,
    /// What it does there, as a phrase that follows the thread's name.
    pub action: String,
    /// The index of that event, in a run that is traced.
    pub(crate) event: u32,
}

/// Something to say about a place, other than a fault.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    /// Where.
    pub place: Place,
    /// What, as a lower-case phrase.
    pub message: String,
}

/// Why a thread cannot go on.
#[derive(Clone, Debug)]
pub(crate) enum Trouble {
    Fault(Fault),
    /// It has come to something that has no meaning here.
    Refused(Remark),
    /// A bound cuts this run short. Others go on.
    Cut(Remark),
    /// A limit ends the search.
    Stopped(Stop),
}

pub(crate) type Attempt<T> = Result<T, Box<Trouble>>;
