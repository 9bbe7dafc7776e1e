//! The languages. Each runs a thread until it issues an operation, and knows no model.
//!
//! [`instruction_set`] is the one place that tells them apart.

mod effects;
mod event_sets;
mod fences;
mod machine;
mod ml;

use crate::barrier::Barriers;
use crate::conventions::Conventions;
use crate::layout::Layout;
use crate::operation::{Annotations, Op};
use crate::term::{Site, Term, Terms};
use machine::InstructionSet;
use overtake_litmus::machine::{Instruction, Statement};
use overtake_litmus::{Arch, Code, Error, Name, Position, Test};
use smallvec::SmallVec;
use std::sync::LazyLock;

pub use effects::{Effect, Effects, Flow, Footprint, Use};
pub use event_sets::{BarrierSet, EventSet};
pub use fences::FenceOption;
pub use machine::Role;
pub use ml::barriers as ml_barriers;

/// What the instructions of a language mean. `ML` has none.
fn instruction_set(arch: Arch) -> Option<&'static dyn InstructionSet> {
    match arch {
        Arch::Ppc => Some(&machine::ppc::PowerPc),
        Arch::X86 => Some(&machine::x86::X86_32),
        Arch::X86_64 => Some(&machine::x86::X86_64),
        Arch::AArch64 => Some(&machine::aarch64::AArch64),
        Arch::RiscV => Some(&machine::riscv::RiscV),
        Arch::Arm => Some(&machine::arm::Arm),
        Arch::Ml => None,
    }
}

/// The name of the built-in model for a test that is given none.
pub fn default_model(arch: Arch) -> &'static str {
    instruction_set(arch).map_or(ml::DEFAULT_MODEL, |set| set.default_model())
}

/// The names of the barriers of one instruction set.
pub fn barrier_names_of(arch: Arch) -> impl Iterator<Item = &'static str> {
    instruction_set(arch).into_iter().flat_map(|set| set.barriers()).map(|barrier| barrier.name.as_str())
}

/// The set that a `cat` model is given for each barrier of each instruction set. One may come twice.
pub fn barrier_sets() -> &'static [BarrierSet] {
    static SETS: LazyLock<Vec<BarrierSet>> = LazyLock::new(|| {
        let of_set = |set: &'static dyn InstructionSet| {
            let names = set.barriers().into_iter().map(|barrier| barrier.name.as_str());
            names.map(move |barrier| BarrierSet { name: set.set_of_barrier(barrier), barrier })
        };
        Arch::ALL.into_iter().filter_map(instruction_set).flat_map(of_set).collect()
    });
    &SETS
}

/// The sets of annotated accesses that a `cat` model is given, for all instruction sets.
pub fn event_sets() -> impl Iterator<Item = &'static EventSet> {
    Arch::ALL.into_iter().filter_map(instruction_set).flat_map(|set| set.event_sets())
}

/// The barriers of a language that advice may add. Of two that cost the same, the first is advised.
pub fn fence_options(arch: Arch, conventions: &Conventions) -> Vec<FenceOption> {
    instruction_set(arch).map_or_else(|| ml::fence_options(conventions), |set| set.fences(conventions))
}

/// What each statement of each thread does. Only machine code has statements.
pub fn roles(test: &Test) -> Result<Vec<Vec<Role>>, Error> {
    match (&test.code, instruction_set(test.arch)) {
        (Code::Machine(threads), Some(set)) => machine::roles(test, set, threads),
        _ => Ok(Vec::new()),
    }
}

/// If the statement at `index` is there only to make a dependency: code that does the same without one.
pub fn without_dependency(arch: Arch, code: &[Statement], index: usize) -> Option<Vec<Statement>> {
    instruction_set(arch)?.without_dependency(code, index)
}

/// The access that does what `access` does, and acquires and releases just as `order` says, if there is one.
pub fn with_order(arch: Arch, access: &Instruction, order: Annotations) -> Option<Instruction> {
    instruction_set(arch)?.with_order(access, order)
}

/// All that a language keeps of a thread: a counter, and terms in which identifiers get their answers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    /// Where the thread is in its code.
    pub counter: u32,
    /// Its registers, or its expression and that expression's context.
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

/// What a language is given to prepare its code.
pub struct Setup<'a> {
    /// The test.
    pub test: &'a Test,
    /// What the model asks of languages.
    pub conventions: &'a Conventions,
    /// The program's barriers, to which the language adds those that it meets.
    pub barriers: &'a mut Barriers,
    /// The program's terms.
    pub terms: &'a Terms,
    /// The program's locations, to which the language adds those that it meets.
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

    /// Makes the test's code ready to run.
    pub fn prepare(self) -> Result<Box<dyn Language>, Error> {
        let arch = self.test.arch;
        if let Some(only) = self.conventions.only_for.filter(|&only| only != arch) {
            let message = format!("the model `{}` runs only `{only}` tests", self.conventions.model);
            let help = format!("`{arch}` tests run in `{}` or in `sc`", default_model(arch));
            return Err(Error::new(Position::default(), message).with_help(help));
        }
        Ok(match (&self.test.code, instruction_set(arch)) {
            (Code::Machine(threads), Some(set)) => Box::new(machine::Machine::new(self, set, threads)?),
            (Code::Ml(threads), _) => Box::new(ml::Calculus::new(self, threads)?),
            (Code::Machine(_), None) => {
                return Err(Error::new(Position::default(), format!("`{arch}` has no instructions")));
            }
        })
    }
}
