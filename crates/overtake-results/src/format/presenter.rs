//! From results to output: sets them against what was expected, counts them and writes them.

use super::{Format, Outline, Writer, text};
use crate::expect::Expectations;
use crate::style::Palette;
use crate::{Exit, Failure, Page, Record, Tally};

/// Writes the results of a run: its head, each test, the tests that are gone, and its foot.
pub struct Presenter {
    writer: Box<dyn Writer>,
    expectations: Expectations,
    is_whole: bool,
}

impl Presenter {
    /// A presenter for the run in `outline`.
    pub fn new(format: Format, outline: &Outline, expectations: Expectations) -> Result<Self, Failure> {
        let writer = (format.make_writer)(outline, &expectations);
        match writer.objection(outline) {
            Some(cause) => Err(Failure::new(cause)),
            None => Ok(Self { writer, expectations, is_whole: outline.is_whole }),
        }
    }

    /// Whether the head needs the final tally, so that nothing can be printed until the run ends.
    pub fn starts_with_totals(&self) -> bool {
        self.writer.starts_with_totals()
    }

    /// What comes before the results.
    pub fn head(&self, tally: &Tally) -> String {
        self.writer.head(tally)
    }

    /// Writes one test's results, one for each model.
    pub fn test(&self, records: &mut [Record], page: &mut Page) {
        page.tally.tests += 1;
        for record in &mut *records {
            self.expectations.judge(record, &mut page.tally);
            page.tally.count(record);
            record.error.iter().for_each(|error| page.tell(error));
        }
        self.writer.test(records, page);
        records.iter().for_each(|record| self.tell_differences(record, page));
    }

    /// Writes of the expected tests that had no result. Such a test is gone if the run `covers` its name.
    pub fn gone(&self, covers: impl Fn(&str) -> bool) -> Page {
        let mut page = Page::default();
        for record in self.expectations.gone().iter().filter(|record| covers(&record.name)) {
            page.tally.gone += 1;
            page.tally.exit = Exit::Differs;
            self.writer.gone(record, &mut page);
            self.tell_differences(record, &mut page);
        }
        page
    }

    /// What comes after the results, whose counts are in `tally`.
    pub fn foot(&self, tally: &Tally) -> Page {
        let mut page = Page { text: self.writer.foot(tally), ..Page::default() };
        if !self.writer.shows_differences() && tally.exit == Exit::Differs {
            page.tell(&text::Compared::of(&self.expectations).summary(tally, Palette::default()));
        }
        if self.expectations.has_observed() && tally.observed == 0 && self.is_whole {
            page.tell("error: the log given to --observed has none of these tests");
            page.tally.exit = Exit::Error;
        }
        page
    }

    fn tell_differences(&self, record: &Record, page: &mut Page) {
        if !record.differences.is_empty() && !self.writer.shows_differences() {
            page.tell(&format!("{}\n{}", text::title(record), text::differences(record, Palette::default())));
        }
    }
}
