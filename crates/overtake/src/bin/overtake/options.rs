//! The options that several commands have.

use crate::signals;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use overtake::{Checker, Model, Test};
use overtake_batch::inputs::NameFilter;
use overtake_batch::model::{self, CatOptions, Request, conf::Conf};
use overtake_batch::{Allowance, Session, less_what_is_held};
use overtake_engines::Settings;
use overtake_results::Failure;
use overtake_results::expect::Criteria;
use overtake_results::format::{FORMATS, Format};
use std::path::PathBuf;
use std::time::Duration;

/// The tests to run.
#[derive(clap::Args)]
pub struct InputOptions {
    /// A test, a C program, a folder, a .tgz or .tar, a list whose name starts with @, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    pub filter: FilterOptions,
}

/// Patterns for the names of tests.
#[derive(clap::Args)]
pub struct FilterOptions {
    /// Only tests whose name fits this, with * and ? as wildcards. May be repeated
    #[arg(long, value_name = "PATTERN")]
    name: Vec<String>,

    /// No test whose name fits this. May be repeated
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
}

impl From<FilterOptions> for NameFilter {
    fn from(options: FilterOptions) -> Self {
        let mut filter = NameFilter::default();
        options.name.iter().for_each(|pattern| filter.include(pattern));
        options.exclude.iter().for_each(|pattern| filter.exclude(pattern));
        filter
    }
}

/// The option `-m`, for a command that takes one model.
#[derive(clap::Args)]
pub struct ModelOption {
    /// A built-in model, or a .toml, .cat or .cfg file [default: that of the test's architecture, rc11 for C, or relaxed for ML]
    #[arg(short, long, value_name = "MODEL")]
    pub model: Option<String>,

    #[command(flatten)]
    pub cat: CatFlags,
}

impl ModelOption {
    /// The model that was asked for, or the usual one for `test`.
    pub fn load(&self, test: &Test, search: &mut SearchOptions) -> Result<Model, Box<dyn std::error::Error>> {
        let (mut words, options) = self.cat.resolve(self.model.as_slice(), search)?;
        let word = words.pop().unwrap_or_else(|| Model::default_for(test).name().into());
        Ok(Model::load_with_options(&word, &options)?)
    }
}

/// How to read a `.cat` model.
#[derive(clap::Args)]
pub struct CatFlags {
    /// A folder in which to look for .cat files, before that of HERDLIB, and for the headers of a C program. May be repeated
    #[arg(short = 'I', long, value_name = "DIR")]
    pub include: Vec<PathBuf>,

    /// The names for which `if "NAME"` holds in a .cat model. With herd7, a built-in model follows herd7 where that
    /// differs from the architecture's manual
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    variant: Vec<String>,
    /// A .cfg file of herd7, such as the kernel's linux-kernel.cfg. It names a model and its other files
    #[arg(long, value_name = "FILE")]
    conf: Option<PathBuf>,
    /// A .bell file, which declares tags and is read before the model
    #[arg(long, value_name = "FILE")]
    bell: Option<PathBuf>,
    /// A .def file, with the macros of tests in C
    #[arg(long, value_name = "FILE")]
    macros: Option<PathBuf>,
}

impl CatFlags {
    /// The models, given the `words` after `-m`, and how to read them. A flag overrides what the `.cfg` file says.
    pub fn resolve(
        &self,
        words: &[String],
        search: &mut SearchOptions,
    ) -> Result<(Vec<String>, CatOptions), Failure> {
        let options = CatOptions {
            folders: self.include.clone(),
            variants: self.variant.clone(),
            bell: self.bell.clone(),
            macros: self.macros.clone(),
        };
        let conf = match &self.conf {
            Some(path) => model::read_conf(path, &options)?,
            None => Conf { options, ..Conf::default() },
        };
        let request = Request::resolve(words, Conf { unroll: search.unroll.or(conf.unroll), ..conf })?;
        search.unroll = request.unroll;
        Ok((request.words, request.options))
    }
}

/// What a run is held to.
#[derive(clap::Args)]
#[command(next_help_heading = "Comparing")]
pub struct ExpectOptions {
    /// Show what differs from these results: our JSON, a log of herd7, or a kinds file
    #[arg(long, value_name = "FILE")]
    expect: Option<PathBuf>,

    /// Rewrite the file of --expect with what has changed, or start it
    #[arg(long, requires = "expect", conflicts_with = "observed")]
    accept: bool,

    /// Show the states in this log of litmus7 that the model forbids
    #[arg(long, value_name = "FILE")]
    observed: Option<PathBuf>,

    /// Exit with 1 if a test has a warning, or some run of it hangs
    #[arg(long)]
    strict: bool,
}

impl From<ExpectOptions> for Criteria {
    fn from(ExpectOptions { expect, accept, observed, strict }: ExpectOptions) -> Self {
        Self { expect, accept, observed, strict }
    }
}

/// Workers and limits.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Limits")]
pub struct SearchOptions {
    /// How many threads to use [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub jobs: Option<u16>,

    /// Stop a search after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,

    /// The memory that the run may take, such as 200M or 4G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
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

    /// Starts the workers of a batch. From now on, Ctrl-C and SIGTERM stop the searches and not the
    /// process, so read standard input first.
    pub fn session(&self) -> Result<Session, Failure> {
        let threads = self.jobs.map_or(0, usize::from);
        let (memory, timeout) = (self.memory.map(less_what_is_held), self.timeout);
        Session::start(&Allowance { threads, memory, timeout, interrupt: signals::catch()? })
    }

    /// As [`SearchOptions::session`], for a question about one test.
    pub fn checker(&self) -> Result<Checker, Failure> {
        Ok(self.checker_without_signals().interrupt(signals::catch()?))
    }

    /// The same for a command that waits for its user, and so must let Ctrl-C end the process.
    pub fn checker_without_signals(&self) -> Checker {
        let mut checker = Checker::new().threads(self.jobs.map_or(0, usize::from));
        if let Some(bytes) = self.memory {
            checker = checker.memory(less_what_is_held(bytes));
        }
        if let Some(timeout) = self.timeout {
            checker = checker.timeout(timeout);
        }
        if let Some(bound) = self.unroll {
            checker = checker.unroll(bound);
        }
        checker
    }
}

/// Reads a time such as `0.5`.
pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

/// The smallest budget. Less is nearly always a size whose unit was forgotten.
const LEAST_BYTES: f64 = 1024.0 * 1024.0;

/// Reads a size such as `200M`, `1.5G` or `4GiB`. Units are powers of 1024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(1),
        "M" | "MB" | "MIB" => Some(2),
        "G" | "GB" | "GIB" => Some(3),
        "T" | "TB" | "TIB" => Some(4),
        _ => None,
    };
    match number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power)) {
        Some(bytes) if bytes >= LEAST_BYTES => Ok(bytes as usize),
        Some(_) => Err("the least is 1M".into()),
        None => Err("expected a size such as 200M or 4G".into()),
    }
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

/// A parser for the formats of `check` and `merge`.
pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    let values = FORMATS.map(|format| PossibleValue::new(format.name).help(format.description));
    PossibleValuesParser::new(values).try_map(|name| Format::named(&name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(parse_size("200M"), Ok(200 << 20));
        assert_eq!(parse_size("1.5 gib"), Ok(3 << 29));
        for wrong in ["", "200", "-4G", "4X", "G", "nan", "1,5G"] {
            assert!(parse_size(wrong).is_err(), "{wrong}");
        }
    }
}
