//! The parts of configurations: memories, operations and threads, each stored once.
//!
//! Millions of configurations are made of a few thousand parts. So a configuration only points to its
//! parts, and a part remembers what each change makes of it. After the first time, a step looks that up:
//! it runs no thread, rewrites no term and allocates nothing.

mod issued;
mod memory;
mod running;
mod table;

pub(crate) use issued::{Issued, Target};
pub(crate) use memory::{Memory, MemoryChange};
pub(crate) use running::{Running, ThreadStep, ThreadSystem};
pub(crate) use table::Memo;

use overtake_program::program::Program;
use overtake_program::term::Term;
use overtake_program::unfold::Attempt;
use table::{Meter, Table, question};

/// The parts that the configurations of one test are made of. Every worker may add to them.
pub(crate) struct Parts<'a> {
    pub attempt: &'a Attempt<'a>,
    pub program: &'a Program<'a>,
    pub meter: Meter,
    memories: Table<Memory>,
    issued: Table<Issued>,
    running: Table<Running>,
    systems: Table<ThreadSystem>,
}

impl<'a> Parts<'a> {
    pub fn new(attempt: &'a Attempt<'a>) -> Self {
        let (meter, memories, issued, running, systems) = Default::default();
        Self { attempt, program: attempt.program, meter, memories, issued, running, systems }
    }
}

/// `{ι ↦ v}`
#[derive(Clone, Copy)]
pub(crate) struct Substitution {
    pub identifier: Term,
    pub value: Term,
}

impl Substitution {
    #[inline]
    fn as_question(self) -> u64 {
        question(self.identifier.0, self.value.0)
    }

    fn apply(self, program: &Program, term: Term) -> Term {
        program.terms.substitute(term, |found| if found == self.identifier { self.value } else { found })
    }
}
