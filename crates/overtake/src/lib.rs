//! Finds every final state of a litmus test under a relaxed memory model.
//!
//! Read a [`Test`], pick a [`Model`], and give both to a [`Checker`]:
//!
//! ```
//! use overtake::{Checker, Model, Observation, Test};
//!
//! let test = Test::parse(
//!     "X86 SB
//!      { }
//!       P0          | P1          ;
//!       MOV [x],$1  | MOV [y],$1  ;
//!       MOV EAX,[y] | MOV EAX,[x] ;
//!      exists (0:EAX=0 /\\ 1:EAX=0)",
//! )?;
//! let checker = Checker::new();
//!
//! let outcome = checker.check(&test, &Model::builtin("tso")?)?;
//! assert_eq!(outcome.observation(), Some(Observation::Sometimes));
//! assert_eq!(outcome.states().len(), 4);
//!
//! let outcome = checker.check(&test, &Model::builtin("sc")?)?;
//! assert_eq!(outcome.observation(), Some(Observation::Never));
//! # Ok::<(), overtake::Error>(())
//! ```
//!
//! A model can also come from [a TOML file](Model::from_toml) or from [a predicate](Model::custom).
//!
//! | to | call | which gives |
//! | --- | --- | --- |
//! | check one test | [`Checker::check`] | an [`Outcome`] |
//! | check a [`Batch`] | [`Checker::check_all`] | [`Results`], to store or to set against a baseline |
//! | check a whole C [`Program`] | [`Checker::compile`], then [`Checker::check_program`] | a [`Verdict`] |
//! | measure a state space | [`Checker::count`] | a [`Count`] |
//! | see why an outcome can or cannot happen | [`Checker::explain`] | an [`Explanation`] |
//! | pick the steps of a run | [`Checker::step`] | a [`Position`] |
//! | check a stored [`Witness`] | [`Checker::replay`] | a [`Replay`] |
//! | rule an outcome out | [`Checker::fence`] | [`Advice`] |
//!
//! This is the stable API. The crates `overtake-*` under it are internal.

mod advice;
mod batch;
mod checker;
mod count;
mod error;
mod explanation;
mod model;
mod outcome;
mod position;
mod program;
mod results;
mod test;
mod witness;

pub use advice::{Advice, Fence};
pub use batch::Batch;
pub use checker::Checker;
pub use count::Count;
pub use error::Error;
pub use explanation::{Explanation, Goal};
pub use model::{Grain, Model, Operation};
pub use outcome::{Observation, Outcome, State, Status};
pub use position::Position;
pub use program::{Compiler, Fault, Program, Verdict};
pub use results::{Comparison, Entry, Results};
pub use test::Test;
pub use witness::{Replay, Witness};
