//! Which witnesses a report carries. They are found anew, from the files that the results name.

use crate::model::{CatOptions, Choice};
use crate::output;
use crate::session::Session;
use overtake_engines::{Ending, Settings};
use overtake_explain::report::{Row, Walk};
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
    /// Whether a limit kept one from being found.
    pub cut_short: bool,
}

/// Why a result got no witness.
enum Miss {
    CutShort(&'static str),
    Stale(&'static str),
}

impl Coverage {
    /// Gives a witness to each result of `rows` that can have one, until `most` have been tried in all.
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
            let results = row.results.iter_mut().flatten().zip(records.iter().flatten());
            wanted.extend(
                results
                    .filter(|(_, record)| has_witness(record))
                    .map(|(cell, record)| (cell, record, source)),
            );
        }
        let room = most.saturating_sub(self.reachable);
        self.reachable += wanted.len();
        wanted.truncate(room);
        let walks: Vec<_> =
            wanted.par_iter().map(|(_, record, source)| walk(record, source, session, unroll)).collect();
        for ((cell, record, _), walk) in wanted.into_iter().zip(walks) {
            self.carried += usize::from(walk.is_ok());
            self.cut_short |= matches!(walk, Err(Miss::CutShort(_)));
            match walk {
                Ok(walk) => cell.witness = Some(walk),
                Err(Miss::CutShort(cause) | Miss::Stale(cause)) => {
                    output::tell(&format!("warning: no witness for {}: {cause}\n", Plain(&record.name)));
                }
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

fn walk(record: &Record, source: &str, session: &Session, unroll: Option<u32>) -> Result<Walk, Miss> {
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
        record
            .states
            .iter()
            .any(|state| values.iter().all(|(column, value)| { state }.nth(*column) == Some(value)))
    })
}
