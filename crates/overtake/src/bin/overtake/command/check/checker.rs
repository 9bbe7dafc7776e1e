//! What a worker does for one test: reads it, and finds or recalls its result in each model.

use super::strategy_name;
use crate::digest::Digest;
use crate::exit::Failure;
use crate::inputs::{Inputs, Loaded, Unread};
use crate::journal::Journal;
use crate::model::{Choice, Models};
use crate::results::{Record, States, Status};
use crate::session::Session;
use crate::shard::Split;
use overtake_engines::{Answer, Settings};
use overtake_litmus::log::Observation;

pub struct Checker<'a> {
    pub session: &'a Session,
    pub inputs: &'a Inputs,
    pub models: Models,
    pub settings: Settings,
    pub journal: Option<Journal>,
    pub split: Option<Split>,
}

impl Checker<'_> {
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
        let mut record = Record {
            unroll: self.settings.unroll,
            condition: test.condition.as_ref().map(ToString::to_string),
            configurations: Some(0),
            seconds: time.as_micros() as f64 / 1e6,
            ..Record::default()
        };
        match answer {
            Ok(answer) => {
                self.fill(&mut record, &answer);
                if let Some(fault) = &answer.fault {
                    record.status = Status::Error;
                    let note = "note: the model lets a run get here, and `overtake explain` shows one";
                    record.error = Some(format!("{}\n{note}", source.render(fault)));
                }
            }
            Err(error) => record.error = Some(source.render(&error)),
        }
        tracing::info!(status = record.status.name(), record.configurations, record.seconds, "searched");
        record
    }

    fn fill(&self, record: &mut Record, answer: &Answer) {
        record.status = answer.status.into();
        record.observation = answer.observation();
        record.states = States::of(answer);
        record.satisfying =
            (0..answer.states.len()).filter(|&index| answer.states[index].satisfies).collect();
        record.configurations = Some(answer.size.configurations);
        if self.settings.share.is_some() {
            record.status = record.status.max(Status::Share);
            record.observation = record.observation.filter(|&found| found == Observation::Sometimes);
        }
    }

    /// A digest of the models, the options and our version, on which all shards of a run must agree.
    pub fn run_digest(&self) -> Digest {
        self.models
            .chosen()
            .iter()
            .fold(self.options_digest(), |digest, choice| digest.with(choice.definition()))
    }

    fn options_digest(&self) -> Digest {
        let Settings { strategy, unroll, without, share: _ } = &self.settings;
        let without: Vec<&str> = without.iter().map(|reduction| reduction.name()).collect();
        Digest::default()
            .with(env!("CARGO_PKG_VERSION"))
            .with(strategy_name(*strategy))
            .with(unroll.map(|bound| bound.to_string()).unwrap_or_default())
            .with(without.join(","))
    }
}
