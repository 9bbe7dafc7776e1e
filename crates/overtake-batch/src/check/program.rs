//! What a worker does for one whole program: compiles it once, and finds or recalls its result in each model.

use super::resume::Resumption;
use crate::model::{Choice, Models};
use crate::programs::{Compiled, Compiler, Model, failed, model_of, name_of};
use crate::search::search;
use crate::session::Session;
use overtake_engines::Settings;
use overtake_results::{Failure, Record};
use std::path::Path;

pub struct ProgramCheck<'a> {
    pub session: &'a Session,
    pub compiler: &'a Compiler,
    pub settings: &'a Settings,
    pub journal: Option<&'a Resumption>,
    /// How many files the run has.
    pub files: usize,
}

/// The results of the program at `path`, one for each model, of which `find` gives all but the labels.
pub fn labelled(
    path: &Path,
    models: &Models,
    mut find: impl FnMut(Option<&Choice>) -> Result<Record, Failure>,
) -> Result<Vec<Record>, Failure> {
    let label = |index: usize| {
        let choice = models.chosen().get(index);
        let model = choice.map_or(Model::ALL[0].name().into(), |choice| choice.name.clone());
        Ok(Record {
            name: name_of(path),
            path: Some(path.to_string_lossy().into_owned()),
            model: Some(model),
            ..find(choice)?
        })
    };
    (0..models.len()).map(label).collect()
}

impl ProgramCheck<'_> {
    pub fn records(&self, path: &Path, models: &Models) -> Result<Vec<Record>, Failure> {
        let mut compiled = None;
        labelled(path, models, |choice| {
            let model = match model_of(choice) {
                _ if self.settings.share.is_some() => {
                    Err(Failure::in_file(path, "--spread cannot split the search of a C program"))
                }
                found => found.map_err(|failure| Failure::in_file(path, failure.cause)),
            };
            let model = match model {
                Ok(model) => model,
                Err(failure) => return Ok(failed(failure)),
            };
            match (
                compiled.get_or_insert_with(|| Compiled::new(path, self.compiler, self.session.limits())),
                self.journal,
            ) {
                (Ok(compiled), Some(journal)) => {
                    journal.recall_or_search_program(compiled, model, || self.search(compiled, model))
                }
                (Ok(compiled), None) => Ok(self.search(compiled, model)),
                (Err(cause), _) => Ok(cause.record()),
            }
        })
    }

    fn search(&self, compiled: &Compiled, model: Model) -> Record {
        let _span =
            tracing::info_span!("check", program = %compiled.path.display(), model = model.name()).entered();
        search(self.session, self.files, &model, &compiled.program, compiled, self.settings)
    }
}
