//! What the page can ask, and reading the texts that come with a question.

use crate::problem::{Origin, Problem};
use overtake_engines::Model;
use overtake_engines::models::{self, CatOptions};
use overtake_explain::check_outcome;
use overtake_litmus::condition::Prop;
use overtake_litmus::{Error, Position, Test, limits, read_stream};
use serde::Deserialize;

/// What results and errors call a model that was typed into the page.
const CAT_FILE: &str = "mine.cat";
const TOML_NAME: &str = "mine";

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Question {
    /// The built-in models.
    Models,
    /// The final states, as `check` finds them.
    States(Case),
    /// A run that reaches the outcome, or what forbids it, as `explain` finds them.
    Why(Case),
    /// A run that hangs.
    Hang(Case),
    /// Where these picks lead, as in `step`.
    Step { case: Case, picks: Vec<usize> },
}

/// What the user has typed and picked.
#[derive(Deserialize)]
pub(crate) struct Case {
    test: String,
    /// With none, the usual one for the test's language.
    model: Option<ModelChoice>,
    /// A proposition or a final state, to be reached in place of the test's condition.
    outcome: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ModelChoice {
    Builtin(String),
    Cat(String),
    Toml(String),
}

impl Case {
    pub fn test(&self) -> Result<Test, Problem> {
        let test = as_from_a_file(&self.test).and_then(|text| Test::parse(&text));
        test.map_err(|error| Problem::new(Origin::Test, &error))
    }

    pub fn model(&self, test: &Test) -> Result<Model, Problem> {
        let in_model = |error| Problem::new(Origin::Model, &error);
        match &self.model {
            None => Ok(models::default_for(test.arch)),
            Some(ModelChoice::Builtin(name)) => models::builtin(name).ok_or_else(|| {
                in_model(Error::new(Position::default(), format!("there is no built-in model `{name}`")))
            }),
            Some(ModelChoice::Toml(text)) => {
                let model = as_from_a_file(text).and_then(|text| models::from_toml(&text, TOML_NAME));
                // An edited copy of a built-in model still has its name, which results must not claim.
                model.map(|model| model.renamed(&format!("{TOML_NAME}.toml"))).map_err(in_model)
            }
            Some(ModelChoice::Cat(text)) => {
                models::from_cat_text(text, CAT_FILE, &CatOptions::default()).map_err(|cause| {
                    if cause.file == CAT_FILE {
                        return in_model(without_folders(cause.error));
                    }
                    // The line is one of a built-in file that the model includes.
                    in_model(Error::new(Position::default(), format!("in {}, {}", cause.file, cause.error)))
                })
            }
        }
    }

    pub fn outcome(&self, test: &Test, model: &Model) -> Result<Option<Prop>, Problem> {
        let Some(text) = self.outcome.as_deref().filter(|text| !text.trim().is_empty()) else {
            return Ok(None);
        };
        let checked = |prop| check_outcome(test, &prop, model).map(|()| Some(prop));
        Prop::parse(text, test).and_then(checked).map_err(|error| Problem::new(Origin::Outcome, &error))
    }

    /// The problem of an error that a search gave.
    pub fn problem(&self, error: &Error) -> Problem {
        let in_model =
            matches!(self.model, Some(ModelChoice::Cat(_))).then(|| placed_in_model(error)).flatten();
        in_model
            .map_or_else(|| Problem::new(Origin::Test, error), |error| Problem::new(Origin::Model, &error))
    }
}

/// A `.cat` model may go wrong only once it runs a test. The engine then puts `FILE:LINE:COLUMN: ` before the message.
fn placed_in_model(error: &Error) -> Option<Error> {
    let (place, message) = error.message.strip_prefix(CAT_FILE)?.strip_prefix(':')?.split_once(": ")?;
    let (line, column) = place.split_once(':')?;
    Some(Error::new(Position { line: line.parse().ok()?, column: column.parse().ok()? }, message))
}

/// The help for a file that is not found is to name its folder, and the page has no folders.
fn without_folders(error: Error) -> Error {
    if error.help.as_ref().is_some_and(|help| help.contains("`-I`")) {
        return error.with_help(
            "the playground has only the built-in files, such as `cos.cat`: paste the text of any other",
        );
    }
    error
}

/// `text`, held to the limit and tidied as that of a file is.
fn as_from_a_file(text: &str) -> Result<String, Error> {
    read_stream(text.as_bytes(), limits::TEST_BYTES)
}
