//! The compiled evaluator.
//!
//! 1. [`compiler`] walks the model once, and gets a [`graph`] of operations on relations.
//! 2. [`code`] lists those operations in order, each twice: for what a relation must hold, and for what it may.
//! 3. For each test, a [`machine`] runs them on bit [`matrix`]es, and then keeps those that a choice can change.

mod code;
mod compiler;
mod graph;
mod machine;
mod matrix;
mod probe;
mod writer;

pub(crate) use code::{Bound, Code, Input};
pub(crate) use machine::{Machine, Schedule};
pub(crate) use matrix::Matrix;

use crate::error::Mistake;
use crate::text::ModelText;

/// Fails on the first mistake that every execution would run into.
pub(crate) fn compile(model: &ModelText) -> Result<Code, Mistake> {
    compiler::Compiler::walk(model).map(|compiler| writer::write(&compiler))
}
