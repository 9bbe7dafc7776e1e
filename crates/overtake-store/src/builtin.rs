//! The built-in models of the paper. Each is a model file, as a user would write it.

use overtake_program::engine::Model;

fn read(file: &str) -> Model {
    crate::engine::from_toml(file, "").expect("the built-in models are valid")
}

/// Sequential consistency.
pub fn sc() -> Model {
    read(include_str!("../models/sc.toml"))
}

/// Total store order.
pub fn tso() -> Model {
    read(include_str!("../models/tso.toml"))
}

/// Partial store order.
pub fn pso() -> Model {
    read(include_str!("../models/pso.toml"))
}

/// Relaxed memory order.
pub fn rmo() -> Model {
    read(include_str!("../models/rmo.toml"))
}

/// The paper's most relaxed model.
pub fn relaxed() -> Model {
    read(include_str!("../models/relaxed.toml"))
}
