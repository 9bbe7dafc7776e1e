//! What the threads of a litmus test do. This crate knows no language and no memory model.
//!
//! Each module uses only those before it in this list:
//!
//! 1. [`capacity`], [`set`], [`barrier`], [`term`] and [`operation`]: what threads compute with, and what they issue.
//! 2. [`layout`]: the locations of a test.
//! 3. [`conventions`] and [`language`]: a language runs a thread until it issues an operation.
//! 4. [`program`]: a test made ready to run, its loops, and how its runs end.
//! 5. [`unfold`]: threads run ahead of the search, into paths.
//! 6. [`witness`]: a run in words.
//! 7. [`engine`]: what a memory model must offer to run such threads, and the questions that it can then answer.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod barrier;
pub mod capacity;
pub mod conventions;
pub mod engine;
pub mod language;
pub mod layout;
pub mod operation;
pub mod program;
pub mod set;
pub mod term;
pub mod unfold;
pub mod witness;
