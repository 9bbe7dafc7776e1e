//! From a run of threads to a witness: its steps in words, and its dependencies.

mod recorder;
mod rerun;

pub use recorder::{Recorder, step};
