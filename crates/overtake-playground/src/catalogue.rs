//! The built-in models, as the page lists them.

use overtake_engines::{Model, models};
use overtake_litmus::Arch;
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Entry {
    name: String,
    description: String,
    has_steps: bool,
    /// The first word of each kind of test that runs in it unless another model is picked.
    usual_for: Vec<String>,
    /// A text to start from, for one who would edit the model.
    file: Option<File>,
}

/// In the form in which a question gives a model.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum File {
    Cat(String),
    Toml(String),
}

pub(crate) fn models() -> Vec<Entry> {
    let entry = |model: Model| Entry {
        name: model.name().into(),
        description: model.description().into(),
        has_steps: model.traits().has_steps,
        usual_for: (Arch::ALL.into_iter())
            .filter(|&arch| models::default_for(arch).name() == model.name())
            .map(|arch| arch.to_string())
            .collect(),
        file: file(&model.as_checks()),
    };
    models::BUILTIN.into_iter().filter_map(models::builtin).map(entry).collect()
}

fn file(model: &Model) -> Option<File> {
    let kind = if models::is_cat_source(model.source()?) { File::Cat } else { File::Toml };
    Some(kind(model.file()?.into()))
}
