//! The size of a state space.

use crate::{Checker, Error, Model, Status, Test};
use overtake_engines::Engine;
use overtake_engines::{self as engines, Rung};

/// The size of a state space. Unless the status is complete, each figure is a lower bound.
#[derive(Clone, Debug)]
pub struct Count(engines::Count);

impl Checker {
    /// Measures the state space of `test` in `model`, on one rung of the paper's ladder: `tree`, `dag`,
    /// `refined`, `registers`, `threads-first`, `partitioned` or `ordered`. `power` has only the last two.
    ///
    /// With `executions`, [`Count::configurations`] is the number of executions that the model allows.
    pub fn count(&self, test: &Test, model: &Model, rung: &str) -> Result<Count, Error> {
        let Some(rung) = Rung::NAMED.into_iter().find(|known| known.name() == rung) else {
            let names = Rung::NAMED.map(Rung::name).join(", ");
            return Err(Error::new(format!("unknown rung `{rung}`: give one of {names}")));
        };
        let count = self.search(model, |searcher| {
            searcher.model.count(&test.syntax, rung.name(), searcher.settings, searcher.limits)
        })?;
        count.map(Count).map_err(|error| test.error(error))
    }
}

impl Count {
    /// Why the search ended.
    pub fn status(&self) -> Status {
        Status::of_search(self.0.status)
    }

    /// The configurations, in decimal. Those of a tree soon outgrow every type of integer.
    pub fn configurations(&self) -> String {
        self.0.configurations.to_string()
    }

    /// The transitions, in decimal.
    pub fn transitions(&self) -> String {
        self.0.transitions.to_string()
    }

    /// The final configurations that differ in memory or in an observed register.
    pub fn finals(&self) -> u64 {
        self.0.finals
    }
}
