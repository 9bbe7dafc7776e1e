//! The built-in models, and those that users write.

use crate::front_end;
use overtake_cat::twins;
use overtake_litmus::{Arch, Error, Position};
use overtake_program::engine::{Model, Reading};
use overtake_store::{Grain, Operation, builtin as paper};
use std::path::Path;
use std::sync::OnceLock;

pub use overtake_cat::{ModelError, Options as CatOptions, conf};

/// The name of a built-in model, and how to make it.
type Entry = (&'static str, fn(Reading) -> Model);

/// The built-in models, in the order in which they are listed.
const REGISTRY: &[Entry] = &[
    ("sc", |_| {
        paper::sc(front_end).with_twin(twins::sc).leaving_parts_to(overtake_multicopy::sc, &Arch::ALL)
    }),
    // This twin knows the barriers and the atomic instructions of x86 alone.
    ("tso", |_| {
        paper::tso(front_end)
            .with_twin(twins::tso)
            .leaving_parts_to(overtake_multicopy::tso, &[Arch::X86, Arch::X86_64])
    }),
    ("pso", |_| paper::pso(front_end)),
    ("rmo", |_| paper::rmo(front_end)),
    ("relaxed", |_| paper::relaxed(front_end)),
    ("power", |reading| {
        let tso = || builtin("tso").expect("`tso` is built in");
        overtake_power::model(reading, front_end).with_twin(twins::power).with_stricter(tso)
    }),
    ("aarch64", |_| {
        overtake_multicopy::aarch64(&twins::aarch64(Reading::Manual, front_end)).with_twin(twins::aarch64)
    }),
    ("riscv", |reading| overtake_multicopy::riscv(&twins::riscv(reading, front_end)).with_twin(twins::riscv)),
    ("arm", |_| crate::arm::model(&twins::arm(Reading::Manual, front_end)).with_twin(twins::arm)),
    ("rc11", |reading| twins::rc11(reading, front_end)),
];

/// The names of the built-in models.
pub const BUILTIN: [&str; REGISTRY.len()] = {
    let mut names = [""; REGISTRY.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = REGISTRY[index].0;
        index += 1;
    }
    names
};

/// The built-in model of that name, as the manuals have it.
pub fn builtin(name: &str) -> Option<Model> {
    builtin_in(name, Reading::Manual)
}

/// The built-in model of that name, in one reading. Each is made once, when it is first asked for.
pub fn builtin_in(name: &str, reading: Reading) -> Option<Model> {
    static MODELS: [[OnceLock<Model>; 2]; REGISTRY.len()] =
        [const { [const { OnceLock::new() }; 2] }; REGISTRY.len()];
    let index = BUILTIN.iter().position(|&builtin| builtin == name)?;
    Some(MODELS[index][reading as usize].get_or_init(|| REGISTRY[index].1(reading)).clone())
}

/// The model for a test that is given none.
pub fn default_for(arch: Arch) -> Model {
    builtin(front_end(arch).default_model()).expect("each language names a built-in model")
}

/// Makes a model again from its [`Model::source`].
pub fn from_source(source: &str, name: &str) -> Result<Model, Error> {
    if !is_cat_source(source) {
        return from_toml(source, name);
    }
    let in_its_file =
        |cause: ModelError| Error::new(Position::default(), format!("{}: {}", cause.file, cause.error));
    overtake_cat::from_source(source, name, front_end).map_err(in_its_file)
}

/// Whether a [`Model::source`] is that of a `.cat` model. Such a source is a JSON object with all the model's
/// files, and no TOML starts as one does.
pub fn is_cat_source(source: &str) -> bool {
    source.starts_with('{')
}

/// Reads a model file. `fallback` is its name if it states none.
pub fn from_toml(text: &str, fallback: &str) -> Result<Model, Error> {
    overtake_store::from_toml(text, fallback, front_end)
}

/// See [`overtake_cat::from_file`].
pub fn from_cat_file(path: &Path, options: &CatOptions) -> Result<Model, ModelError> {
    overtake_cat::from_file(path, options, front_end)
}

/// See [`overtake_cat::from_text`].
pub fn from_cat_text(text: &str, name: &str, options: &CatOptions) -> Result<Model, ModelError> {
    overtake_cat::from_text(text, name, options, front_end)
}

/// See [`overtake_store::custom`].
pub fn custom(
    name: &str,
    grain: Grain,
    commutes: impl Fn(&[Operation<'_>], &Operation<'_>) -> bool + Send + Sync + 'static,
) -> Model {
    overtake_store::custom(name, grain, front_end, commutes)
}
