//! A run whose steps the caller picks.

use crate::{Checker, Error, Goal, Model, Test};
use overtake_explain::stepper::{View, view};
use overtake_explain::text;
use overtake_search::Stop;
use std::fmt;

/// Where some picks have led. It displays as `overtake step` prints it.
#[derive(Clone, Debug)]
pub struct Position(View);

impl Checker {
    /// Takes the steps that `picks` name, each by its place among the [choices](Position::choices) that there were.
    ///
    /// It is an error if a pick names no choice, or if the model is not a machine, as a `.cat` model is not.
    pub fn step(
        &self,
        test: &Test,
        model: &Model,
        goal: Goal<'_>,
        picks: &[usize],
    ) -> Result<Position, Error> {
        let outcome = goal.outcome(test, model)?;
        let view = self.search(model, |searcher| view(&test.syntax, outcome, picks, searcher))?;
        view.map(Position).map_err(|error| {
            let is_a_limit = Stop::is_a_limit(&error.message);
            Error(test.error(error).0.cut_short_if(is_a_limit))
        })
    }
}

impl Position {
    /// For each step that can come next, whether the goal can still be reached after it, or `None` if a limit left
    /// that open. Once the run is over there are none.
    pub fn choices(&self) -> impl ExactSizeIterator<Item = Option<bool>> {
        self.0.choices.iter().map(|choice| choice.leads_there)
    }

    /// The choice that `n` takes in `overtake step`. To take it at each position gives a short run, which reaches the
    /// goal if any choice is known to. Once the run is over there is none.
    pub fn next_pick(&self) -> Option<usize> {
        self.0.next
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::position(&self.0))
    }
}
