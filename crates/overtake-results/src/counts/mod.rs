//! The sizes of state spaces, as `count` stores, shows and compares them.
//!
//! A [`CountRecord`] is one test on one rung, and is a line of JSON or of CSV. A [`Survey`] gathers those of a
//! batch into series, for its [`BatchTable`], its [`summary`] and its [`plot`].

mod compare;
mod csv;
pub mod ladder;
mod plot;
mod read;
mod record;
mod summary;
mod survey;
mod table;
mod text;

pub use compare::compare;
pub use csv::CsvColumns;
pub use plot::plot;
pub use read::{are_counts, read};
pub use record::{CountRecord, EXECUTIONS};
pub use summary::summary;
pub use survey::{Series, Survey, TestCounts, unit};
pub use table::BatchTable;
pub use text::paragraph;
