//! A run that reaches an outcome, or what forbids it.

use crate::problem::Problem;
use crate::question::Case;
use crate::states::status;
use overtake_explain::report::{Walk, WhyNot};
use overtake_explain::{Finding, Searcher, Subject, find, find_hang, text};
use overtake_litmus::Test;
use overtake_litmus::condition::Prop;
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Why {
    /// A clause such as `x=1 can happen`.
    verdict: String,
    /// `complete`, or the limit that left some of it unknown.
    status: &'static str,
    witness: Option<Walk>,
    why_not: Option<WhyNot>,
}

pub(crate) fn of_outcome(case: &Case, test: &Test, searcher: Searcher<'_>) -> Result<Why, Problem> {
    let outcome = case.outcome(test, searcher.model)?;
    let (outcome, finding) = find(test, outcome, searcher).map_err(|error| case.problem(&error))?;
    Ok(Why::new(Subject { test, model: searcher.model, outcome: &outcome, flag: None }, &finding))
}

pub(crate) fn of_hang(case: &Case, test: &Test, searcher: Searcher<'_>) -> Result<Why, Problem> {
    let finding = find_hang(test, searcher).map_err(|error| case.problem(&error))?;
    Ok(Why::new(
        Subject { test, model: searcher.model, outcome: &Prop::And(Vec::new()), flag: None },
        &finding,
    ))
}

impl Why {
    fn new(subject: Subject<'_>, finding: &Finding) -> Self {
        Self {
            verdict: text::verdict(subject, finding),
            status: status(finding.completion()),
            witness: Walk::new(subject, finding),
            why_not: WhyNot::new(subject, finding),
        }
    }
}
