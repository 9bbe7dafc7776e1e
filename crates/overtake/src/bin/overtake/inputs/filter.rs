//! Picks tests by name.

use super::Inputs;
use crate::exit::Failure;
use crate::session::Session;
use rayon::prelude::*;
use std::convert::Infallible;
use wildmatch::WildMatch;

/// Patterns for the names of tests. The default lets every test pass.
#[derive(Default, clap::Args)]
pub struct NameFilter {
    /// Only tests whose name fits this, with * and ? as wildcards. May be repeated
    #[arg(long, value_name = "PATTERN", value_parser = pattern)]
    name: Vec<WildMatch>,

    /// No test whose name fits this. May be repeated
    #[arg(long, value_name = "PATTERN", value_parser = pattern)]
    exclude: Vec<WildMatch>,
}

fn pattern(text: &str) -> Result<WildMatch, Infallible> {
    Ok(WildMatch::new(text))
}

impl NameFilter {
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
        let stays = |index| {
            session.is_interrupted()
                || inputs.load(index).map_or(true, |loaded| self.admits(&loaded.test.name))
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
