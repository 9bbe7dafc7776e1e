//! From results to output: sets them against what was expected, counts them and writes them.

use super::{Format, Outline, Writer, text};
use crate::expect::Expectations;
use crate::style::{Palette, Plain, counted};
use crate::{Difference, Exit, Failure, Gone, Page, Record, Tally};
use std::io::{IsTerminal, stderr, stdout};

/// Writes the results of a run: its head, each test, what is found once all are in, and its foot.
pub struct Presenter {
    writer: Box<dyn Writer>,
    expectations: Expectations,
    is_whole: bool,
    /// Whether warnings go to standard error. They do, unless the same terminal would show them twice.
    tells_warnings: bool,
}

impl Presenter {
    /// A presenter for the run in `outline`.
    pub fn new(format: Format, outline: &Outline, expectations: Expectations) -> Result<Self, Failure> {
        let writer = (format.make_writer)(outline);
        let shows_all =
            writer.shows_differences() && !expectations.has_expected() && !expectations.has_observed();
        let tells_warnings = !(shows_all && stdout().is_terminal() && stderr().is_terminal());
        match writer.objection(outline) {
            Some(cause) => Err(Failure::new(cause)),
            None => Ok(Self { writer, expectations, is_whole: outline.is_whole, tells_warnings }),
        }
    }

    /// Whether the head needs the final tally, so that nothing can be printed until the run ends.
    pub fn starts_with_totals(&self) -> bool {
        self.writer.starts_with_totals()
    }

    /// Whether results need the hashes of their tests.
    pub fn needs_hashes(&self) -> bool {
        self.writer.shows_hashes() || self.expectations.needs_states()
    }

    /// Whether it is to be given a result for each test that an interrupted run never got to.
    pub fn needs_tests_not_run(&self) -> bool {
        self.writer.shows_tests_not_run()
    }

    /// What comes before the results.
    pub fn head(&self, tally: &Tally) -> String {
        self.writer.head(tally, &self.expectations)
    }

    /// Writes one test's results, one for each model.
    pub fn test(&self, records: &mut [Record], page: &mut Page) {
        self.judge(records, page);
        self.write(records, page);
    }

    /// The same for the last test, once all the others are written. Its last result also lists the tests that are
    /// gone, since each line of JSON must be a result. See [`Presenter::conclude`] for `covers`.
    pub fn last_test(&self, records: &mut [Record], covers: impl Fn(&str) -> bool, page: &mut Page) {
        self.judge(records, page);
        if let Some(last) = records.last_mut().filter(|_| self.expectations.has_expected()) {
            last.gone = Some(self.expectations.gone(covers).collect());
        }
        self.write(records, page);
    }

    fn judge(&self, records: &mut [Record], page: &mut Page) {
        page.tally.tests += 1;
        for record in records {
            self.expectations.judge(record, &mut page.tally);
            record.error.iter().for_each(|error| page.tell(error));
        }
    }

    fn write(&self, records: &[Record], page: &mut Page) {
        self.writer.test(records, &self.expectations, page);
        for record in records {
            self.tell_warnings(record, page);
            self.tell_differences(record, page);
        }
    }

    /// Writes what can be said only once all results are in `tally`, and makes the changes of `--accept`.
    ///
    /// An expected test that had no result is gone if the run `covers` its name.
    pub fn conclude(&self, tally: &Tally, covers: impl Fn(&str) -> bool) -> Result<Page, Failure> {
        let (mut page, expectations) = (Page::default(), &self.expectations);
        for Gone { name, path, model } in expectations.gone(&covers) {
            let record =
                Record { name, path, model, differences: vec![Difference::Gone], ..Record::default() };
            page.tally.gone += 1;
            if !expectations.is_accepting() {
                page.tally.failing += 1;
                page.tally.exit = Exit::Differs;
            }
            self.writer.gone(&record, expectations, &mut page);
            self.tell_differences(&record, &mut page);
        }
        expectations.accept(tally, covers)?;
        if tally.only_namesakes > 0 {
            let tests = counted(tally.only_namesakes, "test");
            page.tell(&format!(
                "warning: for {tests}, the log given to --observed has only other tests of the same name"
            ));
        }
        for option in self.options_that_compared_nothing(tally) {
            let message = format!("error: the {option} has none of these tests, so nothing was compared");
            self.writer.run_error(&message, &mut page);
            page.tell(&message);
            page.tally.run_errors += 1;
            page.tally.exit = page.tally.exit.max(Exit::Error);
        }
        Ok(page)
    }

    /// What comes after the results, whose counts are in `tally`.
    pub fn foot(&self, tally: &Tally) -> Page {
        let mut page = Page { text: self.writer.foot(tally, &self.expectations), ..Page::default() };
        let has_news = tally.exit == Exit::Differs || self.expectations.is_accepting();
        if has_news && !self.writer.shows_differences() {
            page.tell(&text::comparisons(tally, &self.expectations, Palette::default()));
        }
        page
    }

    /// To have compared nothing must not pass for success. One shard may well have nothing to compare, and
    /// a run that was stopped before its first result has said so.
    fn options_that_compared_nothing(&self, tally: &Tally) -> impl Iterator<Item = &'static str> {
        let expectations = &self.expectations;
        let is_idle = [
            (
                expectations.has_expected()
                    && !expectations.is_accepting()
                    && tally.expected + tally.new == 0,
                "file given to --expect",
            ),
            (expectations.has_observed() && tally.observed == 0, "log given to --observed"),
        ];
        let counts = self.is_whole && tally.tests > 0;
        is_idle.into_iter().filter(move |(is_idle, _)| *is_idle && counts).map(|(_, option)| option)
    }

    fn tell_warnings(&self, record: &Record, page: &mut Page) {
        if !self.tells_warnings {
            return;
        }
        let file = Plain(record.path.as_deref().unwrap_or(&record.name));
        for warning in &record.warnings {
            // An editor can jump to `FILE:LINE:`.
            page.tell(&match warning.strip_prefix("line ").and_then(|rest| rest.split_once(": ")) {
                Some((line, text)) => format!("{file}:{}: warning: {}", Plain(line), Plain(text)),
                None => format!("{file}: warning: {}", Plain(warning)),
            });
        }
        if record.has_fault() && !record.is_fault_expected && !self.writer.shows_differences() {
            page.tell(text::program::faults(record, Palette::default()).trim_end());
        }
        if record.is_known_to_hang() && !self.writer.shows_differences() {
            page.tell(&format!("{}: {}", text::title(record), text::hang(record)));
        }
    }

    fn tell_differences(&self, record: &Record, page: &mut Page) {
        if !record.differences.is_empty()
            && !self.expectations.is_first_baseline()
            && !self.writer.shows_differences()
        {
            page.tell(&format!("{}\n{}", text::title(record), text::differences(record, Palette::default())));
        }
    }
}
