//! Finds the cheapest barriers that rule out a test's condition, and checks the test with them in it.
//!
//! `cargo run --example fence -- FILE`, or with no file for write-to-read causality in `ML`.

use overtake::{Checker, Error, Goal, Model, Test};

const CAUSALITY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../litmus-suite/paper/WRC.litmus");

fn main() -> Result<(), Error> {
    let test = Test::read(std::env::args_os().nth(1).unwrap_or(CAUSALITY.into()))?;
    let (model, checker) = (Model::default_for(&test), Checker::new());
    let advice = checker.fence(&test, &model, Goal::Condition)?;

    let (Some(fences), Some(fenced)) = (advice.fences(), advice.fenced_test()) else {
        print!("{advice}");
        return Ok(());
    };
    for fence in fences {
        println!("{} in thread {}, at line {}", fence.barrier(), fence.thread(), fence.line());
    }
    println!("With them: {:?}", checker.check(&Test::parse(fenced)?, &model)?.observation());
    Ok(())
}
