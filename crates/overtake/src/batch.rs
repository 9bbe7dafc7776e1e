//! Many tests at once.

use crate::{Checker, Compiler, Error, Model, Results};
use overtake_batch::check::CheckPlan;
use overtake_batch::inputs::{Inputs, NameFilter};
use overtake_batch::model::Models;
use overtake_engines::Share;
use std::path::PathBuf;

/// The tests and models for [`Checker::check_all`].
#[derive(Clone, Debug)]
pub struct Batch {
    paths: Vec<PathBuf>,
    models: Vec<Model>,
    compiler: Compiler,
    filter: NameFilter,
    journal: Option<PathBuf>,
    shard: Option<(u64, u64)>,
}

impl Batch {
    /// The tests at `paths`, each of which is a test, a C program, a folder, an archive, or a list whose name starts with `@`.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let paths = paths.into_iter().map(Into::into).collect();
        let (models, compiler, filter, journal, shard) = Default::default();
        Self { paths, models, compiler, filter, journal, shard }
    }

    /// Sets how the C programs among them are compiled.
    pub fn compiler(self, compiler: Compiler) -> Self {
        Self { compiler, ..self }
    }

    /// Adds a model to check each test in. With none, a test is checked in its [usual](Model::default_for) one.
    pub fn model(mut self, model: Model) -> Self {
        self.models.push(model);
        self
    }

    /// Takes only the tests whose name fits this pattern or another that is given. `*` and `?` are wildcards.
    pub fn name(mut self, pattern: &str) -> Self {
        self.filter.include(pattern);
        self
    }

    /// Leaves out the tests whose name fits this pattern.
    pub fn exclude(mut self, pattern: &str) -> Self {
        self.filter.exclude(pattern);
        self
    }

    /// Keeps finished results in the file `journal`, and does not search again for those that it has.
    pub fn resume(self, journal: impl Into<PathBuf>) -> Self {
        Self { journal: Some(journal.into()), ..self }
    }

    /// Takes only part `index` of `count`, from 1. [`Results::merge`] joins the parts.
    pub fn shard(self, index: u64, count: u64) -> Self {
        Self { shard: Some((index, count)), ..self }
    }
}

impl Checker {
    /// Checks every test of `batch` on all the workers. Batches of one checker take turns.
    ///
    /// A test that cannot be read or run is no error of the batch: its [entry](crate::Entry) says so.
    pub fn check_all(&self, batch: &Batch) -> Result<Results, Error> {
        let shard = match batch.shard {
            Some((index, of)) if (1..=of).contains(&index) => Some(Share { index: index - 1, of }),
            Some((index, of)) => return Err(Error::new(format!("there is no shard {index} of {of}"))),
            None => None,
        };
        // A predicate has no text by which a journal could tell that it has changed.
        if batch.journal.is_some() && batch.models.iter().any(|model| model.0.is_predicate) {
            return Err(Error::new(
                "a journal cannot keep the results of a model that is written in Rust".into(),
            ));
        }
        let plan = CheckPlan {
            filter: batch.filter.clone(),
            models: Models::new(batch.models.iter().map(|model| model.0.clone()).collect()).map_err(Error)?,
            compiler: batch.compiler.0.clone(),
            settings: self.settings_for_checks(),
            journal: batch.journal.clone(),
            shard,
            spread: false,
            compilation: None,
        };
        plan.collect(Inputs::gather(&batch.paths), self.session()?).map(Results).map_err(Error)
    }
}
