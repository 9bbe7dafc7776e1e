//! Why an outcome can or cannot happen, and how to stop it: witnesses, pictures, fences and reports.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod escape;
pub mod fence;
mod finding;
mod hitting;
mod in_vain;
mod letters;
pub mod picture;
pub mod report;
mod searcher;
pub mod stepper;
pub mod text;
pub mod witness;

pub use finding::{Cause, Finding, Subject, find, find_flag, find_hang, find_with_flags};
pub use overtake_engines::NoAnswer;
pub use overtake_program::language::Guard;
pub use searcher::{Searcher, check_outcome, goal};
