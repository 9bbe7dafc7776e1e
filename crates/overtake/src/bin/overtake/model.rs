//! From the word after `-m` to a model.

use crate::exit::Failure;
use crate::source::Source;
use overtake_engines::Model;
use overtake_litmus::{Arch, Error, Name, Position};
use std::path::Path;
use std::sync::OnceLock;

/// The built-in model of that name, or the model in that file.
pub fn load(word: &str) -> Result<Model, Failure> {
    if let Some(model) = overtake_engines::models::builtin(word) {
        return Ok(model);
    }
    let path = Path::new(word);
    let has_extension = |wanted| path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    if has_extension("cat") {
        return Err(Failure::in_file(path, "cat models are not read: see `overtake models`"));
    }
    if !has_extension("toml") && !path.is_file() {
        let error = Error::new(Position::default(), format!("unknown model `{word}`")).with_help(format!(
            "give one of {}, or a .toml file",
            overtake_engines::models::BUILTIN.join(", ")
        ));
        return Err(Failure::new(error.suggesting(word, overtake_engines::models::BUILTIN)));
    }
    let source = Source::read(path)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    overtake_engines::models::from_toml(&source.text, &stem).map_err(|error| source.failure(&error))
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
        self.model.as_deref().map_or_else(|| Ok(overtake_engines::models::default_for(arch)), load)
    }
}

/// A model, and what results call it.
pub struct Choice {
    pub model: Model,
    pub name: Name,
    /// Its file, unless it is built in.
    pub file: Option<String>,
}

impl Choice {
    fn new(model: Model, file: Option<String>) -> Self {
        Self { name: model.name().into(), model, file }
    }

    /// A text that changes when the model does, within one version of overtake.
    pub fn definition(&self) -> &str {
        self.model.source().unwrap_or(self.model.name())
    }
}

/// The models of a batch: those after `-m`, or else the usual one for each test's language.
pub struct Models {
    chosen: Vec<Choice>,
    usual: [OnceLock<Choice>; Arch::ALL.len()],
}

impl Models {
    /// Loads the models that `words` name.
    pub fn load(words: &[String]) -> Result<Models, Failure> {
        let mut chosen = Vec::new();
        for (index, word) in words.iter().enumerate() {
            if words[..index].contains(word) {
                return Err(Failure::new(format!("the model `{word}` is given twice")));
            }
            let file = (!overtake_engines::models::BUILTIN.contains(&word.as_str())).then(|| word.clone());
            chosen.push(Choice::new(load(word)?, file));
        }
        // A copy of a model may still have its name.
        let names: Vec<Name> = chosen.iter().map(|choice| choice.name.clone()).collect();
        for (choice, word) in chosen.iter_mut().zip(words) {
            if names.iter().filter(|&name| *name == choice.name).count() > 1 {
                choice.name = word.into();
            }
        }
        Ok(Models { chosen, usual: Default::default() })
    }

    /// Those after `-m`.
    pub fn chosen(&self) -> &[Choice] {
        &self.chosen
    }

    /// How many each test is run in.
    pub fn len(&self) -> usize {
        self.chosen.len().max(1)
    }

    /// The name of each, as far as it is known without a test.
    pub fn names(&self) -> impl Iterator<Item = Option<Name>> {
        (0..self.len()).map(|index| self.chosen.get(index).map(|choice| choice.name.clone()))
    }

    /// Their names, if there are several.
    pub fn side_by_side(&self) -> Vec<Name> {
        self.names().flatten().filter(|_| self.len() > 1).collect()
    }

    /// Those for a test in the language `arch`.
    pub fn for_arch(&self, arch: Arch) -> &[Choice] {
        if !self.chosen.is_empty() {
            return &self.chosen;
        }
        std::slice::from_ref(
            self.usual[arch as usize]
                .get_or_init(|| Choice::new(overtake_engines::models::default_for(arch), None)),
        )
    }
}
