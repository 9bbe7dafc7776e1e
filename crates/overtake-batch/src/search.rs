//! One search by any engine, under the limits of a session, as a result to store.

use crate::record::{record_of, status_of};
use crate::session::Session;
use crate::sources::Sources;
use overtake_engines::{Answer, Completion, Engine, Settings};
use overtake_litmus::log::Observation;
use overtake_results::{Record, RecordStatus, States};
use overtake_search::Limits;

/// Runs one of the `searches` of a batch, on a worker of `session`. Errors and faults quote `sources`, from which `program` was read.
/// The caller says what it is the result of, by the record's name, path and model.
pub fn search<E: Engine>(
    session: &Session,
    searches: usize,
    engine: &E,
    program: &E::Program,
    sources: &dyn Sources,
    settings: &Settings,
) -> Record {
    let has_final_states = engine.traits().has_final_states;
    let search = |limits: Limits<'_>| {
        let answer = engine.check(program, settings, limits)?;
        let status = answer.status;
        Ok((
            status,
            if has_final_states {
                with_states(answer, sources, settings)
            } else {
                with_faults(&answer, sources)
            },
        ))
    };
    let (found, time) = session.search(searches, |found: &(Completion, _)| found.0, search);
    let failed = |error: String| Record { error: Some(error), configurations: Some(0), ..Record::default() };
    let mut record =
        found.map_or_else(|error| failed(sources.failure(&error).to_string()), |(_, record)| record);
    if !has_final_states {
        record.faults.get_or_insert_default();
    }
    record.unroll = settings.unroll;
    record.seconds = Some(time.as_micros() as f64 / 1e6);
    tracing::info!(status = record.status.name(), record.configurations, record.seconds, "searched");
    record
}

/// The result of a program that has no final states.
pub(crate) fn with_faults(answer: &Answer, sources: &dyn Sources) -> Record {
    Record {
        status: status_of(answer.status),
        faults: Some(answer.fault.iter().map(|fault| sources.quoted(fault)).collect()),
        cutoff: answer.cutoff.as_ref().map(|cutoff| sources.remark(cutoff)),
        warnings: answer.warnings.iter().map(|warning| sources.remark(warning)).collect(),
        configurations: Some(answer.size.configurations),
        ..Record::default()
    }
}

fn with_states(mut answer: Answer, sources: &dyn Sources, settings: &Settings) -> Record {
    if settings.verdict {
        // One of each kind tells as much as all. They are kept only where the search leaves the verdict open.
        let mut seen = [false; 2];
        answer.states.retain(|state| !std::mem::replace(&mut seen[usize::from(state.satisfies)], true));
    }
    let fault = answer.fault.as_ref().map(|fault| sources.failure(&fault.error));
    let mut record = record_of(answer);
    if settings.share.is_some() {
        // One share alone proves nothing but `Sometimes`.
        record.status = record.status.max(RecordStatus::Share);
        record.observation = record.observation.filter(|&found| found == Observation::Sometimes);
    }
    if let Some(fault) = fault {
        let note = "note: the model lets a run get here, and `overtake explain` shows one";
        record.status = RecordStatus::Error;
        record.error = Some(format!("{fault}\n{note}"));
    }
    if settings.verdict && record.status.is_decided() && !record.states.is_empty() {
        (record.status, record.states, record.satisfying) =
            (RecordStatus::Settled, States::default(), Vec::new());
    }
    record
}
