//! Picks tests by name.

use super::Inputs;
use crate::session::Session;
use overtake_results::Failure;
use rayon::prelude::*;
use wildmatch::WildMatch;

/// Patterns for the names of tests. The default lets every test pass.
#[derive(Clone, Debug, Default)]
pub struct NameFilter {
    name: Vec<WildMatch>,
    exclude: Vec<WildMatch>,
}

impl NameFilter {
    /// Asks for the tests whose name fits `pattern`, in which `*` and `?` are wildcards.
    pub fn include(&mut self, pattern: &str) {
        self.name.push(WildMatch::new(pattern));
    }

    /// Leaves out the tests whose name fits `pattern`.
    pub fn exclude(&mut self, pattern: &str) {
        self.exclude.push(WildMatch::new(pattern));
    }

    /// Whether a test of that name is wanted.
    pub fn admits(&self, name: &str) -> bool {
        let fits = |pattern: &WildMatch| pattern.matches(name);
        (self.name.is_empty() || self.name.iter().any(fits)) && !self.exclude.iter().any(fits)
    }

    /// Drops the tests that are not wanted. A file that cannot be read has no name to trust, and stays.
    ///
    /// It is a pass of its own, so that shards and the progress display know what the run holds.
    pub fn apply(&self, inputs: &mut Inputs, session: &Session) -> Result<(), Failure> {
        if self.name.is_empty() && self.exclude.is_empty() {
            return Ok(());
        }
        let stays = |index| match inputs.program(index) {
            Some(path) => self.admits(&crate::programs::name_of(&path)),
            None => {
                session.is_interrupted()
                    || inputs.load(index).map_or(true, |loaded| self.admits(&loaded.test.name))
            }
        };
        let staying: Vec<bool> =
            session.pool.install(|| (0..inputs.len()).into_par_iter().map(stays).collect());
        let mut staying = staying.into_iter();
        inputs.entries.retain(|_| staying.next() == Some(true));
        if inputs.entries.is_empty() {
            return Err(Failure::new("no test has a name that fits --name and --exclude"));
        }
        Ok(())
    }
}
