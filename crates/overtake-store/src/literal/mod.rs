//! The literal engine: the paper's rules as they stand, on a temporary store that is a sequence.
//!
//! It is the specification in code, what `count` measures, and what checks a witness. Read `config`,
//! `threads` (Figure 2), `memory` (Figure 3) and `commute` for the rules. `parts` is only there for speed.

mod commute;
mod config;
mod ending;
mod memory;
mod parts;
mod skeletons;
mod stores;
mod system;
mod threads;
mod visibility;

pub(crate) use commute::Why;
pub(crate) use config::{Config, Entry};
pub(crate) use parts::Parts;
pub(crate) use skeletons::count_by_skeletons;
pub(crate) use stores::MaximalStores;

use crate::model::StoreModel;
use overtake_program::capacity::Threads;
use overtake_program::program::Program;
use overtake_program::set::Set;

/// The paper's ways to visit fewer configurations.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shortcuts {
    /// R5 as refined with `live` and `rdt`.
    pub refined: bool,
    /// R5 never applies to a reference that serves as a register.
    pub registers: bool,
    /// No memory rule applies while a thread can move. This loses outcomes if a thread can wait.
    pub threads_first: bool,
}

/// The rules, for one program in one model.
#[derive(Clone)]
pub(crate) struct Literal<'a> {
    pub model: &'a StoreModel,
    pub program: &'a Program<'a>,
    pub parts: &'a Parts<'a>,
    pub shortcuts: Shortcuts,
    /// `Tid`
    pub everyone: Threads,
    /// How many threads `everyone` has.
    most_threads: usize,
}

impl<'a> Literal<'a> {
    pub fn new(model: &'a StoreModel, parts: &'a Parts<'a>, shortcuts: Shortcuts) -> Self {
        let (program, everyone) = (parts.program, parts.program.everyone());
        Self { model, program, parts, shortcuts, everyone, most_threads: everyone.len() }
    }
}
