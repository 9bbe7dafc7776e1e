//! The `cat` language, on small tests whose answers can be worked out by hand. The tests of `overtake-engines`
//! have the random models and programs.

mod errors;
mod executions;
mod files;
mod language;
mod names;
mod registers;
mod support;
