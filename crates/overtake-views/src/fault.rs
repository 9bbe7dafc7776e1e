//! Why a thread cannot go on.

use overtake_base::Error;
pub use overtake_engine::fault::{Fault, FaultKind, Mention};
use overtake_ir::Place;
use overtake_search::Stop;

/// Something to say about a place, other than a fault.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    /// Where.
    pub place: Place,
    /// What, as a lower-case phrase.
    pub message: String,
}

impl From<Remark> for Error {
    fn from(Remark { place, message }: Remark) -> Self {
        Error::in_source(place, message)
    }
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
