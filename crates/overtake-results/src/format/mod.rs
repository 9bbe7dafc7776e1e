//! The output formats of `check` and `merge`. A new one is a module, and a line in [`FORMATS`].

mod baseline;
mod herd;
mod json;
mod junit;
mod labels;
mod presenter;
mod stored;
mod text;

use crate::expect::Expectations;
use crate::style::Palette;
use crate::{Failure, Record};
use crate::{Page, Tally};
pub use labels::Labels;
use overtake_litmus::Name;
pub use presenter::Presenter;
pub use stored::StoredRun;
pub use text::sentences;
pub(crate) use text::{differences, title, verdict};

/// Every format.
pub const FORMATS: [Format; 5] = [
    Format::new("text", "For people", |outline| Box::new(text::Text::new(outline))),
    Format::new("herd", "The log of herd7", |_| Box::new(herd::Herd)),
    Format::new("json", "An object on each line", |_| Box::new(json::Json)),
    Format::new("baseline", "JSON that changes only where a result does", |_| {
        Box::new(baseline::BaselineJson)
    }),
    Format::new("junit", "XML for CI servers", |outline| Box::new(junit::Junit::new(outline))),
];

type MakeWriter = fn(&Outline) -> Box<dyn Writer>;

/// A way to write results.
#[derive(Clone, Copy)]
pub struct Format {
    /// Its word after `--format`.
    pub name: &'static str,
    /// What it is, in a few words.
    pub description: &'static str,
    make_writer: MakeWriter,
}

impl Format {
    const fn new(name: &'static str, description: &'static str, make_writer: MakeWriter) -> Self {
        Self { name, description, make_writer }
    }

    /// The format of that name.
    pub fn named(name: &str) -> Result<Format, Failure> {
        FORMATS.into_iter().find(|format| format.name == name).ok_or_else(|| {
            let names = FORMATS.map(|format| format.name).join(", ");
            Failure::new(format!("unknown format `{name}`: give one of {names}"))
        })
    }
}

/// What is known of a run before its results.
pub struct Outline<'a> {
    /// How many tests it has.
    pub tests: usize,
    /// Whether all of them are here, and not just one shard.
    pub is_whole: bool,
    /// The models, if several are side by side.
    pub models: Vec<Name>,
    /// The colours of text.
    pub palette: Palette,
    /// Works out how to name its tests, for the formats that people read.
    pub labels: &'a dyn Fn() -> Labels,
}

/// Writes the results of one run in one format.
trait Writer: Sync {
    /// Why it cannot hold the results of this run, if it cannot.
    fn objection(&self, _: &Outline) -> Option<&'static str> {
        None
    }

    /// Whether it shows differences to a person. If not, they go to standard error too.
    fn shows_differences(&self) -> bool {
        false
    }

    /// Whether [`Writer::head`] needs the final tally. If not, it gets an empty one.
    fn starts_with_totals(&self) -> bool {
        false
    }

    /// What comes before the results.
    fn head(&self, _: &Tally, _: &Expectations) -> String {
        String::new()
    }

    /// Whether it shows the hash of a test, which takes a while to work out.
    fn shows_hashes(&self) -> bool {
        false
    }

    /// Whether it lists the tests that an interrupted run never got to.
    fn shows_tests_not_run(&self) -> bool {
        false
    }

    /// Writes one test's results, one for each model. They have been set against `expectations`.
    fn test(&self, records: &[Record], expectations: &Expectations, page: &mut Page);

    /// Writes of a test that was expected and is gone.
    fn gone(&self, _: &Record, _: &Expectations, _: &mut Page) {}

    /// Writes of an error of the run as a whole, which goes to standard error too.
    fn run_error(&self, _message: &str, _: &mut Page) {}

    /// What comes after the results.
    fn foot(&self, _: &Tally, _: &Expectations) -> String {
        String::new()
    }
}

/// What `--format text` says of the result of one whole program, with no colour.
pub fn program_summary(record: &Record) -> String {
    let mut summary = String::new();
    text::program::write(record, Palette::default(), &mut summary);
    summary
}
