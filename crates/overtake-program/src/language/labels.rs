//! Labels: what a language tells a `cat` model of an operation, besides its kind.
//!
//! Machine code needs none, since an instruction set has few kinds of access. In C, a `.bell` file declares them.

use overtake_litmus::Name;
use smallvec::SmallVec;

/// A bit for each of the [sets that a model knows](crate::conventions::Conventions::sets).
pub type Sets = u128;

/// What a model and a reader are told of an operation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    /// What a witness shows beside it, such as `acquire` or `once`.
    pub text: Name,
    /// The sets that its event is in. Of an update, that is the read.
    pub sets: Sets,
    /// Those of the write of an update.
    pub sets_of_write: Sets,
    /// Whether an update is one event, which both reads and writes.
    pub is_one_event: bool,
    /// Whether a pass of a loop that has it can never be left out.
    pub lasts: bool,
    /// What it does to a critical section.
    pub section: Option<Section>,
    /// The operands that it lies within, the outermost first. C puts two operands of one operator in no order.
    pub operands: SmallVec<[Operand; 2]>,
}

/// The ends of critical sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// It waits for a lock, and takes it.
    Lock,
    /// It takes a lock that it has found free.
    TryLock,
    /// It frees a lock.
    Unlock,
    /// It starts a section that excludes no other, as a reader of RCU does.
    Enter,
    /// It ends such a section.
    Leave,
}

/// One operand of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operand {
    /// A number that tells the operator from the others of its thread.
    pub operator: u32,
    /// Which operand it is, from the left.
    pub place: u8,
}

impl Label {
    /// The name of the set of the events that have a tag. As in herd7, it starts with a capital.
    pub fn set_of_tag(tag: &str) -> Name {
        let mut letters = tag.chars();
        letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
    }
}
