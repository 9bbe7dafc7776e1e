//! Which witnesses a report carries. They are found anew, from the files that the results name.

use super::changes;
use super::table::Entries;
use crate::model::{CatOptions, Choice};
use crate::output;
use crate::record::record_of;
use crate::session::Session;
use ahash::AHashMap;
use overtake_engines::{Completion, Ending, Model, Settings};
use overtake_explain::report::{Cell, LeftOut, Row, Walk, WhyNot};
use overtake_explain::{Finding, Searcher, Subject, find, text};
use overtake_litmus::Test;
use overtake_litmus::condition::Quantifier;
use overtake_litmus::log::Observation;
use overtake_results::style::Plain;
use overtake_results::{Record, RecordStatus};
use rayon::prelude::*;
use std::path::Path;

pub struct Witnesses<'a> {
    session: &'a Session,
    /// The most results to find a run for, and the most to find a cycle for.
    most: usize,
    /// The bound on loops, for results that name none.
    unroll: Option<u32>,
    models: AHashMap<(String, CatOptions), Option<Choice>>,
    /// The results that could have a witness.
    pub reachable: usize,
    /// Those that got one.
    pub carried: usize,
    /// The results whose outcome cannot happen.
    unreachable: usize,
    /// Whether a limit kept one from being found.
    pub cut_short: bool,
}

/// A result to explain.
struct Job<'a> {
    cell: &'a mut Cell,
    record: &'a Record,
    source: &'a str,
    model: Model,
    /// Whether the test or the model may have changed, so that its states must be found again.
    is_in_doubt: bool,
}

impl<'a> Witnesses<'a> {
    pub fn new(session: &'a Session, most: usize, unroll: Option<u32>) -> Self {
        let (models, reachable, carried, unreachable, cut_short) = Default::default();
        Self { session, most, unroll, models, reachable, carried, unreachable, cut_short }
    }

    /// Gives each result of `rows` its witness or its cycle, or else the reason why it has none.
    pub fn add(&mut self, rows: &mut [Row], entries: &[Entries]) {
        let mut jobs = Vec::new();
        for (row, entries) in rows.iter_mut().zip(entries) {
            let Some(source) = row.details.source.as_deref() else { continue };
            for (cell, record) in row.results.iter_mut().flatten().zip(entries.records.iter().flatten()) {
                jobs.extend(self.job(cell, record, source));
            }
        }
        jobs.par_iter_mut().for_each(|job| job.cell.left_out = self.explain(job).err());
        for (row, entries) in rows.iter().zip(entries) {
            let results = row.results.iter().flatten().zip(entries.records.iter().flatten());
            // A result that has no run is whole without its reason, so only a missing witness is worth a warning.
            for (cell, record) in results.filter(|(_, record)| has_witness(record)) {
                self.carried += usize::from(cell.witness.is_some());
                self.cut_short |= matches!(cell.left_out, Some(LeftOut::Limit(_)));
                let cause = match cell.left_out {
                    None | Some(LeftOut::TooMany) => continue,
                    Some(LeftOut::Limit(limit)) => limit,
                    Some(LeftOut::NoModel) => "its model cannot be read",
                    Some(_) => "the test or the model has changed since it was checked",
                };
                output::tell(&format!("warning: no witness for {}: {cause}\n", Plain(&record.name)));
            }
        }
    }

    fn job<'j>(&mut self, cell: &'j mut Cell, record: &'j Record, source: &'j str) -> Option<Job<'j>> {
        let word = record.model_file.as_deref().or(record.model.as_deref())?;
        let so_far = match (has_witness(record), record.status, record.quantifier()) {
            (true, ..) => &mut self.reachable,
            (false, RecordStatus::Complete, Some(_)) => &mut self.unreachable,
            _ => return None,
        };
        *so_far += 1;
        let has_room = *so_far <= self.most;
        let options = CatOptions {
            folders: record.include.iter().map(Into::into).collect(),
            variants: record.variants.clone(),
            bell: record.bell.as_ref().map(Into::into),
            macros: record.macros.as_ref().map(Into::into),
        };
        let choice = self.models.entry((word.into(), options));
        let choice = choice.or_insert_with_key(|(word, options)| Choice::load(word, options).ok());
        let is_edited =
            |choice: &Choice| record.model_digest.is_some() && record.model_digest != choice.digest;
        cell.left_out = match choice {
            _ if cell.left_out.is_some() => return None,
            None => Some(LeftOut::NoModel),
            Some(choice) if has_room => {
                // A baseline has no hash.
                let is_in_doubt = is_edited(choice) || record.hash.is_none();
                return Some(Job { cell, record, source, model: choice.model.clone(), is_in_doubt });
            }
            Some(choice) if is_edited(choice) => Some(LeftOut::OtherResult),
            Some(_) => Some(LeftOut::TooMany),
        };
        None
    }

    /// Puts into the job's cell the run that its result tells of, or why there is none.
    fn explain(&self, Job { cell, record, source, model, is_in_doubt }: &mut Job) -> Result<(), LeftOut> {
        let path = Path::new(record.path.as_deref().unwrap_or_default());
        let test = Test::parse_file(source, path).map_err(|_| LeftOut::OtherTest)?;
        let settings = Settings { unroll: record.unroll.or(self.unroll), ..Settings::default() };
        let searcher = Searcher { model, settings: &settings, limits: self.session.limits() };
        if *is_in_doubt && record.status == RecordStatus::Complete {
            let answer = searcher.check(&test).map_err(|_| LeftOut::OtherResult)?;
            let now = Record { model: record.model.clone(), ..record_of(answer) };
            if !changes::between(record, &now).is_empty() {
                return Err(LeftOut::OtherResult);
            }
        }
        let (outcome, finding) = find(&test, None, searcher).map_err(|_| LeftOut::OtherResult)?;
        let subject = Subject { test: &test, model, outcome: &outcome, flag: None };
        match &finding {
            Finding::Run(run) if has_witness(record) && ends_as_recorded(&run.ending, record) => {
                cell.witness = Walk::new(subject, &finding)
            }
            Finding::Impossible(..) if !has_witness(record) => {
                cell.why_not = WhyNot::with_a_picture(subject, &finding, searcher)
            }
            Finding::Unknown(_) => {}
            _ => return Err(LeftOut::OtherResult),
        }
        match finding.completion() {
            Completion::Complete => Ok(()),
            limit => Err(LeftOut::Limit(text::limit(limit))),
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
