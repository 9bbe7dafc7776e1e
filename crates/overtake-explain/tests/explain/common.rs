//! What the tests of this crate share.

use overtake_engines::Settings;
use overtake_explain::Searcher;
use overtake_litmus::{Arch, Test};
use overtake_search::{Limits, Resources};

/// A test from its text, or a PowerPC test from its name in the field.
pub fn test(text: &str) -> Test {
    match text.contains('{') {
        true => Test::parse(text).unwrap(),
        false => overtake_generate::test(Arch::Ppc, &[text], None).unwrap(),
    }
}

/// Calls `ask` with a searcher for a built-in model, or for the model whose `.toml` or `.cat` file is given.
pub fn in_model<T>(model: &str, ask: impl FnOnce(Searcher<'_>) -> T) -> T {
    let model = overtake_engines::models::builtin(model)
        .or_else(|| overtake_engines::models::from_toml(model, "mine").ok())
        .unwrap_or_else(|| {
            overtake_engines::models::from_cat_text(model, "mine.cat", &Default::default()).unwrap()
        });
    let limits = Limits { resources: &Resources::new(1 << 30), deadline: None };
    ask(Searcher { model: &model, settings: &Settings::default(), limits })
}
