//! Turns the ends of all runs into the answer.

use super::ending::RunEnd;
use super::loops::{Cutoff, Growth};
use super::{Findings, Program};
use crate::term::{Site, Term};
use overtake_engine::answer::{Answer, Completion, Size};
use overtake_litmus::Error;
use overtake_search::{Exploration, Limits, Stop};
use std::sync::atomic::Ordering::Relaxed;

impl Program<'_> {
    /// What a search says of the test. It may be known to have a `cutoff` that it has not recorded.
    pub fn answer(
        &self,
        found: &Exploration,
        findings: &Findings,
        limits: Limits<'_>,
        mut cutoff: Option<Cutoff>,
    ) -> Result<Answer, Error> {
        let (mut fault, mut hang) = (None, None);
        let mut final_terms = Vec::with_capacity(found.outcomes().size_hint().0);
        for end in found.outcomes().map(RunEnd::of) {
            match end {
                RunEnd::State(terms) => final_terms.push(terms),
                RunEnd::Fault(wrong) => fault = self.terms.first_fault(fault, wrong),
                RunEnd::Hang(site) => hang = least(hang, site),
                RunEnd::Bound(reason) => cutoff = least(cutoff, reason),
                // There was no room for the path that it needs.
                RunEnd::Open(..) => cutoff = least(cutoff, Cutoff::SIZE),
                RunEnd::Nothing | RunEnd::Flags(_) => {}
            }
        }
        let mut must_stop = limits.with_grace();
        let goes_on = &mut || must_stop().map(|stop| findings.note_stop(stop)).is_none();
        let states = self.view.sorted_states(self, &findings.accesses, &final_terms, goes_on);
        let fault = fault.and_then(|wrong| self.terms.error(wrong));
        findings.note_answer(fault.is_some());
        let status = match Completion::from(found.stop.max(findings.stop())) {
            _ if findings.progress.is_settled() && findings.stop() == Stop::Complete => Completion::Settled,
            Completion::Complete if cutoff.is_some() && !findings.progress.is_saturated() => {
                Completion::Bounded
            }
            status => status,
        };
        let mut warnings = [&self.view.warnings[..], &self.language.traits().warnings].concat();
        warnings.extend(findings.warning.get().cloned());
        if states.is_empty() && status == Completion::Complete && fault.is_none() && !self.is_shared_out {
            let has_filtered = !final_terms.is_empty() || findings.progress.has_filtered.load(Relaxed);
            warnings.push(super::warnings::of_no_states(self.view.filter_position, has_filtered));
        }
        let Exploration { configurations, transitions, partitions, largest, bytes, .. } = *found;
        Ok(Answer {
            status,
            places: self.view.places.clone(),
            states,
            fault: fault.map(Into::into),
            hang: hang.map(Site::position),
            cutoff: cutoff.filter(|_| status == Completion::Bounded).map(|cutoff| self.describe(cutoff)),
            warnings,
            flags: Vec::new(),
            size: Size { configurations, transitions, partitions, largest, bytes },
        })
    }

    fn describe(&self, Cutoff { growth, site }: Cutoff) -> Error {
        let cell = |address: Term| {
            self.layout.cell(address).map(|cell| format!("`{}`", self.layout.cell_name(cell)))
        };
        let what_grows = match growth {
            Growth::Writes(address) => {
                format!("each pass writes {}", cell(address).as_deref().unwrap_or("memory"))
            }
            Growth::Cell(address) => {
                format!("{} keeps changing", cell(address).as_deref().unwrap_or("memory"))
            }
            Growth::Local(thread, place) => match self.language.name_of(thread.into(), place.into()) {
                Some(register) => format!("`{thread}:{register}` keeps changing"),
                None => "a value that it holds keeps changing".into(),
            },
            Growth::Effects if !self.loop_rules.leaves_out_passes => "no pass is left out".into(),
            Growth::Effects => "each pass starts a thread or frees a lock".into(),
            Growth::Paths => "each pass multiplies the paths that a `.cat` model must try".into(),
            Growth::Size => {
                let message =
                    "a run has more operations, steps, references or threads than there is room for";
                return Error::new(site.position(), message);
            }
        };
        Error::new(site.position(), format!("this loop was cut short: {what_grows}"))
            .with_help("`--unroll N` allows more passes")
    }
}

/// The first of several, so that no report depends on the order of the search.
fn least<T: Ord>(so_far: Option<T>, other: T) -> Option<T> {
    so_far.into_iter().chain([other]).min()
}
