//! Loops: which passes a run can do without, and which must be bounded.
//!
//! # The argument
//!
//! A *pass* is what a thread does between two visits to one point of its code. Suppose that
//!
//! 1. the thread is in the same state at both visits, as far as that can steer it or show in a final state;
//! 2. the pass leaves nothing that another thread can see: it has no write, but to a cell that no other thread uses or of
//!    the value that it has just read there, atomically; it starts no thread; and it holds the same locks throughout;
//! 3. the model never forbids a run for having fewer operations and dependencies.
//!
//! Then cut the pass out of any run that has it. By 1 the thread goes on as it did. By 2 each read that is left has a
//! write with the same value to take: where it took a write of the pass, it takes the one which that wrote back. And the
//! reads and barriers that are gone only ever held something back, so by 3 what is left is a run, with the same final
//! state. Such a pass is a *repeat*, and the thread need not go on after it.
//!
//! Two things are not the same in the shorter run, so the search keeps the run that stops after the repeat:
//!
//! - A fault in the pass shows in that run.
//! - The thread may go round for ever. It does if it could make the pass again on the values that memory ends with:
//!   see `Program::hang`.
//!
//! A flag of the model may need the pass *and* what comes after it. For flags there is a further search, in which the
//! first few passes of each loop are kept whatever they do: see [`LoopRules::spare_passes`].
//!
//! # The parts
//!
//! - `watcher` follows one thread, and stops it after a repeat or after one pass too many.
//! - `history` has what the thread has issued, and the states that it has been in.
//! - `effect` says what an operation leaves behind, which is condition 2.
//! - `repeat` decides condition 1, also for a pass that hands a value on to the next.
//! - `private` follows the cells that no other thread uses, as part of the state.
//! - `pass` describes a repeat to the engines.
//! - `bound` counts the passes that cannot be left out.
//! - `assumptions` has what all this takes on trust, and what a search may find against that.
//!
//! All of it looks at the thread with identifiers in place of the values read. So it decides the same in
//! every engine, whenever that answers the reads.

mod assumptions;
mod bound;
mod effect;
mod history;
mod pass;
mod private;
mod repeat;
#[cfg(test)]
mod tests;
mod watcher;

pub(crate) use assumptions::Assumptions;
pub(super) use bound::LoopBound;
pub use bound::{Cutoff, Growth};
pub use pass::{Retry, Spin};
pub(super) use watcher::{Interruption, LoopWatcher};

use crate::barrier::Barriers;
use crate::language::Language;
use crate::layout::Layout;
use crate::term::Terms;

/// How the loops of a program are treated.
#[derive(Clone, Copy)]
pub(super) struct LoopRules {
    pub bound: LoopBound,
    /// Whether any pass is left out. If not, each loop is unrolled up to the bound.
    pub leaves_out_passes: bool,
    /// How many passes of each loop are kept before any is judged or counted.
    pub spare_passes: u32,
    /// Whether a thread that spins keeps what it takes to tell if it hangs.
    pub finds_hangs: bool,
    /// See [`Conventions::cuts_spurious_retries`](crate::conventions::Conventions::cuts_spurious_retries).
    pub cuts_spurious_retries: bool,
}

/// The parts of a program that the watching of loops needs.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub terms: &'a Terms,
    pub layout: &'a Layout,
    pub barriers: &'a Barriers,
    pub language: &'a dyn Language,
    pub assumptions: &'a Assumptions,
    pub rules: LoopRules,
}
