//! The `power` model: the PowerPC architecture, with cumulative visibility. `docs/power.md` has its rules.
//!
//! A read is answered only when it can commit, and no branch is speculated. That loses nothing: what a read may
//! take depends on the sets that it inherits, never on when it is answered.
//!
//! - `waits`, `inheritance`, `commit`, `read` and `reservation` are the rules, on a `config`.
//! - `arm` has what differs in the model `arm`, which runs here too.
//! - `system` and `ending` make them a transition system, and `witness` checks a run against them.
//! - `timing` puts the steps of a witness in the order that shows most, and `by_hand` lists steps for a user.
//! - `reduce` and `key` are the ways to visit fewer configurations. None changes a final state, and
//!   `shortcuts` says which of them a search uses.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod arm;
mod by_hand;
mod commit;
mod config;
mod ending;
mod engine;
mod inheritance;
mod key;
mod read;
mod reduce;
mod reservation;
mod shortcuts;
mod system;
mod timing;
mod waits;
mod witness;

pub use arm::arm;
pub use engine::model;
