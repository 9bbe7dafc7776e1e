//! A memory model: an engine, and what it is called.

use super::contract::ThreadEngine;
use crate::conventions::Conventions;
use crate::language::{FrontEnd, Languages};
use overtake_engine::Traits;
use overtake_engine::settings::Strategy;
use overtake_litmus::Arch;
use std::sync::Arc;

/// Whom a built-in model follows where the architecture's manual and herd7 differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Reading {
    /// The manual.
    #[default]
    Manual,
    /// herd7, as `--variant herd7` asks.
    Herd7,
}

impl Reading {
    const HERD7: &str = "herd7";

    /// The reading that the names after `--variant` ask for.
    pub fn of(variants: &[String]) -> Self {
        let is_herd7 = variants.iter().any(|variant| variant.eq_ignore_ascii_case(Self::HERD7));
        if is_herd7 { Reading::Herd7 } else { Reading::Manual }
    }

    /// The names that ask for it.
    pub fn variants(self) -> Vec<String> {
        Vec::from_iter((self == Reading::Herd7).then(|| Self::HERD7.into()))
    }
}

/// A memory model. Clones are cheap.
#[derive(Clone)]
pub struct Model(Arc<Definition>);

/// The languages in which another engine runs the tests that have mixed sizes, and how that is made from the twin.
type ForParts = (&'static [Arch], fn(&Model) -> Model);

#[derive(Clone)]
struct Definition {
    name: String,
    description: String,
    source: Option<String>,
    file: Option<&'static str>,
    rules: Arc<dyn ThreadEngine>,
    languages: Languages,
    reading: Reading,
    twin: Option<fn(Reading, Languages) -> Model>,
    for_parts: Option<ForParts>,
    stricter: Option<fn() -> Model>,
}

impl Model {
    /// The model with these rules, for these languages. Its name is that in the rules' conventions.
    pub fn new(
        rules: impl ThreadEngine + 'static,
        languages: Languages,
        description: &str,
        source: Option<&str>,
    ) -> Self {
        Self(Arc::new(Definition {
            name: rules.conventions().model.to_string(),
            description: description.into(),
            source: source.map(str::to_owned),
            file: None,
            rules: Arc::new(rules),
            languages,
            reading: Reading::Manual,
            twin: None,
            for_parts: None,
            stricter: None,
        }))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The same model under another name.
    pub fn renamed(&self, name: &str) -> Self {
        Self(Arc::new(Definition { name: name.into(), ..Definition::clone(&self.0) }))
    }

    /// The same model, in an engine that gives the same final states.
    pub fn run_by(&self, rules: impl ThreadEngine + 'static) -> Self {
        Self(Arc::new(Definition { rules: Arc::new(rules), ..Definition::clone(&self.0) }))
    }

    /// The same model, with the text of its file, where its source holds more than that.
    pub fn with_file(&self, text: &'static str) -> Self {
        Self(Arc::new(Definition { file: Some(text), ..Definition::clone(&self.0) }))
    }

    /// The same model, marked as having been made for this reading.
    pub fn with_reading(&self, reading: Reading) -> Self {
        Self(Arc::new(Definition { reading, ..Definition::clone(&self.0) }))
    }

    /// The reading that it was made for. Only a built-in model that departs from herd7 has two.
    pub fn reading(&self) -> Reading {
        self.0.reading
    }

    /// A file that a user can start from.
    pub fn file(&self) -> Option<&str> {
        self.0.file.or(self.source())
    }

    /// The same model, with a way to make one that has the same final states and can say which check forbids an
    /// execution.
    pub fn with_twin(&self, twin: fn(Reading, Languages) -> Model) -> Self {
        Self(Arc::new(Definition { twin: Some(twin), ..Definition::clone(&self.0) }))
    }

    /// See [`Model::with_twin`].
    pub(super) fn twin(&self) -> Option<Self> {
        self.0.twin.map(|twin| twin(self.reading(), self.0.languages))
    }

    /// The same model, where the tests in some languages that have an access in [parts](crate::operation::Part) are run by
    /// what `make` makes of its twin.
    pub fn leaving_parts_to(&self, make: fn(&Model) -> Model, languages: &'static [Arch]) -> Self {
        Self(Arc::new(Definition { for_parts: Some((languages, make)), ..Definition::clone(&self.0) }))
    }

    /// The model that runs such a test for this one, if any does.
    pub(super) fn for_parts(&self, arch: Arch, strategy: Strategy) -> Option<Self> {
        if self.rules().runs_parts() {
            return Some(self.clone());
        }
        let (_, make) = self.0.for_parts.filter(|(languages, _)| languages.contains(&arch))?;
        self.twin().map(|twin| if strategy == Strategy::Literal { twin } else { make(&twin) })
    }

    /// Its twin, or else itself.
    pub fn as_checks(&self) -> Self {
        self.twin().unwrap_or_else(|| self.clone())
    }

    /// The same model, with a way to make one whose runs are all among its own, unless barriers vary, and in which full
    /// barriers are quicker to search.
    pub fn with_stricter(&self, stricter: fn() -> Model) -> Self {
        Self(Arc::new(Definition { stricter: Some(stricter), ..Definition::clone(&self.0) }))
    }

    /// See [`Model::with_stricter`].
    pub fn stricter(&self) -> Option<Self> {
        self.0.stricter.map(|stricter| stricter())
    }

    /// What it is, in a line.
    pub fn description(&self) -> &str {
        &self.0.description
    }

    /// The text of its file. A model that is written in Rust has none.
    pub fn source(&self) -> Option<&str> {
        self.0.source.as_deref()
    }

    /// How languages turn code into operations for it.
    pub fn conventions(&self) -> &Conventions {
        self.rules().conventions()
    }

    /// What may be known of its engine.
    pub fn traits(&self) -> &Traits {
        self.rules().traits()
    }

    /// The names of the flags that it can raise. Several checks may raise one.
    pub fn flags(&self) -> &[String] {
        self.rules().flag_names()
    }

    /// The barriers of instruction sets that its text names.
    pub fn barriers_named(&self) -> Vec<&'static str> {
        self.rules().barriers_named()
    }

    /// Whether a test may get other states when its threads are put in another order.
    pub fn tells_threads_apart(&self) -> bool {
        self.rules().tells_threads_apart()
    }

    /// Its rules.
    pub fn rules(&self) -> &dyn ThreadEngine {
        &*self.0.rules
    }

    /// What it makes of the tests of a language.
    pub fn front_end(&self, arch: Arch) -> &'static dyn FrontEnd {
        (self.0.languages)(arch)
    }
}
