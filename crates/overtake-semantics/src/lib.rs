//! A program and a model make a transition system: literal, ordered or power.
//!
//! A language (`language`) runs threads, which issue operations (`operation`) on terms (`term`). A model
//! (`model`) says which may overtake which. `literal` has the paper's rules as they stand. `ordered` and
//! `power` work on threads that `unfold` has run ahead of the search.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod answer;
mod check;
mod count;
mod interleaving;
mod language;
mod literal;
mod model;
mod operation;
mod ordered;
mod power;
mod program;
mod set;
mod settings;
mod shuffles;
mod term;
mod unfold;
mod witness;

pub use answer::{Answer, Size, State, Status, Value};
pub use check::check;
pub use count::{Count, Rung, count};
pub use interleaving::interleave;
pub use model::{Grain, Model, Operation};
pub use settings::{Reduction, STACK_BYTES, Settings, Share, Strategy};
pub use witness::*;
