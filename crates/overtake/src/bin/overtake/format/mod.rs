//! The output formats of `check` and `merge`. A new one is a module, a variant and a line in `build`.

mod herd;
mod json;
mod junit;
mod labels;
mod presenter;
mod text;

use crate::batch::{Page, Tally};
use crate::expect::Expectations;
use crate::results::Record;
pub use json::line as json_line;
pub use labels::Labels;
use overtake_litmus::Name;
pub use presenter::Presenter;
pub use text::{differences, title, verdict};

/// The value of `--format`.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// The log of herd7
    Herd,
    /// An object on each line
    Json,
    /// XML for CI servers
    Junit,
}

/// What is known of a run before its results.
pub struct Outline<'a> {
    /// How many tests it has.
    pub tests: usize,
    /// Whether all of them are here, and not just one shard.
    pub is_whole: bool,
    /// The models, if several are side by side.
    pub models: Vec<Name>,
    /// Works out how to name its tests, for the formats that people read.
    pub labels: &'a dyn Fn() -> Labels,
}

/// A way to write results.
trait Writer: Sync {
    /// Whether it shows differences to a person. If not, they go to standard error too.
    fn shows_differences(&self) -> bool {
        false
    }

    /// Whether [`Writer::head`] needs the final tally. If not, it gets an empty one.
    fn starts_with_totals(&self) -> bool {
        false
    }

    /// What comes before the results.
    fn head(&self, _: &Tally) -> String {
        String::new()
    }

    /// Writes one test's results, one for each model.
    fn test(&self, records: &[Record], page: &mut Page);

    /// Writes of a test that was expected and is gone.
    fn gone(&self, _: &Record, _: &mut Page) {}

    /// What comes after the results.
    fn foot(&self, _: &Tally) -> String {
        String::new()
    }
}

impl Format {
    fn build(self, outline: &Outline, expectations: &Expectations) -> Box<dyn Writer> {
        match self {
            Format::Text => Box::new(text::Text::new(outline, expectations)),
            Format::Herd => Box::new(herd::Herd),
            Format::Json => Box::new(json::Json),
            Format::Junit => Box::new(junit::Junit::new(outline)),
        }
    }
}
