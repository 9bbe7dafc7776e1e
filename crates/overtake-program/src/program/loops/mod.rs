//! Loops: which passes a run can do without, and which must be bounded.
//!
//! Take a run in which a thread comes back to a state that it was in, and has issued nothing since that
//! lasts. Leave that pass out: the thread goes on the same way, and memory gets the same values. The reads and
//! barriers left out only ever held something back, so what remains is a run too, with the same final state.
//! So the thread need not go on after such a pass.
//!
//! - `history` has what the thread has issued, and the states that it has been in.
//! - `repeat` decides whether a state is an earlier one again.
//! - `private` follows the cells that no other thread uses, whose writes do not last.
//! - `bound` counts the passes that cannot be left out.
//! - `assumptions` has what all this takes on trust, and finds out when that was wrong.
//!
//! All of it looks at the thread with identifiers in place of the values read. So it decides the same in
//! every engine, whenever that answers the reads.

mod assumptions;
mod bound;
mod history;
mod private;
mod repeat;
mod watcher;

pub(crate) use assumptions::Assumptions;
pub(super) use bound::LoopBound;
pub use bound::{Cutoff, Growth};
pub(super) use watcher::{Interruption, LoopWatcher};
pub use watcher::{Retry, Spin};

use crate::language::Language;
use crate::layout::Layout;
use crate::term::Terms;

/// How the loops of a program are treated.
#[derive(Clone, Copy)]
pub(super) struct LoopRules {
    pub bound: LoopBound,
    /// Whether any pass is left out. If not, each loop is unrolled up to the bound.
    pub leaves_out_passes: bool,
    /// Whether a thread that spins keeps what it takes to tell if it hangs.
    pub finds_hangs: bool,
}

/// The parts of a program that the watching of loops needs.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub terms: &'a Terms,
    pub layout: &'a Layout,
    pub language: &'a dyn Language,
    pub assumptions: &'a Assumptions,
    pub rules: LoopRules,
}
