//! What a worker does for one test: reads it, and finds or recalls its result in each model.

use super::plan::{CheckPlan, strategy_name};
use crate::inputs::{Inputs, Loaded, Unread};
use crate::model::{Choice, Models};
use crate::record::record_of;
use crate::session::Session;
use crate::shard::Split;
use overtake_engines::{Answer, Reduction, Settings};
use overtake_litmus::log::Observation;
use overtake_results::journal::Journal;
use overtake_results::{Digest, Failure, Record, RecordStatus, Source};

/// A check that is under way.
pub struct CheckRun<'a> {
    session: &'a Session,
    inputs: &'a Inputs,
    models: &'a Models,
    settings: Settings,
    journal: Option<Journal>,
    split: Option<Split>,
}

impl<'a> CheckRun<'a> {
    /// Opens the journal, and works out which of the `inputs` are in the shard.
    pub fn new(plan: &'a CheckPlan, inputs: &'a Inputs, session: &'a Session) -> Result<Self, Failure> {
        let settings = Settings { share: plan.shard.filter(|_| plan.spread), ..plan.settings.clone() };
        let journal = plan.journal.as_deref().map(Journal::open).transpose()?;
        let run = Self { session, inputs, models: &plan.models, settings, journal, split: None };
        let split = |share| Split::new(inputs, share, plan.spread, plan.models.len(), run.run_digest());
        Ok(Self { split: plan.shard.map(split), ..run })
    }

    /// How many tests there are to check.
    pub fn tests(&self) -> usize {
        self.split.as_ref().map_or(self.inputs.len(), |split| split.tests.len())
    }

    /// The results of one of them, one for each model.
    pub fn check(&self, job: usize) -> Result<Vec<Record>, Failure> {
        let index = self.split.as_ref().map_or(job, |split| split.tests[job]);
        let loaded = self.inputs.load(index);
        let mut records = match &loaded {
            Ok(loaded) => {
                let choices = self.models.for_arch(loaded.test.arch).iter();
                choices.map(|choice| self.result(loaded, choice)).collect::<Result<_, _>>()?
            }
            Err(unread) => self.unread(unread),
        };
        if let Some(split) = &self.split {
            let text = loaded.as_ref().map_or("", |loaded| &loaded.source.text);
            for (model, record) in records.iter_mut().enumerate() {
                record.shard = Some(split.mark(index, model, text));
            }
        }
        Ok(records)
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

    fn result(&self, loaded: &Loaded, choice: &Choice) -> Result<Record, Failure> {
        let mut record = match &self.journal {
            Some(journal) => self.recall_or_search(journal, loaded, choice)?,
            None => self.search(loaded, choice),
        };
        record.name = loaded.test.name.clone();
        record.path = Some(loaded.source.path.to_string_lossy().into_owned());
        record.model = Some(choice.name.clone());
        record.model_file = choice.file.clone();
        Ok(record)
    }

    fn recall_or_search(
        &self,
        journal: &Journal,
        loaded: &Loaded,
        choice: &Choice,
    ) -> Result<Record, Failure> {
        let share = self.settings.share.map(|share| format!("{}/{}", share.index, share.of));
        let key = self.options_digest().with(share.unwrap_or_default());
        let key = key.with(choice.definition()).with(&loaded.source.text).number();
        if let Some(record) = journal.recall(key) {
            tracing::debug!(test = %loaded.test.name, model = %choice.name, "taken from the journal");
            return Ok(record);
        }
        let record = Record { name: loaded.test.name.clone(), ..self.search(loaded, choice) };
        journal.keep(key, &record).map(|()| record)
    }

    /// The part of a result that follows from the test's text, the model and the options.
    fn search(&self, Loaded { source, test }: &Loaded, choice: &Choice) -> Record {
        let _span = tracing::info_span!("check", test = %test.name, model = %choice.name).entered();
        let (answer, time) = self.session.search(
            self.tests(),
            |answer: &Answer| answer.status,
            |limits| overtake_engines::check(test, &choice.model, &self.settings, limits),
        );
        let failed =
            |error: String| Record { error: Some(error), configurations: Some(0), ..Record::default() };
        let mut record =
            answer.map_or_else(|error| failed(source.render(&error)), |answer| self.record(answer, source));
        record.unroll = self.settings.unroll;
        record.condition = test.condition.as_ref().map(ToString::to_string);
        record.seconds = time.as_micros() as f64 / 1e6;
        tracing::info!(status = record.status.name(), record.configurations, record.seconds, "searched");
        record
    }

    fn record(&self, answer: Answer, source: &Source) -> Record {
        let fault = answer.fault.as_ref().map(|fault| source.render(fault));
        let mut record = record_of(answer);
        if self.settings.share.is_some() {
            // One share alone proves nothing but `Sometimes`.
            record.status = record.status.max(RecordStatus::Share);
            record.observation = record.observation.filter(|&found| found == Observation::Sometimes);
        }
        if let Some(fault) = fault {
            let note = "note: the model lets a run get here, and `overtake explain` shows one";
            record.status = RecordStatus::Error;
            record.error = Some(format!("{fault}\n{note}"));
        }
        record
    }

    /// A digest of the models, the options and our version, on which all shards of a run must agree.
    fn run_digest(&self) -> Digest {
        self.models
            .chosen()
            .iter()
            .fold(self.options_digest(), |digest, choice| digest.with(choice.definition()))
    }

    fn options_digest(&self) -> Digest {
        let Settings { strategy, unroll, without, share: _, visits_all: _ } = &self.settings;
        // The order in which they were given must not matter.
        let left_out = Reduction::ALL.into_iter().filter(|reduction| without.contains(reduction));
        let without: Vec<&str> = left_out.map(Reduction::name).collect();
        Digest::default()
            .with(env!("CARGO_PKG_VERSION"))
            .with(strategy_name(*strategy))
            .with(unroll.map(|bound| bound.to_string()).unwrap_or_default())
            .with(without.join(","))
    }
}
