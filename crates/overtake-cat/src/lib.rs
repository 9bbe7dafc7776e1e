//! Memory models in herd7's `cat` language, and the engine that runs them. `docs/cat.md` is the manual.
//!
//! Each module uses only those before it in this list:
//!
//! 1. `limits`, `error`, `syntax`, `files`, `conf`, `given`, `predefined` and `text`: from a model's files to one list of statements.
//! 2. `relation` and `walk`: what the statements mean, whatever a relation is held as.
//! 3. `plain`: the plain interpreter, which is the specification.
//! 4. `compile` and `compiled`: the compiled evaluator, which also judges partial executions.
//! 5. `search`: the candidate executions of a test, one choice at a time.
//! 6. `trace`: an interpreter that also knows why each pair is in a relation, and so finds cycles.
//! 7. `witness`, `step_order`, `refute`, `flagged`, `engine` and `twins`: what the rest of the product sees.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

mod compile;
mod compiled;
pub mod conf;
mod engine;
mod error;
mod files;
mod flagged;
mod given;
mod limits;
mod plain;
mod predefined;
mod refute;
mod relation;
mod search;
mod step_order;
mod syntax;
mod text;
mod trace;
pub mod twins;
mod walk;
mod witness;

pub use error::ModelError;
pub use files::Options;

use engine::CatEngine;
use files::{Bundle, File, Sources};
use overtake_litmus::{Arch, Error, Position};
use overtake_program::engine::Model;
use overtake_program::language::Languages;
use std::path::Path;
use text::ModelText;

/// Reads the model at `path`, and the files that it includes. If there is no such file, it is looked for as an
/// included one is. The model is named after its file.
pub fn from_file(path: &Path, options: &Options, languages: Languages) -> Result<Model, ModelError> {
    let file = File::of_model(path, &options.folders)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    build(&name, Sources::on_disk(file, options)?, None, languages)
}

/// Reads a model from its text. It can include the files of `options`, and the built-in ones.
pub fn from_text(
    text: &str,
    name: &str,
    options: &Options,
    languages: Languages,
) -> Result<Model, ModelError> {
    let file = File::from_bytes(name, text.into())?;
    build(name, Sources::on_disk(file, options)?, None, languages)
}

/// Makes a model again from its [`Model::source`], which holds all its files and its variants.
pub fn from_source(source: &str, name: &str, languages: Languages) -> Result<Model, ModelError> {
    let refuse = |message: String| File::from_text(name, "").error(Error::new(Position::default(), message));
    let bundle: Bundle =
        serde_json::from_str(source).map_err(|cause| refuse(format!("this is no stored model: {cause}")))?;
    if !(1..=Bundle::LATEST).contains(&bundle.cat) {
        return Err(refuse(format!(
            "the model is stored in version {}, and the latest known is {}",
            bundle.cat,
            Bundle::LATEST
        )));
    }
    build(name, Sources::in_bundle(name, &bundle), None, languages)
}

fn build(
    name: &str,
    sources: Sources,
    only_for: Option<Arch>,
    languages: Languages,
) -> Result<Model, ModelError> {
    let (text, bundle) = ModelText::read(sources, languages)?;
    let source = serde_json::to_string(&bundle).expect("texts and lists of texts can always be written");
    let title = text.title.clone();
    Ok(Model::new(CatEngine::new(name, text, bundle, only_for)?, languages, &title, Some(&source)))
}
