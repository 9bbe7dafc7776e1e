//! From the word after `-m` to a model.

use crate::exit::Failure;
use crate::source::Source;
use overtake_litmus::{Arch, Error, Position};
use overtake_semantics::Model;
use std::path::Path;

/// The built-in model of that name, or the model in that file.
pub fn load(word: &str) -> Result<Model, Failure> {
    if let Some(model) = Model::builtin(word) {
        return Ok(model);
    }
    let path = Path::new(word);
    let has_extension = |wanted| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    if has_extension("cat") {
        return Err(Failure::in_file(path, "cat models are not read: see `overtake models`"));
    }
    if !has_extension("toml") && !path.is_file() {
        let error = Error::new(Position::default(), format!("unknown model `{word}`"))
            .with_help(format!("give one of {}, or a .toml file", Model::BUILTIN.join(", ")));
        return Err(Failure::new(error.suggesting(word, Model::BUILTIN)));
    }
    let source = Source::read(path)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    Model::from_toml(&source.text, &stem).map_err(|error| source.failure(&error))
}

/// The option `-m`, for a command that takes one model.
#[derive(clap::Args)]
pub struct ModelOption {
    /// A built-in model or a .toml file [default: power for PPC, tso for x86, relaxed for ML]
    #[arg(short, long, value_name = "MODEL")]
    pub model: Option<String>,
}

impl ModelOption {
    /// The model that was asked for, or the usual one for `arch`.
    pub fn load(&self, arch: Arch) -> Result<Model, Failure> {
        self.model.as_deref().map_or_else(|| Ok(Model::default_for(arch)), load)
    }
}
