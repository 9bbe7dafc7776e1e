//! The register code.

pub use crate::primitive::Primitive;
use crate::program::OrderId;
use crate::value::Operator;
use smallvec::{SmallVec, smallvec};

/// The index of an operation in a program.
pub type Pc = u32;
/// One of the registers of a call.
pub type Register = u32;

/// What an operation works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    /// The value in a register.
    Register(Register),
    /// These bits.
    Constant(u64),
    /// A value of so many bits that was never set.
    Undefined(u8),
}

/// Where an object is allocated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// On the stack, until its function returns.
    Stack,
    /// Until the process ends, as the variables of `main` are.
    Lasting,
    /// On the heap.
    Heap,
    /// On the heap, and filled with 0.
    ZeroedHeap,
}

/// One operation. `to` is the register of its result, and a `size` is in bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are told with their variants")]
pub enum Op {
    Move {
        to: Register,
        from: Operand,
    },
    /// Arithmetic on operands of `bits` bits.
    Compute {
        to: Register,
        operator: Operator,
        bits: u8,
        left: Operand,
        right: Operand,
    },
    Select {
        to: Register,
        condition: Operand,
        then: Operand,
        otherwise: Operand,
    },
    /// Moves the pointer `base` by `index` times `scale` bytes.
    Offset {
        to: Register,
        base: Operand,
        index: Operand,
        scale: u64,
    },
    Jump(Pc),
    /// Jumps forward to one of two places. Only a [`Op::Jump`] goes back.
    Branch {
        condition: Operand,
        then: Pc,
        otherwise: Pc,
    },
    Call {
        results: Vec<Register>,
        callee: Operand,
        arguments: Vec<Operand>,
    },
    Return(Vec<Operand>),
    Allocate {
        to: Register,
        size: Operand,
        storage: Storage,
    },
    Free(Operand),
    /// How many objects the thread has on its stack.
    StackHeight {
        to: Register,
    },
    /// Ends the objects of this call that are above such a height, as the end of a variable-length array's scope does.
    CutStack(Operand),
    /// A misuse if some thread holds the lock at this address.
    CheckUnlocked(Operand),
    /// Hands a block over to be freed. From then on, only a thread that protects it may use it.
    Retire(Operand),
    /// Moves one of the thread's hazard pointers from one block to another. Either may be null.
    Protect {
        old: Operand,
        new: Operand,
    },
    /// The size of a block of the heap, or 0 for the null pointer.
    SizeOf {
        to: Register,
        address: Operand,
    },
    /// The thread's own copy of the thread-local global at `address`.
    ThreadLocal {
        to: Register,
        address: u64,
    },
    /// A plain load. If it `may_be_unset`, it only carries bits along, as the store to a bit-field does.
    Load {
        to: Register,
        address: Operand,
        size: u8,
        may_be_unset: bool,
    },
    Store {
        address: Operand,
        size: u8,
        value: Operand,
    },
    /// Unless it `may_overlap`, the two blocks must be apart or the same.
    Copy {
        target: Operand,
        source: Operand,
        length: Operand,
        may_overlap: bool,
    },
    Fill {
        target: Operand,
        byte: Operand,
        length: Operand,
    },
    /// `vsnprintf`. The `block` has the arguments, eight bytes to each.
    Format {
        to: Register,
        target: Operand,
        room: Operand,
        format: Operand,
        block: Operand,
    },
    AtomicLoad {
        to: Register,
        address: Operand,
        size: u8,
        order: OrderId,
    },
    AtomicStore {
        address: Operand,
        size: u8,
        value: Operand,
        order: OrderId,
    },
    /// Writes the result of `operator` on the old value and `operand`, and gives the old value.
    Update {
        to: Register,
        address: Operand,
        size: u8,
        operator: Operator,
        operand: Operand,
        order: OrderId,
    },
    /// Gives the old value in `to`, and whether it wrote in `succeeded`.
    CompareSwap {
        to: Register,
        succeeded: Register,
        address: Operand,
        size: u8,
        expected: Operand,
        new: Operand,
        is_weak: bool,
        order: OrderId,
        failure: OrderId,
    },
    Fence(OrderId),
    Primitive {
        to: Register,
        primitive: Primitive,
        address: Operand,
        operand: Operand,
    },
    /// Starts a thread, after it has stored the thread's id at `id_at`, unless that is null.
    Spawn {
        to: Register,
        id_at: Operand,
        function: Operand,
        argument: Operand,
    },
    /// Waits for a thread to end.
    Join(Operand),
    /// Says that nobody will wait for a thread.
    Detach(Operand),
    /// What a thread that has been joined returned.
    ResultOf {
        to: Register,
        thread: Operand,
    },
    OwnId {
        to: Register,
    },
    EndThread(Operand),
    /// Gives any number below `count`. If there are `others` that it does not try, this says which, and the search is bounded.
    Choose {
        to: Register,
        count: u32,
        others: Option<&'static str>,
    },
    /// Ends the process with this status, as `exit` does, or an assumption that is false. That is no fault.
    Halt(Operand),
    /// A failed assertion or its like, and what to say of it.
    Fail(Box<str>),
    /// A call that the library does not allow, and what to say of it.
    Misuse(Box<str>),
    /// Something that has no meaning here, by name.
    Refuse(Box<str>),
}

/// Lists the operands of an operation, by shared or by mutable reference.
macro_rules! operands {
    ($op:expr, $iterate:ident) => {
        match $op {
            Op::Move { from: one, .. }
            | Op::Branch { condition: one, .. }
            | Op::Allocate { size: one, .. }
            | Op::Free(one)
            | Op::CutStack(one)
            | Op::CheckUnlocked(one)
            | Op::SizeOf { address: one, .. }
            | Op::Load { address: one, .. }
            | Op::AtomicLoad { address: one, .. }
            | Op::Join(one)
            | Op::Detach(one)
            | Op::Retire(one)
            | Op::Halt(one)
            | Op::ResultOf { thread: one, .. }
            | Op::EndThread(one) => smallvec![one],
            Op::Compute { left: one, right: two, .. }
            | Op::Protect { old: one, new: two }
            | Op::Offset { base: one, index: two, .. }
            | Op::Store { address: one, value: two, .. }
            | Op::AtomicStore { address: one, value: two, .. }
            | Op::Update { address: one, operand: two, .. }
            | Op::Primitive { address: one, operand: two, .. } => smallvec![one, two],
            Op::Select { condition: one, then: two, otherwise: three, .. }
            | Op::Copy { target: one, source: two, length: three, .. }
            | Op::Fill { target: one, byte: two, length: three }
            | Op::CompareSwap { address: one, expected: two, new: three, .. }
            | Op::Spawn { id_at: one, function: two, argument: three, .. } => smallvec![one, two, three],
            Op::Format { target, room, format, block, .. } => smallvec![target, room, format, block],
            Op::Call { callee, arguments, .. } => [callee].into_iter().chain(arguments.$iterate()).collect(),
            Op::Return(values) => values.$iterate().collect(),
            Op::Jump(_)
            | Op::ThreadLocal { .. }
            | Op::Fence(_)
            | Op::OwnId { .. }
            | Op::StackHeight { .. }
            | Op::Choose { .. }
            | Op::Misuse(_)
            | Op::Fail(_)
            | Op::Refuse(_) => smallvec![],
        }
    };
}

/// Lists the registers that an operation sets, likewise.
macro_rules! results {
    ($op:expr, $iterate:ident) => {
        match $op {
            Op::Move { to, .. }
            | Op::Compute { to, .. }
            | Op::Select { to, .. }
            | Op::Offset { to, .. }
            | Op::Allocate { to, .. }
            | Op::SizeOf { to, .. }
            | Op::ThreadLocal { to, .. }
            | Op::Load { to, .. }
            | Op::AtomicLoad { to, .. }
            | Op::Update { to, .. }
            | Op::Primitive { to, .. }
            | Op::Spawn { to, .. }
            | Op::ResultOf { to, .. }
            | Op::OwnId { to }
            | Op::StackHeight { to }
            | Op::Format { to, .. }
            | Op::Choose { to, .. } => smallvec![to],
            Op::CompareSwap { to, succeeded, .. } => smallvec![to, succeeded],
            Op::Call { results, .. } => results.$iterate().collect(),
            _ => smallvec![],
        }
    };
}

impl Op {
    /// What it works on.
    pub fn operands(&self) -> SmallVec<[&Operand; 4]> {
        operands!(self, iter)
    }

    pub(crate) fn operands_mut(&mut self) -> SmallVec<[&mut Operand; 4]> {
        operands!(self, iter_mut)
    }

    /// The registers that it sets.
    pub fn results(&self) -> SmallVec<[&Register; 2]> {
        results!(self, iter)
    }

    pub(crate) fn results_mut(&mut self) -> SmallVec<[&mut Register; 2]> {
        results!(self, iter_mut)
    }

    /// Whether all that it does is to set its result, and it cannot fail.
    pub fn is_pure(&self) -> bool {
        match self {
            &Op::Compute { operator, bits, right: Operand::Constant(right @ 1..), .. } => {
                !operator.overflows_division(bits.into(), 1 << (bits - 1), right)
            }
            Op::Compute { operator, .. } => !operator.divides(),
            Op::Move { .. } | Op::Select { .. } | Op::Offset { .. } => true,
            _ => false,
        }
    }

    /// Where its function can go on after it, if it is at `pc`.
    pub fn successors(&self, pc: Pc) -> SmallVec<[Pc; 2]> {
        match *self {
            Op::Jump(target) => smallvec![target],
            Op::Branch { then, otherwise, .. } => smallvec![then, otherwise],
            Op::Return(_) | Op::EndThread(_) | Op::Halt(_) | Op::Fail(_) | Op::Misuse(_) | Op::Refuse(_) => {
                smallvec![]
            }
            _ => smallvec![pc + 1],
        }
    }

    pub(crate) fn retarget(&mut self, new: impl Fn(Pc) -> Pc) {
        match self {
            Op::Jump(target) => *target = new(*target),
            Op::Branch { then, otherwise, .. } => (*then, *otherwise) = (new(*then), new(*otherwise)),
            _ => {}
        }
    }
}
