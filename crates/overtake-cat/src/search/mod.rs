//! The search for the final states that a model allows, one choice at a time.
//!
//! 1. [`system`] chooses a whole [`feasible`] path for each thread, as far as some [`depth`]. That is a [`route`]. It gives an [`outline`], and so the
//!    [`events`] and the relations that are [`settled`] or [`labelled`] among them.
//! 2. [`choices`] answers [`questions`]: the write that each read takes, the final writes, and pairs of the model's
//!    orders. After each, the values flow on through the [`candidate`], and the compiled model may rule out its
//!    [`view`]. The [`sieve`] drops it if nobody wants its final states.
//! 3. Once the final state is sure, [`completion`] needs only one way to make the choices that are left. To count
//!    [`executions`], it makes them in every way.

pub(crate) mod candidate;
mod choices;
mod completion;
mod context;
mod depth;
pub(crate) mod events;
pub(crate) mod executions;
mod feasible;
mod labelled;
mod moves;
pub(crate) mod outline;
mod questions;
mod registers;
pub(crate) mod route;
mod settled;
mod sieve;
mod system;
mod tearing;
pub(crate) mod view;

pub(crate) use context::{Interest, Search};
