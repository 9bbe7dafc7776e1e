//! Why an outcome can or cannot happen.

use crate::{Checker, Error, Model, Status, Test};
use overtake_engines::{Completion, Settings};
use overtake_explain::picture::Picture;
use overtake_explain::{Finding, Subject, check_outcome, find, find_hang, text, witness};
use overtake_litmus::condition::Prop;
use std::fmt;

/// What to reach, or to rule out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal<'a> {
    /// The proposition of the test's condition, or under `forall` a counterexample to it.
    Condition,
    /// A proposition such as `0:r1=1 /\ x=2`, or a final state as it displays.
    Outcome(&'a str),
}

impl Goal<'_> {
    /// The proposition that it gives in place of the test's own.
    pub(crate) fn outcome(self, test: &Test, model: &Model) -> Result<Option<Prop>, Error> {
        let Goal::Outcome(text) = self else { return Ok(None) };
        let checked = |prop| check_outcome(&test.syntax, &prop, &model.0.model).map(|()| Some(prop));
        Prop::parse(text, &test.syntax)
            .and_then(checked)
            .map_err(|error| Error::in_text(error, "--outcome", text))
    }
}

/// A run that reaches a goal, or what forbids it. It displays as `overtake explain` prints it.
#[derive(Clone, Debug)]
pub struct Explanation {
    test: Test,
    model: Model,
    settings: Settings,
    outcome: Prop,
    finding: Finding,
}

impl Checker {
    /// Finds a run of `test` that reaches `goal`, or else the barriers and dependencies that forbid it.
    ///
    /// With [`Goal::Condition`], a run that ends in a type error, a bad access or a deadlock comes first.
    pub fn explain(&self, test: &Test, model: &Model, goal: Goal<'_>) -> Result<Explanation, Error> {
        let outcome = goal.outcome(test, model)?;
        let found = self.search(model, |searcher| find(&test.syntax, outcome, searcher))?;
        let (outcome, finding) = found.map_err(|error| test.error(error))?;
        let (test, model, settings) = (test.clone(), model.clone(), self.settings.clone());
        Ok(Explanation { test, model, settings, outcome, finding })
    }

    /// Finds a run of `test` that hangs: a thread spins for ever, as no write is left to end its wait.
    pub fn explain_hang(&self, test: &Test, model: &Model) -> Result<Explanation, Error> {
        let found = self.search(model, |searcher| find_hang(&test.syntax, searcher))?;
        let finding = found.map_err(|error| test.error(error))?;
        let (test, model, settings) = (test.clone(), model.clone(), self.settings.clone());
        Ok(Explanation { test, model, settings, outcome: Prop::And(Vec::new()), finding })
    }
}

impl Explanation {
    /// Whether a run was found, or `None` if a limit left that open.
    pub fn can_happen(&self) -> Option<bool> {
        match self.finding {
            Finding::Run(_) => Some(true),
            Finding::Impossible(..) | Finding::NoHang(Completion::Complete) => Some(false),
            Finding::Unknown(_) | Finding::NoHang(_) => None,
        }
    }

    /// Complete, or the limit that ended the search for a run or for the cause.
    pub fn status(&self) -> Status {
        Status::of_search(self.finding.completion())
    }

    /// As JSON. If a run was found, this is the text of a [`Witness`](crate::Witness).
    pub fn to_json(&self) -> String {
        witness::json(self.subject(), &self.finding, &self.settings)
    }

    /// The execution, as a picture for Graphviz.
    pub fn to_dot(&self) -> String {
        Picture::new(self.subject(), &self.finding).dot()
    }

    /// The execution, as a picture.
    pub fn to_svg(&self) -> String {
        Picture::new(self.subject(), &self.finding).svg()
    }

    fn subject(&self) -> Subject<'_> {
        Subject { test: &self.test.syntax, model: &self.model.0.model, outcome: &self.outcome }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::finding(self.subject(), &self.finding))
    }
}
