//! The built-in models, as the page lists them.

use overtake_engines::{Model, models};
use serde::Serialize;

#[derive(Serialize)]
pub(crate) struct Entry {
    name: String,
    description: String,
    has_steps: bool,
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
        file: file(&model.as_checks()),
    };
    models::BUILTIN.into_iter().filter_map(models::builtin).map(entry).collect()
}

fn file(model: &Model) -> Option<File> {
    let kind = if models::is_cat_source(model.source()?) { File::Cat } else { File::Toml };
    Some(kind(model.file()?.into()))
}
