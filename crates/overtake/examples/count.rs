//! Measures a test's state space in `relaxed`, with fewer configurations on each rung of the paper's ladder.
//!
//! `cargo run --example count -- FILE`, or with no file for the paper's store buffering.

use overtake::{Checker, Error, Model, Test};
use std::time::Duration;

const STORE_BUFFERING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../litmus-suite/paper/SB.litmus");

fn main() -> Result<(), Error> {
    let test = Test::read(std::env::args_os().nth(1).unwrap_or(STORE_BUFFERING.into()))?;
    let (model, checker) = (Model::builtin("relaxed")?, Checker::new().timeout(Duration::from_secs(10)));
    for rung in ["tree", "dag", "refined", "registers", "threads-first", "ordered"] {
        let count = checker.count(&test, &model, rung)?;
        println!("{rung:14} {:>16} configurations ({:?})", count.configurations(), count.status());
    }
    Ok(())
}
