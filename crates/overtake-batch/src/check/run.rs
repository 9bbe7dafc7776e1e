//! What a worker does for one test: reads it, and finds or recalls its result in each model.

use super::digests::run_digest;
use super::plan::CheckPlan;
use super::program::{ProgramCheck, labelled};
use super::resume::Resumption;
use crate::compile::Compilation;
use crate::inputs::{Inputs, Loaded, Unread};
use crate::model::{Choice, Models};
use crate::programs::Compiler;
use crate::record::widths;
use crate::search::search;
use crate::session::Session;
use crate::shard::Split;
use overtake_engines::Settings;
use overtake_results::{Failure, Record, RecordStatus};
use std::path::PathBuf;

/// A check that is under way.
pub struct CheckRun<'a> {
    session: &'a Session,
    inputs: &'a Inputs,
    models: &'a Models,
    compiler: &'a Compiler,
    compilation: Option<&'a Compilation>,
    settings: Settings,
    journal: Option<Resumption>,
    split: Option<Split>,
    with_hashes: bool,
}

impl<'a> CheckRun<'a> {
    /// Opens the journal, and works out which of the `inputs` are in the shard.
    pub fn new(
        plan: &'a CheckPlan,
        inputs: &'a Inputs,
        session: &'a Session,
        with_hashes: bool,
    ) -> Result<Self, Failure> {
        let settings = Settings { share: plan.shard.filter(|_| plan.spread), ..plan.settings.clone() };
        let journal = plan.journal.as_deref().map(|path| Resumption::open(path, &settings)).transpose()?;
        let split = |share| Split::new(inputs, share, plan.spread, plan.models.len(), run_digest(plan));
        let split = plan.shard.map(split);
        Ok(Self {
            session,
            inputs,
            models: &plan.models,
            compiler: &plan.compiler,
            compilation: plan.compilation.as_ref(),
            settings,
            journal,
            split,
            with_hashes,
        })
    }

    /// How many tests there are to check.
    pub fn tests(&self) -> usize {
        self.split.as_ref().map_or(self.inputs.len(), |split| split.tests.len())
    }

    /// The name of the file of one of them, less its folder and extension.
    pub fn name(&self, job: usize) -> String {
        self.inputs.file_stem(self.input_index(job))
    }

    /// The results of one of them, one for each model.
    pub fn check(&self, job: usize) -> Result<Vec<Record>, Failure> {
        if let Some(path) = self.inputs.program(self.input_index(job)) {
            let Self { session, compiler, ref settings, .. } = *self;
            let check = ProgramCheck {
                session,
                compiler,
                settings,
                journal: self.journal.as_ref(),
                files: self.tests(),
            };
            return Ok(self.marked(job, check.records(&path, self.models)?, ""));
        }
        self.records(job, |loaded, choice| match &self.journal {
            Some(journal) => journal.recall_or_search(loaded, choice, || self.search(loaded, choice)),
            None => Ok(self.search(loaded, choice)),
        })
    }

    /// What stands for the results of one that an interruption left undone.
    pub fn not_run(&self, job: usize) -> Vec<Record> {
        let interrupted = Record { status: RecordStatus::Interrupted, ..Record::default() };
        match self.inputs.program(self.input_index(job)) {
            Some(path) => labelled(&path, self.models, |_| Ok(interrupted.clone())).unwrap_or_default(),
            None => self.records(job, |_, _| Ok(interrupted.clone())).unwrap_or_default(),
        }
    }

    fn input_index(&self, job: usize) -> usize {
        self.split.as_ref().map_or(job, |split| split.tests[job])
    }

    /// Reads a test, has `find` give its result in each model, and says in each what it is the result of.
    fn records(
        &self,
        job: usize,
        find: impl Fn(&Loaded, &Choice) -> Result<Record, Failure>,
    ) -> Result<Vec<Record>, Failure> {
        let loaded = self.inputs.load(self.input_index(job));
        let records = match &loaded {
            Ok(loaded) => {
                let choices = self.models.for_arch(loaded.test.arch);
                let mut records = Vec::with_capacity(choices.len());
                for choice in choices {
                    let mut record = find(loaded, choice)?;
                    self.label(&mut record, loaded, choice);
                    records.push(record);
                }
                records
            }
            Err(unread) => self.unread(unread),
        };
        Ok(self.marked(job, records, loaded.as_ref().map_or("", |loaded| &loaded.source.text)))
    }

    /// The results of a test whose text is `text`, each with its place in a run that is split.
    fn marked(&self, job: usize, mut records: Vec<Record>, text: &str) -> Vec<Record> {
        if let Some(split) = &self.split {
            for (model, record) in records.iter_mut().enumerate() {
                record.shard = Some(split.mark(self.input_index(job), model, text).into());
            }
        }
        records
    }

    fn unread(&self, unread: &Unread) -> Vec<Record> {
        let record = |model| Record {
            name: unread.name.clone(),
            path: Some(unread.path.to_string_lossy().into_owned()),
            model,
            error: Some(unread.message.clone()),
            configurations: Some(0),
            ..Record::default()
        };
        self.models.names().map(record).collect()
    }

    fn label(&self, record: &mut Record, Loaded { source, test }: &Loaded, choice: &Choice) {
        record.name = test.name.clone();
        record.path = Some(source.path.to_string_lossy().into_owned());
        record.hash = self.with_hashes.then(|| test.herd_hash(&source.text));
        // A test that was not compiled after all has the result of its source, in the model of that.
        record.model =
            record.model.take().filter(|_| self.compilation.is_some()).or(Some(choice.name.clone()));
        record.model_file = choice.file.clone();
        record.include = choice.options.folders.iter().map(|folder| folder.display().to_string()).collect();
        record.variants = choice.options.variants.clone();
        let text = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
        (record.bell, record.macros) = (text(&choice.options.bell), text(&choice.options.macros));
        record.model_digest = choice.digest.clone();
        if record.states.has_negative_value() {
            record.widths = widths(test, &record.states.places);
        }
    }

    /// The part of a result that follows from the test's text, the model and the options.
    fn search(&self, loaded @ Loaded { source, test }: &Loaded, choice: &Choice) -> Record {
        let _span = tracing::info_span!("check", test = %test.name, model = %choice.name).entered();
        let mut record = match self.compilation {
            Some(compilation) => {
                compilation.check(loaded, choice, self.session, self.tests(), &self.settings)
            }
            None => search(self.session, self.tests(), &choice.model, test, source, &self.settings),
        };
        record.condition = test.condition.as_ref().map(ToString::to_string);
        record
    }
}
