//! The options that every command with a search has.

use crate::memory;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use overtake_semantics::Settings;
use std::time::Duration;

/// Workers and limits.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct SearchOptions {
    /// How many threads to use [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,

    /// Stop a search after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,

    /// The memory that all searches may hold together, such as 200M or 4G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = memory::parse_size)]
    pub memory: Option<usize>,

    /// The bound on loops that cannot be decided exactly, in place of a test's Unroll= header
    #[arg(long, value_name = "N")]
    pub unroll: Option<u32>,
}

impl SearchOptions {
    /// The settings of the default engine.
    pub fn settings(&self) -> Settings {
        Settings { unroll: self.unroll, ..Settings::default() }
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

/// A parser that takes the `name` of any of `values`.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    values: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|&value| name(value))).try_map(move |word| {
        values.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&word)).ok_or("unknown value")
    })
}
