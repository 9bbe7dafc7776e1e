//! Checks a folder of tests in two models on all cores, and prints each verdict.
//!
//! `cargo run --example batch -- PATH`, or with no path for the classic PowerPC tests.

use overtake::{Batch, Checker, Error, Model};

const CLASSICS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../litmus-suite/classic/ppc");

fn main() -> Result<(), Error> {
    let path = std::env::args_os().nth(1).unwrap_or(CLASSICS.into());
    let batch = Batch::new([path]).model(Model::builtin("power")?).model(Model::builtin("relaxed")?);

    for entry in Checker::new().check_all(&batch)?.entries() {
        let (name, model) = (entry.name(), entry.model().unwrap_or_default());
        match entry.outcome() {
            Ok(outcome) => println!("{name} in {model}: {:?}", outcome.observation()),
            Err(message) => eprintln!("{message}"),
        }
    }
    Ok(())
}
