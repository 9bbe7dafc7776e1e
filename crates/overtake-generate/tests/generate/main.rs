//! The generator: its errors, the names of its tests, and their code.

mod errors;
mod names;
mod programs;
