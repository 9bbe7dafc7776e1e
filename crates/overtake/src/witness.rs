//! A stored run, and checking it with no search.

use crate::{Checker, Error, Status, Test};
use overtake_engines::Completion;
use overtake_explain::{NoAnswer, text, witness};
use overtake_results::Source;
use std::fmt;
use std::path::Path;

/// A run of a test in a model, as [`Explanation::to_json`](crate::Explanation::to_json) stored it.
#[derive(Clone, Debug)]
pub struct Witness {
    run: witness::Witness,
    file: String,
}

impl Witness {
    /// Reads a witness from its JSON.
    pub fn parse(text: &str) -> Result<Witness, Error> {
        Witness::new("witness", text)
    }

    /// Reads a witness from a file. `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Witness, Error> {
        let source = Source::read_up_to(path.as_ref(), witness::MOST_BYTES).map_err(Error)?;
        Witness::new(&source.path.to_string_lossy(), &source.text)
    }

    fn new(file: &str, text: &str) -> Result<Witness, Error> {
        let run = witness::Witness::parse(text).map_err(|error| Error::in_text(error, file, text))?;
        Ok(Witness { run, file: file.to_owned() })
    }
}

/// Whether a witness is a run of a test. It displays how the run ends, or the first step that is not allowed.
#[derive(Clone, Debug)]
pub struct Replay {
    is_accepted: bool,
    status: Status,
    words: String,
}

impl Checker {
    /// Checks each step of `witness` against `test`, and the rules of the model that the witness names.
    pub fn replay(&self, test: &Test, witness: &Witness) -> Result<Replay, Error> {
        let Witness { run, file } = witness;
        let model = run.model().map_err(|error| Error::in_text(error, file, ""))?;
        let (is_accepted, completion, words) =
            match self.session()?.run(|limits| run.replay(&test.syntax, &model, limits)) {
                Ok(replayed) => (replayed.is_ok(), Completion::Complete, text::replay(run, &replayed)),
                Err(NoAnswer::CutShort(limit)) => {
                    (false, limit, format!("Not decided: {}.\n", text::limit(limit)))
                }
                Err(NoAnswer::Error(error)) => return Err(test.error(error)),
            };
        Ok(Replay { is_accepted, status: Status::of_search(completion), words })
    }
}

impl Replay {
    /// Whether the model allows every step, and the run ends as the witness says.
    pub fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    /// Complete, or the limit that ended the replay. The witness is then neither accepted nor refused.
    pub fn status(&self) -> Status {
        self.status
    }
}

impl fmt::Display for Replay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}
