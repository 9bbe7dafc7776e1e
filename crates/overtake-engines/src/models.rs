//! The built-in models, and those that users write.

use overtake_litmus::{Arch, Error, Position};
use overtake_program::engine::{Model, Reading};
use std::sync::OnceLock;

pub use overtake_cat::{
    ModelError, Options as CatOptions, from_file as from_cat_file, from_text as from_cat_text,
};
pub use overtake_store::custom;

/// The name of a built-in model, and how to make it.
type Entry = (&'static str, fn(Reading) -> Model);

/// The built-in models, in the order in which they are listed.
const REGISTRY: &[Entry] = &[
    ("sc", |_| overtake_store::builtin::sc().with_twin(overtake_cat::twins::sc)),
    ("tso", |_| overtake_store::builtin::tso().with_twin(overtake_cat::twins::tso)),
    ("pso", |_| overtake_store::builtin::pso()),
    ("rmo", |_| overtake_store::builtin::rmo()),
    ("relaxed", |_| overtake_store::builtin::relaxed()),
    ("power", |reading| {
        let tso = || builtin("tso").expect("`tso` is built in");
        overtake_power::model(reading).with_twin(overtake_cat::twins::power).with_stricter(tso)
    }),
    ("aarch64", |_| overtake_cat::aarch64()),
    ("riscv", overtake_cat::riscv),
    ("arm", |_| overtake_cat::arm()),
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
    builtin(overtake_program::language::default_model(arch)).expect("each language names a built-in model")
}

/// Makes a model again from its [`Model::source`].
pub fn from_source(source: &str, name: &str) -> Result<Model, Error> {
    if !is_cat_source(source) {
        return from_toml(source, name);
    }
    let in_its_file =
        |cause: ModelError| Error::new(Position::default(), format!("{}: {}", cause.file, cause.error));
    overtake_cat::from_source(source, name).map_err(in_its_file)
}

/// Whether a [`Model::source`] is that of a `.cat` model. Such a source is a JSON object with all the model's
/// files, and no TOML starts as one does.
pub fn is_cat_source(source: &str) -> bool {
    source.starts_with('{')
}

/// Reads a model file. `fallback` is its name if it states none.
pub fn from_toml(text: &str, fallback: &str) -> Result<Model, Error> {
    overtake_store::from_toml(text, fallback)
}
