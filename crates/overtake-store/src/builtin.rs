//! The built-in models of the paper. Each is a model file, as a user would write it.

use overtake_program::engine::Model;
use overtake_program::language::Languages;

fn read(file: &str, languages: Languages) -> Model {
    crate::engine::from_toml(file, "", languages).expect("the built-in models are valid")
}

/// Sequential consistency.
pub fn sc(languages: Languages) -> Model {
    read(include_str!("../models/sc.toml"), languages)
}

/// Total store order.
pub fn tso(languages: Languages) -> Model {
    read(include_str!("../models/tso.toml"), languages)
}

/// Partial store order.
pub fn pso(languages: Languages) -> Model {
    read(include_str!("../models/pso.toml"), languages)
}

/// Relaxed memory order.
pub fn rmo(languages: Languages) -> Model {
    read(include_str!("../models/rmo.toml"), languages)
}

/// The paper's most relaxed model.
pub fn relaxed(languages: Languages) -> Model {
    read(include_str!("../models/relaxed.toml"), languages)
}
