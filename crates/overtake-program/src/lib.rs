//! What the threads of a test do, and what an engine is. This crate knows no memory model.
//!
//! Each module uses only those before it in this list:
//!
//! 1. [`set`], [`barrier`], [`term`] and [`operation`]: what threads compute with, and what they issue.
//! 2. [`layout`]: the locations of a test.
//! 3. [`conventions`] and [`language`]: a language runs a thread until it issues an operation.
//! 4. [`settings`], [`answer`] and [`program`]: a test made ready to run, and how its runs end.
//! 5. [`unfold`]: threads run ahead of the search, into paths.
//! 6. [`execution`] and [`witness`]: a run as events and relations, and as steps.
//! 7. [`engine`]: what a memory model must offer, and the questions that can then be asked of it.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod answer;
pub mod barrier;
pub mod conventions;
pub mod doubts;
pub mod engine;
pub mod execution;
pub mod language;
pub mod layout;
pub mod operation;
pub mod program;
pub mod set;
pub mod settings;
pub mod term;
pub mod unfold;
pub mod witness;
