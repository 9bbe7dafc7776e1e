//! Finds a run that reaches a test's condition, and then checks the stored run with no search.
//!
//! `cargo run --example witness -- FILE`, or with no file for message passing on PowerPC.

use overtake::{Checker, Error, Goal, Model, Test, Witness};

const MESSAGE_PASSING: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../litmus-suite/classic/ppc/MP.litmus");

fn main() -> Result<(), Error> {
    let test = Test::read(std::env::args_os().nth(1).unwrap_or(MESSAGE_PASSING.into()))?;
    let checker = Checker::new();
    let explanation = checker.explain(&test, &Model::default_for(&test), Goal::Condition)?;
    println!("{explanation}");

    if explanation.can_happen() == Some(true) {
        let stored = explanation.to_json();
        print!("{}", checker.replay(&test, &Witness::parse(&stored)?)?);
    }
    Ok(())
}
