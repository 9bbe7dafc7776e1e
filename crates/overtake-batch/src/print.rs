//! Prints the results of `check` and `merge`.

use crate::inputs::NameFilter;
use crate::jobs::Sink;
use crate::output;
use overtake_results::expect::Criteria;
use overtake_results::format::{Format, Presenter, StoredRun};
use overtake_results::style::Palette;
use overtake_results::{Exit, Failure, Page, Record, Tally};

/// Prints those of the `records` that pass `filter`, as the run that gave them would have.
pub fn print_stored(
    mut records: Vec<Record>,
    filter: &NameFilter,
    format: Format,
    criteria: &Criteria,
) -> Result<Exit, Failure> {
    records.retain(|record| record.error.is_some() || filter.admits(&record.name));
    if records.is_empty() {
        return Err(Failure::new("there is no result to merge"));
    }
    let mut run = StoredRun::new(records);
    let presenter = run.presenter(format, criteria, Palette::for_stdout())?;
    let mut sink = start(&presenter)?;
    let last = run.tests.pop();
    for mut test in run.tests {
        let mut page = Page::default();
        presenter.test(&mut test, &mut page);
        sink.take(page)?;
    }
    finish(&presenter, sink, last, |name| filter.admits(name))
}

/// Begins the output, and returns where the pages go.
pub(crate) fn start(presenter: &Presenter) -> Result<Sink, Failure> {
    if presenter.starts_with_totals() {
        return Ok(Sink::holding());
    }
    output::print(presenter.head(&Tally::default()))?;
    Ok(Sink::default())
}

/// Ends the output, with the results of the `last` test. An expected test that had no result is gone if the run `covers` its name.
pub(crate) fn finish(
    presenter: &Presenter,
    mut sink: Sink,
    last: Option<Vec<Record>>,
    covers: impl Fn(&str) -> bool,
) -> Result<Exit, Failure> {
    if let Some(mut records) = last {
        let mut page = Page::default();
        presenter.last_test(&mut records, &covers, &mut page);
        sink.take(page)?;
    }
    let conclusion = presenter.conclude(&sink.tally, covers)?;
    sink.take(conclusion)?;
    if presenter.starts_with_totals() {
        sink.release(&presenter.head(&sink.tally))?;
    }
    sink.take(presenter.foot(&sink.tally))?;
    sink.flush()?;
    Ok(sink.tally.exit)
}
