//! The models `aarch64` and `riscv`. `docs/aarch64-and-riscv.md` has their rules.
//!
//! Both are *multi-copy atomic*: a write reaches all other threads at once, and only its own thread may see it sooner.
//! That is the paper's temporary store with the grain `own`. So a configuration has one value for each location, and
//! the pending operations of each thread. A step performs one that nothing pending must precede.
//! `sc` and `tso` are such models too, and their tests with mixed sizes run here.
//!
//! - `precedence` has the clauses of each manual that follow from the code, and `steering` those that follow from the run.
//! - `rules` performs an access, `settle` does all that is then no choice, and `guesses` lets a thread go past a branch.
//! - `system` makes them a transition system on a `config`, and `by_hand` lists steps for a user.
//! - `reduce` has the ways to visit fewer configurations. None changes a final state.
//! - `parts` says how an access to several cells takes its steps, and for which tests that is exact.
//! - `arm` says which tests of ARMv7 have the same final states here as in their own model.
//! - `engine` joins this to the model's twin, which puts witnesses into words and checks them against the axioms.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod arm;
mod by_hand;
mod config;
mod engine;
mod guesses;
mod parts;
mod precedence;
mod reduce;
mod rules;
mod settle;
mod steering;
mod system;

pub use engine::{aarch64, riscv, sc, tso};
