//! `forget`: the key of a configuration leaves out what no later step can read.
//!
//! - `plain` names writes by their slots. It is quick, and is for programs with no branch.
//! - `summary` forgets the past, so that runs which took a lock in different orders meet. It keeps only the
//!   `live` writes, under `names` that do not tell who made them. `parts` has the types that it is made of.

mod live;
mod names;
mod parts;
mod plain;
mod summary;

use crate::config::{Config, Power};
use overtake_program::set::Set;
use overtake_search::Key;

impl<S: Set> Power<'_, S> {
    #[inline]
    pub fn pack_what_matters(&self, config: &Config<S>, key: &mut Key) {
        key.number(config.is_settled.into());
        match &self.shortcuts.symmetry {
            Some(symmetry) if config.is_settled => self.pack_summary(config, symmetry, key),
            _ => self.pack_by_slot(config, key),
        }
    }
}
