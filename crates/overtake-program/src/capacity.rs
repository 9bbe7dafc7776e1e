//! The limits that are built into types. Each stands here once, and can be raised here.
//!
//! A search uses the narrowest sets that hold its test, so a higher limit costs small tests nothing. The assertions say
//! what else must grow with each.

use crate::set::{Set, Set64, Set256, Set512};

/// A set of threads, which bounds the threads of a run, the spawned ones included.
pub type Threads = Set64;

/// A set of cells, which bounds the cells of a test, the fresh references included.
pub type Cells = Set256;

/// The number of a cell, where a configuration has many.
pub type CellNumber = u8;

/// The widest set, which bounds the operations of a run.
pub type Widest = Set512;

/// The most operations that the threads may issue before any branch or loop. The rest is room for loops.
pub const MOST_OPERATIONS_WITHOUT_LOOPS: usize = Widest::WIDTH / 2;

/// The bits of an address that say its location. The others hold its offset.
pub(crate) const LOCATION_BITS: u32 = Cells::WIDTH.ilog2() + 1;

/// The bits of an identifier that say its thread.
pub(crate) const THREAD_BITS: u32 = Threads::WIDTH.ilog2();

const _: () = {
    assert!(Cells::WIDTH - 1 <= CellNumber::MAX as usize);
    assert!(Cells::WIDTH <= Widest::WIDTH, "a search keeps cells in the same sets as operations");
    assert!(Threads::WIDTH <= u64::BITS as usize, "a visibility is one word, and a thread's number one byte");
    assert!(Widest::WIDTH <= u16::MAX as usize, "a slot's number is two bytes");
};

/// Evaluates `$body` with `$set` as the narrowest set that has room for `$members`.
///
/// Each width compiles every engine once more, so a debug build makes do with three.
macro_rules! with_width {
    ($members:expr, $set:ident => $body:expr) => {
        match $members {
            #[cfg(not(debug_assertions))]
            0..=16 => with_width!(@as $crate::set::Set16, $set => $body),
            ..=32 => with_width!(@as $crate::set::Set32, $set => $body),
            #[cfg(not(debug_assertions))]
            33..=64 => with_width!(@as $crate::set::Set64, $set => $body),
            ..=128 => with_width!(@as $crate::set::Set128, $set => $body),
            #[cfg(not(debug_assertions))]
            129..=256 => with_width!(@as $crate::set::Set256, $set => $body),
            _ => with_width!(@as $crate::capacity::Widest, $set => $body),
        }
    };
    (@as $width:ty, $set:ident => $body:expr) => {{
        type $set = $width;
        $body
    }};
}
pub(crate) use with_width;
