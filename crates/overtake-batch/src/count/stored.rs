//! Counts for scripts: a line for each test, model and rung, in the order that was asked for.

use super::counter::Counter;
use crate::output;
use overtake_results::counts::CountRecord;
use overtake_results::{Exit, Failure};

pub(super) fn print(
    counter: &Counter,
    header: &str,
    line: impl Fn(&CountRecord) -> String + Sync,
) -> Result<Exit, Failure> {
    output::print(header)?;
    // Each count is a job, so that its line appears when it is done.
    let rungs = counter.rungs();
    counter.run(counter.models.len() * rungs.len(), |test, job, page| {
        let record = match counter.inputs.load(test) {
            Ok(loaded) => {
                let choice = &counter.models.for_arch(loaded.test.arch)[job / rungs.len()];
                counter.way(choice, rungs[job % rungs.len()]).map(|way| counter.count(&loaded, way, page))
            }
            Err(unread) => (job == 0).then(|| counter.unread(unread, page)),
        };
        page.text.extend(record.as_ref().map(&line));
    })
}
