//! What the playground's page asks of overtake. `docs/playground.md` describes the page.
//!
//! The page sends a question as JSON and gets JSON back, so all of it is [one function](reply). That is plain Rust,
//! and is tested natively. Only the module `exports` is for WebAssembly alone.
//!
//! It calls the engines as the library of `overtake` does, but on the caller's thread and with no clock, since
//! WebAssembly has neither. The page cancels a search by ending the worker that runs it.

mod catalogue;
#[cfg(target_arch = "wasm32")]
mod exports;
mod problem;
mod question;
mod states;
mod why;

use overtake_engines::Settings;
use overtake_explain::{Searcher, stepper};
use overtake_search::{Limits, Resources};
use problem::Problem;
use question::{Case, Question};
use serde::Serialize;

/// The bytes that one search may hold. A page shares its machine with other pages, and that may be a phone.
const MEMORY_BUDGET: usize = 512 << 20;

/// Answers a question of the page, with `{"answer": ...}` or else `{"problem": ...}`.
pub fn reply(question: &str) -> String {
    match serde_json::from_str(question) {
        Ok(Question::Models) => json(Ok(catalogue::models())),
        Ok(Question::States(case)) => json(search(&case, states::find)),
        Ok(Question::Why(case)) => json(search(&case, why::of_outcome)),
        Ok(Question::Hang(case)) => json(search(&case, why::of_hang)),
        Ok(Question::Step { case, picks }) => json(search(&case, |case, test, searcher| {
            let outcome = case.outcome(test, searcher.model)?;
            stepper::view(test, outcome, &picks, searcher).map_err(|error| case.problem(&error))
        })),
        Err(cause) => json::<()>(Err(Problem::of_page(format!("the question cannot be read: {cause}")))),
    }
}

/// Reads the test and the model of `case`, and does `work` with them.
fn search<T>(
    case: &Case,
    work: impl FnOnce(&Case, &overtake_litmus::Test, Searcher<'_>) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let test = case.test()?;
    let model = case.model(&test)?;
    let limits = Limits { resources: &Resources::new(MEMORY_BUDGET), deadline: None };
    work(case, &test, Searcher { model: &model, settings: &Settings::default(), limits })
}

fn json<T: Serialize>(result: Result<T, Problem>) -> String {
    #[derive(Serialize)]
    #[serde(rename_all = "lowercase")]
    enum Reply<T> {
        Answer(T),
        Problem(Problem),
    }
    serde_json::to_string(&result.map_or_else(Reply::Problem, Reply::Answer)).expect("every key is a string")
}
