//! Plugs in a model with a commutability predicate: a read may overtake one write of its own thread, but
//! not two. It is TSO with a store buffer of one entry, which no model file can say.

use overtake::{Checker, Error, Grain, Model, Operation, Test};

fn commutes(ahead: &[Operation<'_>], operation: &Operation<'_>) -> bool {
    let mut own = ahead.iter().filter(|earlier| earlier.thread() == operation.thread());
    match (own.next(), own.next()) {
        (None, _) => true,
        (Some(earlier), None) => earlier.is_write() && operation.is_read(),
        (Some(_), Some(_)) => false,
    }
}

const TESTS: [&str; 2] = [
    r"X86 SB
      { }
      P0          | P1          ;
      MOV [x],$1  | MOV [y],$1  ;
      MOV EAX,[y] | MOV EAX,[x] ;
      exists (0:EAX=0 /\ 1:EAX=0)",
    r"X86 SB+two-writes
      { }
      P0          | P1          ;
      MOV [x],$1  | MOV [y],$1  ;
      MOV [a],$1  | MOV [b],$1  ;
      MOV EAX,[y] | MOV EAX,[x] ;
      exists (0:EAX=0 /\ 1:EAX=0)",
];

fn main() -> Result<(), Error> {
    let models = [Model::builtin("tso")?, Model::custom("one-entry", Grain::Own, commutes)];
    let checker = Checker::new();
    for text in TESTS {
        let test = Test::parse(text)?;
        for model in &models {
            println!("{} in {}: {:?}", test.name(), model.name(), checker.check(&test, model)?.observation());
        }
    }
    Ok(())
}
