//! A program and a model make a transition system: literal, ordered or power.
//!
//! A language (`language`) runs threads, which issue operations (`operation`) on terms (`term`). A model
//! (`model`) says which may overtake which. `literal` has the paper's rules as they stand. `ordered` and
//! `power` work on threads that `unfold` has run ahead of the search.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod answer;
mod check;
mod count;
mod interleaving;
mod language;
mod literal;
mod model;
mod operation;
mod ordered;
mod power;
mod program;
mod set;
mod settings;
mod shuffles;
mod term;
mod unfold;
mod witness;

pub use answer::{Answer, Completion, Size, State, Value};
pub use check::check;
pub use count::{Count, Rung, count};
pub use interleaving::interleave;
pub use model::{Grain, Model, Operation};
pub use settings::{Reduction, STACK_BYTES, Settings, Share, Strategy};
pub use witness::*;

/// The built-in models, and those that users write.
pub mod models {
    use crate::{Grain, Model, Operation};
    use overtake_litmus::{Arch, Error};

    /// The names of the built-in models.
    pub const BUILTIN: [&str; 6] = Model::BUILTIN;

    /// The built-in model of that name.
    pub fn builtin(name: &str) -> Option<Model> {
        Model::builtin(name)
    }

    /// The model for a test that is given none.
    pub fn default_for(arch: Arch) -> Model {
        Model::default_for(arch)
    }

    /// Reads a model file. `fallback` is its name if it states none.
    pub fn from_toml(text: &str, fallback: &str) -> Result<Model, Error> {
        Model::from_toml(text, fallback)
    }

    /// A model from a commutability predicate.
    pub fn custom(
        name: &str,
        grain: Grain,
        commutes: impl Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync + 'static,
    ) -> Model {
        Model::custom(name, grain, commutes)
    }
}
