//! Reads stored results, which may be our JSON or a log of herd7, and lists the tests with the most states.
//!
//! `cargo run --example results -- FILE`, or with no file for the log of the classic PowerPC tests.

use overtake::{Error, Results};

const LOG: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../litmus-suite/classic/ppc/power.log");

fn main() -> Result<(), Error> {
    let results = Results::read(std::env::args_os().nth(1).unwrap_or(LOG.into()))?;
    let mut sizes: Vec<(usize, &str)> = results
        .entries()
        .filter_map(|entry| Some((entry.outcome().ok()?.states().len(), entry.name())))
        .collect();
    sizes.sort_unstable();
    for (states, name) in sizes.iter().rev().take(5) {
        println!("{states:4} final states in {name}");
    }
    Ok(())
}
