//! The C of litmus tests: C11's atomics, and the primitives that the Linux kernel's macros stand for.
//!
//! It is lowered to the same small steps as machine code is, with a register for each variable.
//!
//! 1. [`macros`] replaces each call of a macro by what that stands for.
//! 2. [`statements`] and [`expressions`] lower the rest, by way of a [`thread`].
//! 3. [`c11`] and [`kernel`] lower the calls that are left, to operations with [`labels`]. Both have [`updates`].

mod advice;
mod c11;
mod edits;
mod expressions;
mod guards;
mod kernel;
mod labels;
mod macros;
mod statements;
mod thread;
mod updates;

use crate::machine::Machine;
use overtake_litmus::c::Function;
use overtake_litmus::{Code, Error, Literal, Position, Test};
use overtake_program::conventions::Conventions;
use overtake_program::language::{CodeTraits, FenceOption, FrontEnd, Language, Setup};
use thread::Thread;

/// The number of passes of a loop that herd7 allows.
const UNROLL: u32 = 2;

/// The front end for tests in C.
pub struct C;

fn threads(test: &Test) -> &[Function] {
    if let Code::C(threads) = &test.code { threads } else { &[] }
}

impl FrontEnd for C {
    fn default_model(&self) -> &'static str {
        "rc11"
    }

    fn prepare(&self, mut setup: Setup<'_>) -> Result<Box<dyn Language>, Error> {
        let (conventions, test) = (setup.conventions, setup.test);
        if !conventions.has_annotations {
            let message = format!("`{}` knows nothing of C's memory orders", conventions.model);
            return Err(Error::new(Position::default(), message)
                .with_help("`C` tests run in `rc11`, `sc` or a `.cat` model"));
        }
        let is_wide = |value: &Literal| matches!(*value, Literal::Int(number) if i32::try_from(number).is_err() && u32::try_from(number).is_err());
        if let Some(init) = test.init.iter().find(|init| init.values.iter().any(is_wide)) {
            return Err(Error::new(init.at, "this value does not fit the 32 bits that a test computes with"));
        }
        let conditional_write = Some("compare-and-swap");
        let traits =
            CodeTraits { unroll: UNROLL, hides_branches: true, conditional_write, ..CodeTraits::default() };
        let mut machine = Machine::empty(traits);
        for (number, function) in threads(test).iter().enumerate() {
            let body = macros::expand(&function.body, conventions.macros.as_deref())?;
            Thread::new(&mut setup, &mut machine, number).lower(&function.parameters, &body)?;
        }
        Ok(Box::new(machine))
    }

    fn labelled_sets(&self) -> &'static [&'static str] {
        &labels::SETS
    }

    fn fence_options(&self, conventions: &Conventions) -> Vec<FenceOption> {
        advice::options(conventions)
    }
}
