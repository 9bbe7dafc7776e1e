//! The ordered engine: the paper's rules on a temporary store that is only partly ordered.
//!
//! One configuration stands for every literal store that extends its order. The order between two
//! threads' operations is decided only when a step depends on it, and a write is made visible only when
//! a read takes it. `docs/search.md` has the outline.
//!
//! - `config` has a configuration, and `system` says what a step of the search is.
//! - `issue` runs the threads, and `rules` is Figure 3. `precedence` and `blockers` say what holds an operation back.
//! - `stubborn`, `eager`, `forget`, `patience`, `lookahead`, `spins` and `symmetry` are the reductions, each with its
//!   argument. `shortcuts` says which apply to a program.
//! - `key` packs a configuration, and `partition` has the paper's partition.

mod blockers;
mod config;
mod eager;
mod forget;
mod issue;
mod key;
mod lookahead;
mod partition;
mod patience;
mod precedence;
mod rules;
mod shortcuts;
mod spins;
mod stubborn;
mod symmetry;
mod system;

pub(crate) use config::Ordered;
