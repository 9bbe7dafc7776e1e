//! Checks a test in its usual model, and prints its final states.
//!
//! `cargo run --example check -- FILE`, or with no file for message passing on PowerPC.

use overtake::{Checker, Error, Model, Test};
use std::time::Duration;

const MESSAGE_PASSING: &str = r"PPC MP
{ 0:r2=x; 0:r4=y; 1:r2=y; 1:r4=x; }
 P0           | P1           ;
 li r1,1      | lwz r1,0(r2) ;
 stw r1,0(r2) | lwz r3,0(r4) ;
 stw r1,0(r4) |              ;
exists (1:r1=1 /\ 1:r3=0)";

fn main() -> Result<(), Error> {
    let test = std::env::args_os().nth(1).map_or_else(|| Test::parse(MESSAGE_PASSING), Test::read)?;
    let model = Model::default_for(&test);
    let outcome = Checker::new().timeout(Duration::from_secs(60)).check(&test, &model)?;

    for state in outcome.states() {
        println!("{} {state}", if state.satisfies() { '*' } else { ' ' });
    }
    match outcome.observation() {
        Some(observation) => println!("{} in {}: {observation:?}", test.name(), model.name()),
        None => println!("{} in {} is undecided: {:?}", test.name(), model.name(), outcome.status()),
    }
    Ok(())
}
