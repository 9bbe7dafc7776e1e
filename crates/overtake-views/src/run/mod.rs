//! Runs one thread. It pauses before each *choice point*: an atomic access, a choice, or the start of a thread.

mod atomic;
mod event;
mod hazards;
mod local;
mod objects;
mod primitive;
mod print;
mod threads;

use crate::config::Config;
use crate::fault::{Attempt, Fault, FaultKind, Mention, Remark, Trouble};
use crate::machine::Machine;
use crate::memory::{Memory, Origin};
use crate::thread::{Status, Thread};
pub use atomic::{Choice, Choices, Effect, Touch};
pub use event::{Action, Atomic, Event};
use overtake_ir::{Op, Operand, Pc, Primitive, Register, Value};

/// A thread in the middle of a step, with the memory as it has made it.
#[derive(Clone)]
pub struct Runner<'r> {
    pub machine: &'r Machine<'r>,
    /// Where the step began.
    pub config: &'r Config,
    pub id: usize,
    pub thread: Thread,
    pub memory: Memory,
    /// The thread that it has started.
    pub child: Option<Box<Thread>>,
    /// A hash of the thread, as it was when it last paused. Two that differ here need no closer look.
    pub digest: u64,
    /// Whether it has gone round an open loop.
    pub has_gone_round: bool,
    /// Where it has ended the process with a status other than 0.
    pub failing_exit: Option<Pc>,
    /// Whether its next compare-and-swap is one update with the load before it.
    must_succeed: bool,
    /// How many objects it has freed since it last looked for those that nothing points to.
    freed: u32,
}

#[inline]
pub fn value_of(operand: Operand, registers: &[Value]) -> Value {
    match operand {
        Operand::Register(register) => registers[register as usize],
        Operand::Constant(bits) => Value::of(bits),
        Operand::Undefined(bits) => Value::undefined(bits.into()),
    }
}

#[inline]
fn is_choice_point(op: &Op) -> bool {
    matches!(op, Op::AtomicLoad { .. } | Op::AtomicStore { .. } | Op::Update { .. } | Op::CompareSwap { .. })
        || matches!(op, Op::Primitive { .. } | Op::Choose { .. } | Op::Spawn { .. })
}

impl Machine<'_> {
    /// Whether the next step of a thread is likely to read nothing, so that it is worth trying alone.
    pub fn needs_no_other(&self, thread: &Thread) -> bool {
        match self.program.code[thread.frame().pc as usize] {
            Op::Primitive { primitive, .. } => primitive == Primitive::Unlock,
            Op::AtomicLoad { .. } | Op::Update { .. } | Op::CompareSwap { .. } => false,
            _ => true,
        }
    }
}

impl<'r> Runner<'r> {
    pub fn new(machine: &'r Machine<'r>, config: &'r Config, id: usize) -> Self {
        let (thread, memory) = (config.threads[id].thread.clone(), config.memory.clone());
        Self {
            machine,
            config,
            id,
            digest: thread.digest(),
            thread,
            memory,
            child: None,
            has_gone_round: false,
            failing_exit: None,
            must_succeed: false,
            freed: 0,
        }
    }

    #[inline]
    pub fn pc(&self) -> Pc {
        self.thread.frame().pc
    }

    #[inline]
    pub fn op(&self) -> &'r Op {
        &self.machine.program.code[self.pc() as usize]
    }

    /// Whether it is at a choice point, and waits for no thread.
    pub fn can_choose(&self) -> bool {
        self.thread.status == Status::Running && !self.is_waiting() && is_choice_point(self.op())
    }

    #[inline]
    fn is_waiting(&self) -> bool {
        self.memory.roster.awaited_by(self.id) != 0
    }

    #[inline]
    fn get(&self, operand: Operand) -> Value {
        value_of(operand, &self.thread.registers[self.thread.frame().first_register as usize..])
    }

    #[inline]
    fn set(&mut self, register: Register, value: Value) {
        self.thread.window()[register as usize] = value;
    }

    /// The bits of an operand that decides something, and so must be defined.
    #[inline]
    fn number(&self, operand: Operand) -> Attempt<u64> {
        self.get(operand).defined().ok_or_else(|| self.undefined())
    }

    #[cold]
    fn undefined(&self) -> Box<Trouble> {
        self.fault(
            FaultKind::Uninitialised,
            "a value that was never set, or is undefined, is used",
            "uses it here",
        )
    }

    #[inline]
    fn origin(&self) -> Origin {
        let event = self.memory.trace.as_ref().map_or(0, |trace| trace.len() as u32);
        Origin { thread: self.id as u8, site: self.machine.site(&self.thread), is_primitive: false, event }
    }

    fn mention(&self, origin: Origin, action: impl Into<String>) -> Mention {
        let place = self.machine.place(origin.site);
        Mention { thread: origin.thread.into(), place, action: action.into(), event: origin.event }
    }

    /// A fault at the next operation, in which no other place has a part.
    #[cold]
    fn fault(&self, kind: FaultKind, message: impl Into<String>, action: &str) -> Box<Trouble> {
        self.fault_with(kind, message, action, None)
    }

    #[cold]
    fn fault_with(
        &self,
        kind: FaultKind,
        message: impl Into<String>,
        action: &str,
        other: Option<Mention>,
    ) -> Box<Trouble> {
        let mentions = [self.mention(self.origin(), action)].into_iter().chain(other).collect();
        Box::new(Trouble::Fault(Fault::new(kind, message, mentions)))
    }

    #[cold]
    pub fn remark(&self, message: impl Into<String>) -> Remark {
        Remark { place: self.machine.place(self.machine.site(&self.thread)), message: message.into() }
    }

    #[cold]
    fn refusal(&self, what: &str) -> Box<Trouble> {
        Box::new(Trouble::Refused(self.remark(format!("{what} is not supported, and a run gets here"))))
    }

    #[cold]
    fn cut(&self, why: &str) -> Box<Trouble> {
        Box::new(Trouble::Cut(self.remark(why)))
    }
}
