//! Results as they are stored, compared and shown. This crate runs no search, and prints nothing itself.
//!
//! A [`Record`] is the result of one test in one model. [`read`] gets records from our JSON or from a log,
//! [`journal`] keeps them while a run goes on, and [`merge`] joins those of shards. [`expect`] and
//! [`compare`] set them against others, and [`mod@format`] writes them. [`counts`] does the like for
//! the sizes of state spaces.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod baseline_entry;
pub mod compare;
pub mod counts;
pub mod difference;
mod digest;
mod exit;
pub mod expect;
mod failure;
mod fault;
pub mod format;
mod hexadecimal;
pub mod journal;
pub mod merge;
mod page;
pub mod read;
mod record;
mod source;
mod states;
pub mod style;
mod tally;
mod whole_file;

pub use difference::Difference;
pub use difference::only_in;
pub use digest::Digest;
pub use exit::Exit;
pub use failure::Failure;
pub use fault::{Fault, FaultPlace, thread_name};
pub use page::Page;
pub use record::{Gone, Record, RecordStatus, Shard, Version, json_line, observation_name};
pub use source::{STDIN, Source, text_of};
pub use states::{States, Values, state_line};
pub use tally::Tally;
pub use whole_file::WholeFile;
