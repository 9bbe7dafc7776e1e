//! A memory model: an engine, and what it is called.

use super::contract::{Engine, Traits};
use crate::conventions::Conventions;
use crate::language;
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

#[derive(Clone)]
struct Definition {
    name: String,
    description: String,
    source: Option<String>,
    file: Option<&'static str>,
    engine: Arc<dyn Engine>,
    reading: Reading,
    twin: Option<fn(Reading) -> Model>,
    stricter: Option<fn() -> Model>,
}

impl Model {
    /// The model that `engine` runs. Its name is that in the engine's conventions.
    pub fn new(engine: impl Engine + 'static, description: &str, source: Option<&str>) -> Self {
        Self(Arc::new(Definition {
            name: engine.conventions().model.to_string(),
            description: description.into(),
            source: source.map(str::to_owned),
            file: None,
            engine: Arc::new(engine),
            reading: Reading::Manual,
            twin: None,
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
    pub fn with_twin(&self, twin: fn(Reading) -> Model) -> Self {
        Self(Arc::new(Definition { twin: Some(twin), ..Definition::clone(&self.0) }))
    }

    /// See [`Model::with_twin`].
    pub(super) fn twin(&self) -> Option<Self> {
        self.0.twin.map(|twin| twin(self.reading()))
    }

    /// Its twin, or else itself.
    pub fn as_checks(&self) -> Self {
        self.twin().unwrap_or_else(|| self.clone())
    }

    /// The same model, with a way to make one whose runs of machine code are all among its own, and in which full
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
        self.engine().conventions()
    }

    /// What may be known of its engine.
    pub fn traits(&self) -> &Traits {
        self.engine().traits()
    }

    /// The barriers of instruction sets that its text names.
    pub fn barriers_named(&self) -> Vec<&'static str> {
        self.engine().barriers_named()
    }

    /// Whether a test may get other states when its threads are put in another order.
    pub fn tells_threads_apart(&self) -> bool {
        self.engine().tells_threads_apart()
    }

    pub(super) fn engine(&self) -> &dyn Engine {
        &*self.0.engine
    }

    /// The barriers that an `ML` program can name in it.
    pub fn barriers(&self) -> impl Iterator<Item = &str> {
        language::ml_barriers(self.conventions()).map(|barrier| &*barrier.name)
    }
}
