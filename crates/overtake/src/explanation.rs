//! Why an outcome can or cannot happen.

use crate::{Checker, Error, Model, Status, Test};
use overtake_engines::{Completion, Settings};
use overtake_explain::picture::Picture;
use overtake_explain::{
    Finding, Subject, check_outcome, find_flag, find_hang, find_with_flags, text, witness,
};
use overtake_litmus::condition::Prop;
use overtake_litmus::log::UNDEFINED;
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
    /// The flag that was asked about in place of an outcome.
    flag: Option<String>,
    finding: Finding,
    /// For a test's own condition, a run for each flag that the model raises.
    flagged: Vec<Explanation>,
}

impl Checker {
    /// Finds a run of `test` that reaches `goal`, or else the barriers and dependencies that forbid it.
    ///
    /// With [`Goal::Condition`], a run that ends in a type error, a bad access or a deadlock comes first, and
    /// the text goes on with a run for each flag that the model raises.
    pub fn explain(&self, test: &Test, model: &Model, goal: Goal<'_>) -> Result<Explanation, Error> {
        let outcome = goal.outcome(test, model)?;
        let found = self.search(model, |searcher| find_with_flags(&test.syntax, outcome, searcher))?;
        let (outcome, finding, flags) = found.map_err(|error| test.error(error))?;
        let flagged =
            flags.iter().map(|flag| self.explain_flag(test, model, flag)).collect::<Result<_, _>>()?;
        Ok(Explanation { outcome, flagged, ..self.explanation(test, model, finding) })
    }

    /// Finds a run of `test` that hangs: a thread spins for ever, as no write is left to end its wait.
    pub fn explain_hang(&self, test: &Test, model: &Model) -> Result<Explanation, Error> {
        let found = self.search(model, |searcher| find_hang(&test.syntax, searcher))?;
        let finding = found.map_err(|error| test.error(error))?;
        Ok(self.explanation(test, model, finding))
    }

    /// Finds a run of `test` in which the model raises a flag, such as `data-race`, and the events that do. That of
    /// undefined behaviour is `*undef*`, or `undefined`.
    pub fn explain_flag(&self, test: &Test, model: &Model, flag: &str) -> Result<Explanation, Error> {
        let mut known: Vec<&str> = model.0.model.flags().iter().map(String::as_str).collect();
        let flag = if flag == "undefined" && !known.contains(&flag) { UNDEFINED } else { flag };
        if !known.contains(&flag) {
            known.sort_unstable();
            known.dedup();
            let others = if known.is_empty() { "none".into() } else { known.join(", ") };
            return Err(Error::new(format!("{} has no flag `{flag}`: it has {others}", model.name())));
        }
        let found = self.search(model, |searcher| find_flag(&test.syntax, flag, searcher))?;
        let finding = found.map_err(|error| test.error(error))?;
        Ok(Explanation { flag: Some(flag.into()), ..self.explanation(test, model, finding) })
    }

    /// That of a question about no outcome.
    fn explanation(&self, test: &Test, model: &Model, finding: Finding) -> Explanation {
        let (test, model, settings) = (test.clone(), model.clone(), self.settings.clone());
        Explanation {
            test,
            model,
            settings,
            outcome: Prop::And(Vec::new()),
            flag: None,
            finding,
            flagged: Vec::new(),
        }
    }
}

impl Explanation {
    /// Whether a run was found, or `None` if a limit left that open.
    pub fn can_happen(&self) -> Option<bool> {
        match self.finding {
            Finding::Run(_) => Some(true),
            Finding::Impossible(..) | Finding::NoSuchRun(Completion::Complete) => Some(false),
            Finding::Unknown(_) | Finding::NoSuchRun(_) => None,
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
        Subject {
            test: &self.test.syntax,
            model: &self.model.0.model,
            outcome: &self.outcome,
            flag: self.flag.as_deref(),
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::finding(self.subject(), &self.finding))?;
        self.flagged.iter().try_for_each(|flagged| write!(f, "\n{flagged}"))
    }
}
