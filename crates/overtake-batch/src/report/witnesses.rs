//! Which witnesses a report carries. They are found anew, from the files that the results name.

use crate::model::{CatOptions, Choice};
use crate::output;
use crate::session::Session;
use overtake_engines::{Ending, Settings};
use overtake_explain::report::{Cell, Row, Walk, WhyNot};
use overtake_explain::{Finding, Searcher, Subject, find, text};
use overtake_litmus::Test;
use overtake_litmus::condition::Quantifier;
use overtake_litmus::log::Observation;
use overtake_results::style::Plain;
use overtake_results::{Record, RecordStatus};
use rayon::prelude::*;
use std::path::Path;

#[derive(Default)]
pub struct Coverage {
    /// The results that could have a witness.
    pub reachable: usize,
    /// Those that got one.
    pub carried: usize,
    /// The results whose outcome cannot happen.
    unreachable: usize,
    /// Whether a limit kept one from being found.
    pub cut_short: bool,
}

/// Why a result got no witness.
enum Miss {
    CutShort(&'static str),
    Stale(&'static str),
}

impl Coverage {
    /// Gives a witness to each result of `rows` that can have one, until `most` have been tried in all. As many
    /// results whose outcome cannot happen are told why.
    pub fn add_witnesses(
        &mut self,
        rows: &mut [Row],
        records: &[Vec<Option<Record>>],
        most: usize,
        session: &Session,
        unroll: Option<u32>,
    ) {
        let mut wanted = Vec::new();
        for (row, records) in rows.iter_mut().zip(records) {
            let Some(source) = row.details.source.as_deref() else { continue };
            for (cell, record) in row.results.iter_mut().flatten().zip(records.iter().flatten()) {
                let so_far = match (has_witness(record), record.status, record.quantifier()) {
                    (true, ..) => &mut self.reachable,
                    (false, RecordStatus::Complete, Some(_)) if record.configurations.is_some() => {
                        &mut self.unreachable
                    }
                    _ => continue,
                };
                *so_far += 1;
                wanted.extend((*so_far <= most).then_some((cell, record, source)));
            }
        }
        let results: Vec<_> = wanted
            .par_iter_mut()
            .map(|(cell, record, source)| explain(cell, record, source, session, unroll))
            .collect();
        // A result that has no run is whole without its reason, so only a missing witness is worth a warning.
        for ((_, record, _), result) in wanted.iter().zip(results).filter(|(wanted, _)| has_witness(wanted.1))
        {
            self.carried += usize::from(result.is_ok());
            self.cut_short |= matches!(result, Err(Miss::CutShort(_)));
            if let Err(Miss::CutShort(cause) | Miss::Stale(cause)) = result {
                output::tell(&format!("warning: no witness for {}: {cause}\n", Plain(&record.name)));
            }
        }
    }
}

/// Whether the search ran to its end, and reached the test's goal or a fault.
fn has_witness(record: &Record) -> bool {
    let reaches = |quantifier| {
        let unreached =
            if quantifier == Quantifier::Forall { Observation::Always } else { Observation::Never };
        record.observation.is_some_and(|observation| observation != unreached)
    };
    match record.status {
        RecordStatus::Complete | RecordStatus::Bounded | RecordStatus::Settled => {
            record.quantifier().is_some_and(reaches)
        }
        RecordStatus::Error => record.configurations.is_some_and(|configurations| configurations > 0),
        _ => false,
    }
}

/// Puts into `cell` the run that `record` tells of, or why there is none.
fn explain(
    cell: &mut Cell,
    record: &Record,
    source: &str,
    session: &Session,
    unroll: Option<u32>,
) -> Result<(), Miss> {
    const CHANGED: Miss = Miss::Stale("the test or the model has changed since it was checked");
    let path = Path::new(record.path.as_deref().unwrap_or_default());
    let test = Test::parse_file(source, path).map_err(|_| CHANGED)?;
    let word = record.model_file.as_deref().or(record.model.as_deref());
    let options = CatOptions {
        folders: record.include.iter().map(Into::into).collect(),
        variants: record.variants.clone(),
    };
    let choice = word.and_then(|word| Choice::load(word, &options).ok());
    let model = choice.ok_or(Miss::Stale("its model cannot be read"))?.model;
    let settings = Settings { unroll: record.unroll.or(unroll), ..Settings::default() };
    let searcher = Searcher { model: &model, settings: &settings, limits: session.limits() };
    let (outcome, finding) = find(&test, None, searcher).map_err(|_| CHANGED)?;
    let subject = Subject { test: &test, model: &model, outcome: &outcome };
    match &finding {
        Finding::Unknown(status) => return Err(Miss::CutShort(text::limit(*status))),
        Finding::Run(run) if has_witness(record) && ends_as_recorded(&run.ending, record) => {
            cell.witness = Walk::new(subject, &finding)
        }
        Finding::Impossible(..) if !has_witness(record) => cell.why_not = WhyNot::new(subject, &finding),
        _ => return Err(CHANGED),
    }
    Ok(())
}

fn ends_as_recorded(ending: &Ending, record: &Record) -> bool {
    let Ending::State(places, state) = ending else { return record.status == RecordStatus::Error };
    let columns = places.iter().map(|place| record.states.column(&format!("{place:#}")));
    let values: Option<Vec<_>> =
        columns.zip(&state.values).map(|(column, value)| Some((column?, value.to_string()))).collect();
    values.is_some_and(|values| {
        record
            .states
            .iter()
            .any(|state| values.iter().all(|(column, value)| { state }.nth(*column) == Some(value)))
    })
}
