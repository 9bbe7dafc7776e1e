//! The cheapest barriers that rule out an outcome.

use crate::{Checker, Error, Goal, Model, Status, Test};
use overtake_explain::fence::{self, Requirement, advise, mend};
use overtake_explain::{NoAnswer, text};
use overtake_results::Failure;
use std::fmt;

/// The barriers to add to a test, or why there are none. It displays as `overtake fence` prints it.
#[derive(Clone, Debug)]
pub struct Advice {
    status: Status,
    /// The barriers and the text of the test with them in it, if some were found to do.
    remedy: Option<(Vec<Fence>, String)>,
    hangs: bool,
    words: String,
}

/// A barrier and where it goes, or an access that is to acquire or release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fence(fence::Fence);

impl Checker {
    /// Finds the cheapest barriers with which `test` cannot reach `goal`.
    pub fn fence(&self, test: &Test, model: &Model, goal: Goal<'_>) -> Result<Advice, Error> {
        let Some(outcome) = goal.outcome(test, model)?.or_else(|| overtake_explain::goal(&test.syntax))
        else {
            let cause = "the test has no condition: add one, or give --sc";
            return Err(Error(Failure::in_file(&test.source.path, cause)));
        };
        self.advise(test, model, Requirement::Forbid(&outcome))
    }

    /// Finds the cheapest barriers that leave `test` only the final states that it has in `sc`.
    pub fn fence_to_sc(&self, test: &Test, model: &Model) -> Result<Advice, Error> {
        self.advise(test, model, Requirement::Sc)
    }

    /// Finds the cheapest barriers with which no run of `test` hangs.
    pub fn fence_hang(&self, test: &Test, model: &Model) -> Result<Advice, Error> {
        self.advise(test, model, Requirement::NoHang)
    }

    fn advise(&self, test: &Test, model: &Model, requirement: Requirement<'_>) -> Result<Advice, Error> {
        let advice = match self.search(model, |searcher| advise(&test.syntax, requirement, searcher))? {
            Ok(advice) => advice,
            Err(NoAnswer::Error(error)) => return Err(test.error(error)),
            Err(NoAnswer::CutShort(limit)) => {
                let words = format!("No advice, since {}.\n", text::limit(limit));
                return Ok(Advice { status: Status::of_search(limit), remedy: None, hangs: false, words });
            }
        };
        let words = text::advice(&test.syntax, &model.0.model, requirement, &advice);
        let fence::Advice::Add { fences, bounded, hangs, .. } = advice else {
            return Ok(Advice { status: Status::Complete, remedy: None, hangs: false, words });
        };
        let fenced = mend(&test.syntax, &fences).to_string();
        let status = if bounded { Status::Bounded } else { Status::Complete };
        Ok(Advice { status, remedy: Some((fences.into_iter().map(Fence).collect(), fenced)), hangs, words })
    }
}

impl Advice {
    /// Complete, or the limit that was met. If it is bounded, the barriers were shown to do only for the
    /// runs within the bound on loops.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The barriers to add, which may be none. It is `None` if no set will do, or if a limit came first.
    pub fn fences(&self) -> Option<&[Fence]> {
        self.remedy.as_ref().map(|(fences, _)| fences.as_slice())
    }

    /// Whether a run still hangs with those barriers.
    pub fn hangs(&self) -> bool {
        self.hangs
    }

    /// The text of the test with those barriers in it.
    pub fn fenced_test(&self) -> Option<&str> {
        self.remedy.as_ref().map(|(_, text)| text.as_str())
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}

impl Fence {
    /// The barrier's name, such as `lwsync`. For an access it is `acquire`, `release` or `acquire-release`.
    pub fn barrier(&self) -> &str {
        &self.0.barrier
    }

    /// Its thread, from 0.
    pub fn thread(&self) -> usize {
        self.0.gap.thread
    }

    /// The line of the test's code that it goes beside, or that has the access, from 1.
    pub fn line(&self) -> u32 {
        self.0.gap.line
    }
}
