//! A model with its code, which is compiled once for each choice of labelled sets that tests have members of.
//!
//! Most of the kernel's model is about locks, RCU and SRCU. For a test that has none of one of these, the sets of those
//! events are empty, and all that is made of them folds away. So does all that is about the parts of accesses, for a test of one size.

use crate::compile::{Code, Present, compile};
use crate::error::ModelError;
use crate::text::ModelText;
use ahash::AHashMap;
use overtake_litmus::Error;
use overtake_program::program::Program;
use std::sync::{Arc, PoisonError, RwLock};

/// When it has more versions than this, it forgets them all.
const MOST_VERSIONS: usize = 1024;

pub(crate) struct Compiled {
    pub model: ModelText,
    /// For tests with no labels, as all are but those in C, and no mixed sizes.
    pub without_labels: Arc<Code>,
    versions: RwLock<AHashMap<Present, Arc<Code>>>,
}

impl Compiled {
    pub fn new(model: ModelText) -> Result<Self, ModelError> {
        let without_labels =
            compile(&model, Present::default()).map_err(|mistake| model.error(mistake))?.into();
        Ok(Self { model, without_labels, versions: RwLock::default() })
    }

    pub fn code_for(&self, program: &Program) -> Result<Arc<Code>, Error> {
        let labels = &program.language.traits().labels;
        let sets = labels.iter().fold(0, |all, label| all | label.sets | label.sets_of_write);
        let present = Present { sets, parts: program.has_parts() };
        if present == Present::default() {
            return Ok(self.without_labels.clone());
        } else if let Some(code) = self.versions.read().unwrap_or_else(PoisonError::into_inner).get(&present)
        {
            return Ok(code.clone());
        }
        let code = Arc::new(
            compile(&self.model, present).map_err(|mistake| self.model.error(mistake).for_a_test())?,
        );
        let mut versions = self.versions.write().unwrap_or_else(PoisonError::into_inner);
        if versions.len() == MOST_VERSIONS {
            versions.clear();
        }
        versions.insert(present, code.clone());
        Ok(code)
    }
}
