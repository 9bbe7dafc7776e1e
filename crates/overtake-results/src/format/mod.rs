//! The output formats of `check` and `merge`. A new one is a module, and a line in [`FORMATS`].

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
pub(crate) use text::{differences, title, verdict};

/// Every format.
pub const FORMATS: [Format; 4] = [
    Format::new("text", "For people", |outline, expected| Box::new(text::Text::new(outline, expected))),
    Format::new("herd", "The log of herd7", |_, _| Box::new(herd::Herd)),
    Format::new("json", "An object on each line", |_, _| Box::new(json::Json)),
    Format::new("junit", "XML for CI servers", |outline, _| Box::new(junit::Junit::new(outline))),
];

type MakeWriter = fn(&Outline, &Expectations) -> Box<dyn Writer>;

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
