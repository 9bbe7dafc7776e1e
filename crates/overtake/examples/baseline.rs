//! A nightly job: checks a folder of tests, and fails if a result is not that of the baseline.
//!
//! `cargo run --example baseline -- PATH BASELINE`, or with neither for the classic PowerPC tests.

use overtake::{Batch, Checker, Error, Results};
use std::path::PathBuf;
use std::process::ExitCode;

const CLASSICS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../litmus-suite/classic/ppc");

fn main() -> Result<ExitCode, Error> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let tests = paths.next().unwrap_or(CLASSICS.into());
    let baseline = Results::read(paths.next().unwrap_or(tests.join("power.log")))?;

    let comparison = Checker::new().check_all(&Batch::new([tests]))?.compare(&baseline);
    print!("{comparison}");
    Ok(if comparison.is_same() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
