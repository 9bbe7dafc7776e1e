//! `--resume`: which results of a journal can stand for a search.

use super::digests::{options_digest, released_options_digests};
use crate::inputs::Loaded;
use crate::model::Choice;
use crate::programs::{Compiled, Model};
use overtake_engines::Settings;
use overtake_results::journal::Journal;
use overtake_results::{Digest, Failure, Record};
use std::path::Path;

/// Releases 0.1 and 0.2 got some verdicts wrong, and missed hangs. So a result of their journals is confirmed by a
/// new search, unless it took this many seconds. Then the work is kept, and the result has a warning.
const TOO_SLOW_TO_CONFIRM: f64 = 10.0;
/// Both releases called themselves 0.1.0.
const UNCONFIRMED: &str = "this is from a journal of overtake 0.1.0, which got some results wrong and missed hangs \
                           (use a new journal to search again)";

/// A journal, and the options of the run that uses it.
pub struct Resumption {
    journal: Journal,
    options: Digest,
    /// The same options in each earlier release whose results the journal may have, the latest first.
    released_options: Vec<Digest>,
}

impl Resumption {
    pub fn open(path: &Path, settings: &Settings) -> Result<Self, Failure> {
        let journal = Journal::open(path)?;
        let share = settings.share.map(|share| format!("{}/{}", share.index, share.of)).unwrap_or_default();
        // Those releases split a test into other shares.
        let may_use_released = share.is_empty() && !journal.is_empty();
        let released = released_options_digests(settings).into_iter().filter(|_| may_use_released);
        let released_options = released.map(|options| options.with(&share)).collect();
        Ok(Self { journal, options: options_digest(settings).with(share), released_options })
    }

    /// The same as [`Resumption::recall_or_search`], for a whole program.
    pub fn recall_or_search_program(
        &self,
        compiled: &Compiled,
        model: Model,
        search: impl FnOnce() -> Record,
    ) -> Result<Record, Failure> {
        let key = self.options.clone().with(model.name()).with(compiled.digest.to_le_bytes()).number();
        if let Some(record) = self.journal.recall(key) {
            tracing::debug!(program = %compiled.path.display(), model = model.name(), "taken from the journal");
            return Ok(record);
        }
        let record = search();
        self.journal.keep(key, &record).map(|()| record)
    }

    /// The journal's result for a test in a model, or else that of `search`, which the journal then keeps.
    pub fn recall_or_search(
        &self,
        Loaded { source, test }: &Loaded,
        choice: &Choice,
        search: impl FnOnce() -> Record,
    ) -> Result<Record, Failure> {
        let key_of =
            |options: &Digest| options.clone().with(&*choice.definition()).with(&source.text).number();
        let log_use = || tracing::debug!(test = %test.name, model = %choice.name, "taken from the journal");
        let key = key_of(&self.options);
        if let Some(record) = self.journal.recall(key) {
            log_use();
            return Ok(record);
        }
        let released = self.released_options.iter().find_map(|options| self.journal.recall(key_of(options)));
        if let Some(record) = released.as_ref().filter(|record| record.seconds >= Some(TOO_SLOW_TO_CONFIRM)) {
            log_use();
            let mut record = record.clone();
            record.warnings.push(UNCONFIRMED.into());
            return Ok(record);
        }
        let fresh = Record { name: test.name.clone(), ..search() };
        let is_confirmed = |old: &Record| {
            (old.status, &old.states, &old.satisfying) == (fresh.status, &fresh.states, &fresh.satisfying)
        };
        let record = match released.filter(is_confirmed) {
            Some(confirmed) => {
                log_use();
                Record { seconds: confirmed.seconds, configurations: confirmed.configurations, ..fresh }
            }
            None => fresh,
        };
        self.journal.keep(key, &record).map(|()| record)
    }
}
