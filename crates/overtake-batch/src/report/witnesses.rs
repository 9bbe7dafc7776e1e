//! Which witnesses a report carries. They are found anew, from the files that the results name.

use super::row;
use crate::session::Session;
use crate::{model, output};
use overtake_engines::{Ending, Settings};
use overtake_explain::report::{Row, Walk};
use overtake_explain::{Finding, Searcher, Subject, find, text};
use overtake_litmus::condition::Quantifier;
use overtake_litmus::log::Observation;
use overtake_results::style::Plain;
use overtake_results::{Record, RecordStatus};
use rayon::prelude::*;

#[derive(Default)]
pub struct Coverage {
    /// The results that could have a witness.
    pub reachable: usize,
    /// Those that got one.
    pub carried: usize,
    /// Whether a limit kept one from being found.
    pub cut_short: bool,
}

/// Why a result got no witness.
enum Miss {
    CutShort(&'static str),
    Stale(&'static str),
}

/// Gives a witness to each of the first `most` results that can have one.
pub fn add(
    rows: &mut [(Row, &[Option<Record>])],
    most: usize,
    session: &Session,
    unroll: Option<u32>,
) -> Coverage {
    let mut wanted: Vec<_> = (rows.iter_mut())
        .filter(|(row, _)| row.source.is_some())
        .flat_map(|(row, records)| row.results.iter_mut().flatten().zip(records.iter().flatten()))
        .filter(|(_, record)| has_witness(record))
        .collect();
    let mut tally = Coverage { reachable: wanted.len(), ..Coverage::default() };
    wanted.truncate(most);
    let walks: Vec<_> = wanted.par_iter().map(|(_, record)| walk(record, session, unroll)).collect();
    for ((cell, record), walk) in wanted.into_iter().zip(walks) {
        tally.carried += usize::from(walk.is_ok());
        tally.cut_short |= matches!(walk, Err(Miss::CutShort(_)));
        match walk {
            Ok(walk) => cell.witness = Some(walk),
            Err(Miss::CutShort(cause) | Miss::Stale(cause)) => {
                output::tell(&format!("warning: no witness for {}: {cause}\n", Plain(&record.name)));
            }
        }
    }
    tally
}

/// Whether the search ran to its end, and reached the test's goal or a fault.
fn has_witness(record: &Record) -> bool {
    let reaches = |quantifier| {
        let unreached =
            if quantifier == Quantifier::Forall { Observation::Always } else { Observation::Never };
        record.observation.is_some_and(|observation| observation != unreached)
    };
    match record.status {
        RecordStatus::Complete | RecordStatus::Bounded => record.quantifier().is_some_and(reaches),
        RecordStatus::Error => record.configurations.is_some_and(|configurations| configurations > 0),
        _ => false,
    }
}

fn walk(record: &Record, session: &Session, unroll: Option<u32>) -> Result<Walk, Miss> {
    const CHANGED: Miss = Miss::Stale("the test or the model has changed since it was checked");
    let (_, test) = row::source(record).ok_or(Miss::Stale("its file cannot be read"))?;
    let word = record.model_file.as_deref().or(record.model.as_deref());
    let model =
        word.and_then(|word| model::load(word).ok()).ok_or(Miss::Stale("its model cannot be read"))?;
    let settings = Settings { unroll: record.unroll.or(unroll), ..Settings::default() };
    let searcher = Searcher { model: &model, settings: &settings, limits: session.limits() };
    let (outcome, finding) = find(&test, None, searcher).map_err(|_| CHANGED)?;
    match &finding {
        Finding::Unknown(status) => Err(Miss::CutShort(text::limit(*status))),
        Finding::Run(run) if ends_as_recorded(&run.ending, record) => {
            Walk::new(Subject { test: &test, model: &model, outcome: &outcome }, &finding).ok_or(CHANGED)
        }
        _ => Err(CHANGED),
    }
}

fn ends_as_recorded(ending: &Ending, record: &Record) -> bool {
    let Ending::State(places, state) = ending else { return record.status == RecordStatus::Error };
    let columns = places.iter().map(|place| record.states.column(&format!("{place:#}")));
    let values: Option<Vec<_>> =
        columns.zip(&state.values).map(|(column, value)| Some((column?, value.to_string()))).collect();
    values.is_some_and(|values| {
        record.states.rows.iter().any(|row| values.iter().all(|(column, value)| row[*column] == value))
    })
}
