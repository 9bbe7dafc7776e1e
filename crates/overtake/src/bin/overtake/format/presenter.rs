//! From results to output: sets them against what was expected, counts them and writes them.

use super::{Format, Outline, Writer, text};
use crate::batch::{Page, Sink, Tally};
use crate::exit::{Exit, Failure};
use crate::expect::Expectations;
use crate::output;
use crate::results::Record;
use crate::style::Palette;

/// Writes the results of a run.
pub struct Presenter {
    writer: Box<dyn Writer>,
    expectations: Expectations,
    is_whole: bool,
}

impl Presenter {
    /// Begins the output, and returns where the pages go.
    pub fn start(
        format: Format,
        outline: &Outline,
        expectations: Expectations,
    ) -> Result<(Self, Sink), Failure> {
        if format == Format::Herd && !outline.models.is_empty() {
            return Err(Failure::new("a log of herd7 holds one model: give one, or use --format json"));
        }
        let writer = format.build(outline, &expectations);
        let sink = if writer.starts_with_totals() {
            Sink::holding()
        } else {
            output::print(writer.head(&Tally::default()))?;
            Sink::default()
        };
        Ok((Self { writer, expectations, is_whole: outline.is_whole }, sink))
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

    /// Ends the output. An expected test that had no result is gone if the run `covers` its name.
    pub fn finish(self, mut sink: Sink, covers: impl Fn(&str) -> bool) -> Result<Exit, Failure> {
        let mut page = Page::default();
        for record in self.expectations.gone().iter().filter(|record| covers(&record.name)) {
            page.tally.gone += 1;
            page.tally.exit = Exit::Differs;
            self.writer.gone(record, &mut page);
            self.tell_differences(record, &mut page);
        }
        sink.take(page)?;
        sink.flush()?;
        if self.writer.starts_with_totals() {
            sink.release(&self.writer.head(&sink.tally))?;
        }
        let tally = &sink.tally;
        output::print(self.writer.foot(tally))?;
        if !self.writer.shows_differences() && tally.exit == Exit::Differs {
            output::tell(&text::Compared::of(&self.expectations).summary(tally, Palette::default()));
        }
        if self.expectations.has_observed() && tally.observed == 0 && self.is_whole {
            output::tell("error: the log given to --observed has none of these tests\n");
            return Ok(tally.exit.max(Exit::Error));
        }
        Ok(tally.exit)
    }

    fn tell_differences(&self, record: &Record, page: &mut Page) {
        if !record.differences.is_empty() && !self.writer.shows_differences() {
            page.tell(&format!("{}\n{}", text::title(record), text::differences(record, Palette::default())));
        }
    }
}
