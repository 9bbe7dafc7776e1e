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
//! This is the stable API. The crates `overtake-*` under it are internal.

mod checker;
mod error;
mod memory;
mod model;
mod outcome;
mod test;

pub use checker::Checker;
pub use error::Error;
pub use model::{Grain, Model, Operation};
pub use outcome::{Observation, Outcome, State, Status};
pub use test::Test;
