//! The compiled evaluator.
//!
//! 1. [`compiler`] walks the model once, and gets a [`graph`] of operations on relations.
//! 2. [`code`] lists those operations in order, each twice: for what a relation must hold, and for what it may.
//! 3. For each choice of paths, a [`first_run`] shows what is settled, and the [`schedule`] keeps the rest.
//! 4. A [`machine`] runs those on each partial execution. It holds a relation as a [`square`] of bits: a [`matrix`]
//!    where there are few events, and else [`rows`]. The search sees all that as an [`evaluator`].

mod code;
mod coherence;
mod compiler;
mod evaluator;
mod first_run;
mod flags;
mod graph;
mod machine;
mod matrix;
mod rows;
mod schedule;
mod square;
mod writer;

pub(crate) use code::{Bound, Code, Input};
pub(crate) use evaluator::{Evaluator, Execution, start};
pub(crate) use matrix::Matrix;

use crate::error::Mistake;
use crate::text::ModelText;
use overtake_program::language::Sets;

/// What a test has, of the things that most tests lack. All that a model makes of the others folds away.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Present {
    /// The labelled sets that may have members.
    pub sets: Sets,
    /// Whether some access has several parts.
    pub parts: bool,
}

/// The code for tests that have only what is `present`. Fails on the first mistake that every execution would run into.
pub(crate) fn compile(model: &ModelText, present: Present) -> Result<Code, Mistake> {
    compiler::Compiler::walk(model, present).map(|compiler| writer::write(&compiler))
}
