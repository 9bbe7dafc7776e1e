//! What a language is. Each runs a thread until it issues an operation, and knows no model.

mod edits;
mod effects;
mod event_sets;
mod fences;
mod front_end;
mod labels;

use crate::operation::Op;
use crate::term::{Site, Term, Terms};
use overtake_litmus::{Error, Name};
use smallvec::SmallVec;

pub use edits::{Editor, Fence, Gap, Guard, Side};
pub use effects::{Effect, Effects, Flow, Footprint, Use};
pub use event_sets::{BarrierSet, EventSet};
pub use fences::FenceOption;
pub use front_end::{FrontEnd, Languages, Setup};
pub use labels::{Label, Operand, Section, Sets};

/// All that a language keeps of a thread: a counter, and terms in which identifiers get their answers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    /// Where the thread is in its code.
    pub counter: u32,
    /// Its registers, or its expression and that expression's context.
    pub terms: SmallVec<[Term; 10]>,
}

/// What a thread needs before it can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    /// A truth value, to branch on.
    Branch,
    /// Any value. The thread goes the same way whatever it is.
    Value,
    /// A function to call.
    Function,
    /// Whether a `stwcx.` succeeds, which may go both ways.
    Choice,
    /// A truth value that picks what one instruction does. Only a model that has picks meets this, or the next.
    Pick,
    /// Which of two things an instruction does, where the architecture leaves that open.
    Variant,
}

impl Need {
    /// Whether the thread may go both ways, whatever it has read.
    pub fn is_free(self) -> bool {
        matches!(self, Need::Choice | Need::Variant)
    }
}

/// A thread that stands still until [`Language::resume`] gives it the value of `on`.
#[derive(Clone, Copy, Debug)]
pub struct Wait {
    /// What kind of value it needs.
    pub need: Need,
    /// The term whose value it waits for.
    pub on: Term,
    /// Where it waits.
    pub site: Site,
}

/// When a visit to the head of a loop counts towards the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    /// It never does, as when the thread first enters the loop.
    Never,
    /// It always does.
    Always,
    /// If the thread has issued an operation since its last visit.
    IfIssued,
}

/// What one step of a thread did.
pub enum Action {
    /// Nothing that an engine can see.
    Silent,
    /// It issued an operation.
    Issue(Op),
    /// It must wait.
    Wait(Wait),
    /// It came to the head of the loop of this number, by a jump or a call at this site.
    Loop(u32, Pass, Site),
    /// It waits for a fresh reference, which is to hold this value.
    NewReference(Site, Term),
    /// It waits for a fresh thread, which is to run this expression.
    Spawn(Site, Term),
    /// It has finished.
    Done,
    /// No run goes this way: it has assumed what has turned out false, such as that a lock was free.
    Abandon,
    /// It has met this fault.
    Fault(Term),
}

/// The code of a test's threads.
pub trait Language: Send + Sync {
    /// The first state of one of the threads that the test starts with.
    fn start(&self, thread: usize) -> Local;

    /// A thread that runs the expression of an [`Action::Spawn`].
    fn spawned(&self, _: &Terms, body: Term) -> Local {
        Local { counter: 0, terms: [body].into_iter().collect() }
    }

    /// Takes a step. `fresh` is the identifier for the next operation that has one.
    fn step(&self, terms: &Terms, local: &mut Local, fresh: Term) -> Action;

    /// The same, and adds to `trail` all that [`Language::effects`] needs to know of that step.
    fn step_with_trail(
        &self,
        terms: &Terms,
        local: &mut Local,
        fresh: Term,
        _trail: &mut Vec<Footprint>,
    ) -> Action {
        self.step(terms, local, fresh)
    }

    /// What a thread has done to its registers on a path with these operations, if the language has registers.
    fn effects(&self, _thread: usize, _trail: &[Footprint], _ops: &[Op]) -> Option<Effects> {
        None
    }

    /// Gives a thread what its last step waited for, of the kind that it needs.
    fn resume(&self, terms: &Terms, local: &mut Local, value: Term);

    /// Whether a thread has finished.
    fn is_value(&self, terms: &Terms, local: &Local) -> bool;

    /// Clears what neither a later step nor the final state can show.
    fn forget(&self, _: &mut Local) {}

    /// Clears all that cannot change what the thread issues or leaves in the final state, so that two passes of
    /// a loop can be compared. The thread could not go on from what is left.
    fn keep_what_steers(&self, _: &mut Local) {}

    /// Also clears what only says how long a delay is: a loop that issues nothing, and after which the thread goes
    /// on the same way however long it was.
    fn forget_delays(&self, _: &mut Local) {}

    /// What the code calls the term at a place of [`Local::terms`], if it has a loop and a name for it.
    fn name_of(&self, _thread: usize, _place: usize) -> Option<&str> {
        None
    }

    /// Whether a thread may still use a reservation that it has, once [`Language::keep_what_steers`] has run.
    fn is_reserving(&self, _: &Local) -> bool {
        false
    }

    /// Where in [`Local::terms`] a finished thread has a register that is observed.
    fn register(&self, _thread: usize, _name: &str) -> Option<usize> {
        None
    }

    /// What is known of the code before it runs.
    fn traits(&self) -> &CodeTraits;
}

/// How a conditional write depends on the reserved address. herd7 has a rule for each architecture.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum ReservationDependency {
    /// As on its own address.
    #[default]
    Address,
    /// As on its value.
    Data,
    /// Not at all.
    None,
}

/// What is known of the code before it runs.
#[derive(Default)]
pub struct CodeTraits {
    /// Whether it has a loop or a recursive function.
    pub loops: bool,
    /// Whether it can start a thread.
    pub spawns: bool,
    /// Whether it has an `lwsync`.
    pub has_lwsync: bool,
    /// Whether a `cat` model is to see the read and the write of an update as one event.
    pub updates_are_single_events: bool,
    /// Whether a `cat` model is to see no branches, and so no `ctrl`.
    pub hides_branches: bool,
    /// What a `cat` model is to see where a conditional write's reserved address was made from a value read.
    pub reservation: ReservationDependency,
    /// Whether a `cat` model is to see what depends on the status of a conditional write in `addr`, `data` and `ctrl`.
    pub status_is_a_dependency: bool,
    /// The sizes of its accesses, which are powers of two, in one word.
    pub sizes: u8,
    /// The first access that it issues in [parts](crate::operation::Part).
    pub first_in_parts: Option<Site>,
    /// Whether some value has a pick dependency.
    pub has_picks: bool,
    /// What it calls a conditional write, unless that is `stwcx.`.
    pub conditional_write: Option<&'static str>,
    /// The bound on loops, where neither the test nor the user gives one.
    pub unroll: u32,
    /// The locations whose addresses the program never uses as values.
    pub never_held: Vec<usize>,
    /// The locations that serve one thread as registers: named `r` and digits, and only written.
    pub registers: Vec<usize>,
    /// The observed registers that no code mentions.
    pub unused_registers: Vec<UnusedRegister>,
    /// Whether the low byte of a number is sure to come first in memory.
    pub is_little_endian: bool,
    /// The instructions whose effect the architecture leaves open.
    pub warnings: Vec<Error>,
    /// The labels of its operations. If one has a label, all do.
    pub labels: Vec<Label>,
}

impl CodeTraits {
    /// The label of an operation.
    pub fn label(&self, op: &Op) -> Option<&Label> {
        self.labels.get(op.label.index())
    }
}

/// A register that the code of its thread does not mention.
pub struct UnusedRegister {
    /// Its thread.
    pub thread: usize,
    /// Its name.
    pub name: Name,
    /// Those that it does mention.
    pub used: Vec<Name>,
}
