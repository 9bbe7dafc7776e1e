//! A reduction that a search finds not to suit the program. The search is then made again without it.

use crate::settings::{Reduction, Settings};
use std::sync::OnceLock;

/// What one search has found against its reductions.
#[derive(Default)]
pub struct Doubts(OnceLock<Reduction>);

impl Doubts {
    /// Makes this search void.
    pub fn raise(&self, reduction: Reduction) {
        self.0.get_or_init(|| reduction);
    }

    /// Whether this search is void, so that it need not go on.
    #[inline]
    pub fn has_any(&self) -> bool {
        self.0.get().is_some()
    }
}

/// Searches, and searches again without any reduction that is doubted.
pub fn until_no_doubt<T>(settings: &Settings, search: impl Fn(&Doubts, &Settings) -> T) -> T {
    let doubts = Doubts::default();
    let result = search(&doubts, settings);
    let Some(reduction) = doubts.0.into_inner() else { return result };
    let mut settings = settings.clone();
    settings.without.push(reduction);
    until_no_doubt(&settings, search)
}
