//! The limits that are built into types. Those that are only counted against stand where they are checked.

use overtake_program::language::Sets;
use overtake_program::set::{Set, Set256};

/// A set that has room for the events of any execution. To let executions be longer, name a wider one here.
///
/// The search and the compiled evaluator take the narrowest sets that fit each execution, and come to this one only
/// past 128 events. The plain interpreter, witnesses and the tables of register events always have it.
pub(crate) type WideSet = Set256;

/// The most events of an execution.
pub(crate) const MOST_EVENTS: usize = WideSet::WIDTH;

/// The number of an event, or of an operation, where many of them are kept.
pub(crate) type ShortNumber = u16;

/// How many bytes the number of an event takes in the key of a candidate.
pub(crate) const BYTES_OF_AN_EVENT: usize = (MOST_EVENTS - 1).ilog2() as usize / 8 + 1;

/// The flags of an execution are the bits of one word, here and in the record of a run's end.
pub(crate) const MOST_FLAGS: usize = u64::BITS as usize;

/// The sets of a label are the bits of one number too. This leaves room for those that the languages have by themselves.
pub(crate) const MOST_TAGS: usize = Sets::BITS as usize - 32;

/// The number of one of a model's files.
pub(crate) type FileNumber = u16;

/// How many files a model may read. One that is included twice counts twice.
pub(crate) const MOST_FILES: usize = 1000;

const _: () = assert!(MOST_EVENTS <= ShortNumber::MAX as usize && MOST_FILES < FileNumber::MAX as usize);
