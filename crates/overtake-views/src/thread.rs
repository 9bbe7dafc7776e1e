//! What is a thread's own: its calls and registers.

use crate::reduce::Footprint;
use overtake_ir::address::Object;
use overtake_ir::{Pc, Program, Value};
use smallvec::SmallVec;
use std::sync::Arc;

/// How many threads a run can start, `main` included. A set of them is one word.
pub const MOST_THREADS: usize = 64;

/// The members of a set that is one word, in order.
pub fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Running,
    /// It has returned this.
    Ended(Value),
    /// It has ended the process, or made an assumption that is false. No hang counts from then on.
    Halted,
    /// It is in a loop that has no atomic access, and never ends.
    Looping,
}

/// A call that has not returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// The next operation, or in a caller the call.
    pub pc: Pc,
    /// Where its registers start among those of the thread.
    pub first_register: u32,
    /// Where its objects start in [`Thread::stack`].
    pub first_object: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thread {
    pub status: Status,
    pub frames: SmallVec<[Frame; 4]>,
    /// Between steps, those that are dead are 0.
    pub registers: Vec<Value>,
    /// The objects that end with its calls.
    pub stack: SmallVec<[Object; 4]>,
    /// Each thread-local global that it has used, with its copy.
    pub copies: Vec<(Object, Object)>,
    /// The addresses of the locks that it holds and the shadows that it protects, in order, each as often as it does.
    pub held: SmallVec<[u64; 2]>,
}

/// A thread between steps, with what is worked out once for all the configurations that share it.
pub struct Resting {
    pub thread: Thread,
    /// All that tells `thread` from another.
    pub key: Box<[u8]>,
    pub footprint: Arc<Footprint>,
    /// In how many steps it has gone round an open loop. This serves only the bound, and is in no key.
    pub rounds: u32,
}

impl Thread {
    pub fn new(program: &Program, function: usize, arguments: &[Value]) -> Self {
        let mut thread = Self::stopped(Status::Running);
        thread.enter(program, function, arguments);
        thread
    }

    pub fn stopped(status: Status) -> Self {
        let (frames, registers, stack, copies, held) = Default::default();
        Self { status, frames, registers, stack, copies, held }
    }

    /// Starts a call.
    pub fn enter(&mut self, program: &Program, function: usize, arguments: &[Value]) {
        let (function, first) = (&program.functions[function], self.registers.len());
        self.registers.extend(arguments.iter().take(function.parameters as usize));
        self.registers.resize(first + function.registers as usize, Value::undefined(64));
        let (first_register, first_object) = (first as u32, self.stack.len() as u32);
        self.frames.push(Frame { pc: function.entry, first_register, first_object });
    }

    #[inline]
    pub fn frame(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }

    #[inline]
    pub fn go_to(&mut self, pc: Pc) {
        let last = self.frames.len() - 1;
        self.frames[last].pc = pc;
    }

    /// The registers of the innermost call.
    #[inline]
    pub fn window(&mut self) -> &mut [Value] {
        let first = self.frame().first_register as usize;
        &mut self.registers[first..]
    }

    /// Sets to 0 each register of the innermost call that is not live at its next operation.
    pub fn clear_dead_registers(&mut self, program: &Program) {
        let mut live = program.facts[self.frame().pc as usize].live.iter().peekable();
        for (register, value) in (0..).zip(self.window()) {
            if live.next_if_eq(&&register).is_none() {
                *value = Value::ZERO;
            }
        }
    }

    pub fn hold(&mut self, address: u64) {
        self.held.insert(self.held.partition_point(|&other| other < address), address);
    }

    pub fn let_go(&mut self, address: u64) {
        if let Ok(index) = self.held.binary_search(&address) {
            self.held.remove(index);
        }
    }

    /// A quick hash of its places and its registers.
    pub fn digest(&self) -> u64 {
        let words = self
            .frames
            .iter()
            .map(|frame| frame.pc.into())
            .chain(self.registers.iter().map(|value| value.bits));
        words.fold(0, |hash: u64, word| (hash.rotate_left(5) ^ word).wrapping_mul(0x517c_c1b7_2722_0a95))
    }

    /// The objects that it can name by itself.
    pub fn objects(&self) -> impl Iterator<Item = Object> {
        let result = if let Status::Ended(result) = &self.status { Some(result) } else { None };
        let words =
            self.registers.iter().chain(result).map(|value| value.bits).chain(self.held.iter().copied());
        words.filter_map(Object::spelt_by).chain(self.own_objects())
    }

    /// The objects that end with it.
    pub fn own_objects(&self) -> impl Iterator<Item = Object> {
        self.stack.iter().copied().chain(self.copies.iter().map(|&(_, copy)| copy))
    }

    pub fn is_in_open_loop(&self, program: &Program) -> bool {
        self.frames.iter().any(|frame| program.facts[frame.pc as usize].is_in_open_loop)
    }

    pub fn is_in_writing_loop(&self, program: &Program) -> bool {
        self.frames.iter().any(|frame| program.facts[frame.pc as usize].is_in_writing_loop)
    }
}
