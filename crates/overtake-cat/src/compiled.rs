//! A model with its code, which is compiled once for each choice of labelled sets that tests have members of.
//!
//! Most of the kernel's model is about locks, RCU and SRCU. For a test that has none of one of these, the sets of those
//! events are empty, and all that is made of them folds away.

use crate::compile::{Code, compile};
use crate::error::ModelError;
use crate::text::ModelText;
use ahash::AHashMap;
use overtake_litmus::Error;
use overtake_program::language::Sets;
use overtake_program::program::Program;
use std::sync::{Arc, PoisonError, RwLock};

/// When it has more versions than this, it forgets them all.
const MOST_VERSIONS: usize = 1024;

pub(crate) struct Compiled {
    pub model: ModelText,
    /// For tests with no labels, as all are but those in C.
    pub without_labels: Arc<Code>,
    versions: RwLock<AHashMap<Sets, Arc<Code>>>,
}

impl Compiled {
    pub fn new(model: ModelText) -> Result<Self, ModelError> {
        let without_labels = compile(&model, 0).map_err(|mistake| model.error(mistake))?.into();
        Ok(Self { model, without_labels, versions: RwLock::default() })
    }

    pub fn code_for(&self, program: &Program) -> Result<Arc<Code>, Error> {
        let labels = &program.language.traits().labels;
        let present = labels.iter().fold(0, |all, label| all | label.sets | label.sets_of_write);
        if present == 0 {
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
