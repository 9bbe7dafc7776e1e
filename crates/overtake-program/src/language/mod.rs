//! The languages. Each runs a thread until it issues an operation, and knows no model.

mod machine;
mod ml;

use crate::barrier::Barriers;
use crate::conventions::Conventions;
use crate::layout::Layout;
use crate::operation::Op;
use crate::term::{Site, Term, Terms};
use overtake_litmus::{Arch, Code, Error, Position, Test};
use smallvec::SmallVec;

pub use machine::barrier_names;
pub use ml::barriers as ml_barriers;

/// The name of the built-in model for a test that is given none.
pub fn default_model(arch: Arch) -> &'static str {
    match arch {
        Arch::Ppc => "power",
        Arch::X86 | Arch::X86_64 => "tso",
        Arch::Ml => "relaxed",
    }
}

/// All that a language keeps of a thread: a counter, and terms in which identifiers get their answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Local {
    pub counter: u32,
    pub terms: SmallVec<[Term; 10]>,
}

/// What a thread needs before it can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// A truth value, to branch on.
    Branch,
    /// Any value. The thread goes the same way whatever it is.
    Value,
    /// A function to call.
    Function,
    /// Whether a `stwcx.` succeeds, which may go both ways.
    Choice,
}

/// A thread that stands still until [`Language::resume`] gives it the value of `on`.
#[derive(Clone, Copy, Debug)]
pub struct Wait {
    pub need: Need,
    pub on: Term,
    pub site: Site,
}

/// When a visit to the head of a loop counts towards the bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Never,
    Always,
    /// If the thread has issued an operation since its last visit.
    IfIssued,
}

/// What one step of a thread did.
pub enum Action {
    Silent,
    Issue(Op),
    Wait(Wait),
    /// It came to the head of the loop of this number.
    Loop(u32, Pass),
    /// It waits for a fresh reference, which is to hold this value.
    NewReference(Site, Term),
    /// It waits for a fresh thread, which is to run this expression.
    Spawn(Site, Term),
    Done,
    Fault(Term),
}

/// The code of a test's threads.
pub trait Language: Send + Sync {
    fn start(&self, thread: usize) -> Local;

    /// A thread that runs the expression of an [`Action::Spawn`].
    fn spawned(&self, _: &Terms, body: Term) -> Local {
        Local { counter: 0, terms: [body].into_iter().collect() }
    }

    /// Takes a step. `fresh` is the identifier for the next operation that has one.
    fn step(&self, terms: &Terms, local: &mut Local, fresh: Term) -> Action;

    /// Gives a thread what its last step waited for, of the kind that it needs.
    fn resume(&self, terms: &Terms, local: &mut Local, value: Term);

    fn is_value(&self, terms: &Terms, local: &Local) -> bool;

    /// Clears what neither a later step nor the final state can show.
    fn forget(&self, _: &mut Local) {}

    /// Whether a thread may still use a reservation that it has, once [`Language::forget`] has run.
    fn is_reserving(&self, _: &Local) -> bool {
        false
    }

    /// Where in [`Local::terms`] a finished thread has a register that is observed.
    fn register(&self, _thread: usize, _name: &str) -> Option<usize> {
        None
    }

    fn traits(&self) -> &CodeTraits;
}

/// What is known of the code before it runs.
#[derive(Default)]
pub struct CodeTraits {
    pub loops: bool,
    pub spawns: bool,
    pub has_lwsync: bool,
    /// The bound on loops, where neither the test nor the user gives one.
    pub unroll: u32,
    /// The locations whose addresses the program never uses as values.
    pub never_held: Vec<usize>,
    /// The locations that serve one thread as registers: named `r` and digits, and only written.
    pub registers: Vec<usize>,
}

/// What a language is given to prepare its code.
pub struct Setup<'a> {
    pub test: &'a Test,
    pub conventions: &'a Conventions,
    pub barriers: &'a mut Barriers,
    pub terms: &'a Terms,
    pub layout: &'a mut Layout,
    /// The registers that the final state shows.
    pub observed: &'a [(usize, &'a str)],
    /// Whether equal code at two positions is to give two terms.
    pub keeps_sites: bool,
}

impl Setup<'_> {
    fn site(&self, at: Position) -> Site {
        if self.keeps_sites { at.into() } else { Site::default() }
    }

    pub fn prepare(self) -> Result<Box<dyn Language>, Error> {
        Ok(match &self.test.code {
            Code::Machine(threads) => Box::new(machine::Machine::new(self, threads)?),
            Code::Ml(threads) => Box::new(ml::Calculus::new(self, threads)?),
        })
    }
}
