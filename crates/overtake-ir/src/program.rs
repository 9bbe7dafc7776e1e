//! A whole program, lowered.

use crate::op::{Op, Pc, Register};
use overtake_base::Error;
pub use overtake_base::SourcePlace as Place;

/// A program, which no search changes.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The operations of all its functions.
    pub code: Vec<Op>,
    /// What is known of each operation.
    pub facts: Vec<Facts>,
    /// Its functions.
    pub functions: Vec<Function>,
    /// The function that the first thread runs: any constructors, and then `main`.
    pub start: usize,
    /// If threads have work to do at their ends, the function in which each starts. It takes the thread's argument, and
    /// then the thread's own function.
    pub around_threads: Option<usize>,
    /// Its global variables.
    pub globals: Vec<Global>,
    /// The places in its source that have a memory order. An operation has only an index here, so a search can be given
    /// other orders with no new compilation.
    pub orders: Vec<OrderSite>,
    /// The files that its places are in, by their numbers. The first stands for LLVM's text itself.
    pub files: Vec<SourceFile>,
}

impl Program {
    /// Reads and lowers LLVM's text. An error has a line of that text.
    pub fn read(text: &str) -> Result<Self, Error> {
        crate::lower::program(&crate::text::Module::read(text)?)
    }
}

/// What is known of one operation.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// Where it is in the source.
    pub place: Place,
    /// What it accesses, as C would spell it: `node->next`.
    pub name: Option<Box<str>>,
    /// The registers whose values before it may yet matter, in order.
    pub live: Box<[Register]>,
    /// Whether it is of a call from which C++ would run destructors, if the stack were unwound.
    pub has_cleanups: bool,
    /// Whether some jump or branch leads here.
    pub is_target: bool,
    /// Whether it jumps back in an *open* loop: one that does not count its passes, and so may come to one state twice.
    pub closes_open_loop: bool,
    /// Whether it is in an open loop.
    pub is_in_open_loop: bool,
    /// Whether it is in an open loop that has a call or an atomic write.
    pub is_in_writing_loop: bool,
    /// For a load that only guesses the value for a compare-and-swap, which is tried until it succeeds: where that is.
    pub guesses_for: Option<Pc>,
}

/// A file of the source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SourceFile {
    /// Its name, as the compiler had it.
    pub name: String,
    /// The folder from which that name starts.
    pub directory: String,
    /// Whether it comes with the system or the compiler, so that the line that calls it says more.
    pub is_of_system: bool,
}

/// A function. Its arguments come in its first registers, and the others start undefined.
#[derive(Clone, Debug, Default)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Its first operation.
    pub entry: Pc,
    /// How many arguments it takes.
    pub parameters: u32,
    /// How many registers it has.
    pub registers: u32,
}

/// A global variable.
#[derive(Clone, Debug)]
pub struct Global {
    /// Its name.
    pub name: String,
    /// Its size in bytes.
    pub size: u64,
    /// Its first bytes at the start. The rest are 0.
    pub bytes: Vec<u8>,
    /// What may be done with it.
    pub kind: GlobalKind,
}

impl Global {
    /// The eight bytes that start at `offset`, as they are at the start.
    pub fn word(&self, offset: u64) -> u64 {
        let bytes = self.bytes.get(offset as usize..).unwrap_or_default();
        bytes.iter().take(8).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
}

/// What may be done with a global variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlobalKind {
    /// It is read and written.
    Variable,
    /// It is only read.
    Constant,
    /// Each thread has a copy.
    ThreadLocal,
    /// Its value is in another file, or has no meaning here. A run that uses it is refused.
    Unknown,
}

/// A memory order of C11. `consume` is compiled as `acquire`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is the order of its name")]
pub enum Order {
    Relaxed,
    Acquire,
    Release,
    AcqRel,
    SeqCst,
}

impl Order {
    /// Whether a read or a fence in this order acquires.
    pub fn acquires(self) -> bool {
        matches!(self, Order::Acquire | Order::AcqRel | Order::SeqCst)
    }

    /// Whether a write or a fence in this order releases.
    pub fn releases(self) -> bool {
        matches!(self, Order::Release | Order::AcqRel | Order::SeqCst)
    }

    /// Its name in C, less `memory_order_`.
    pub fn name(self) -> &'static str {
        match self {
            Order::Relaxed => "relaxed",
            Order::Acquire => "acquire",
            Order::Release => "release",
            Order::AcqRel => "acq_rel",
            Order::SeqCst => "seq_cst",
        }
    }
}

/// An index of [`Program::orders`].
pub type OrderId = u32;

/// One memory order in the source, however often its function is called or inlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OrderSite {
    /// Where it is.
    pub place: Place,
    /// What it is the order of.
    pub role: Role,
    /// The order that is written there.
    pub order: Order,
}

/// What a memory order is the order of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A load.
    Load,
    /// A store.
    Store,
    /// An update, or a compare-and-swap that succeeds.
    Update,
    /// A compare-and-swap that fails.
    Failure,
    /// A fence.
    Fence,
    /// An access inside a function of the library, whose order is not the user's to choose.
    Library,
}
