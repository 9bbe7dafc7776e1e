//! The options that every command with a search has.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use overtake_engines::Settings;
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
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

/// The smallest budget. Less is nearly always a size whose unit was forgotten.
const LEAST_BYTES: f64 = 1024.0 * 1024.0;

/// Reads a size such as `200M`, `1.5G` or `4GiB`. Units are powers of 1024.
fn parse_size(text: &str) -> Result<usize, String> {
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
