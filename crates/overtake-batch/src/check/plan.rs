//! What a check is asked to do.

use crate::compile::Compilation;
use crate::inputs::NameFilter;
use crate::model::Models;
use crate::programs::Compiler;
use overtake_engines::{Settings, Share, Strategy};
use std::path::PathBuf;

/// How to check a batch of tests.
pub struct CheckPlan {
    /// Which of the tests are wanted.
    pub filter: NameFilter,
    /// The models.
    pub models: Models,
    /// How whole programs are compiled.
    pub compiler: Compiler,
    /// The options of each search.
    pub settings: Settings,
    /// The file that keeps finished results, and gives back those that it has.
    pub journal: Option<PathBuf>,
    /// The part of the run to do, if not all of it.
    pub shard: Option<Share>,
    /// Whether a shard is a share of each test's search, and not a part of the list of tests.
    pub spread: bool,
    /// If each test is to be compiled, and its code checked in its place: how.
    pub compilation: Option<Compilation>,
}

/// The word for a strategy after `--strategy`.
pub fn strategy_name(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::Ordered => "ordered",
        Strategy::Partitioned => "partitioned",
        Strategy::Literal => "literal",
    }
}
