//! Machine code as written. What a mnemonic means, and whether it exists, is not decided here.

use crate::{Name, Position};
use smallvec::SmallVec;

/// One entry of a thread's column.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// `name:`
    Label(Name, Position),
    /// An instruction.
    Instruction(Instruction),
}

/// A mnemonic and its operands.
#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    /// The mnemonic in lower case, with its final dot if it has one.
    pub mnemonic: Name,
    /// Whether x86's `lock` prefix comes before it.
    pub locked: bool,
    /// The operands, in the order written.
    pub operands: SmallVec<[Operand; 3]>,
    /// Where it starts.
    pub at: Position,
}

/// A register in an instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Register {
    /// The whole register, under the name that logs give it: `r3`, `cr1`, `EAX`, `rax` or `%x0`.
    pub name: Name,
    /// The part of it that is meant.
    pub part: Part,
}

/// A part of an x86-64 register. Other languages name only whole registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// `%rax`
    Whole,
    /// `%eax`
    Low32,
    /// `%ax`
    Low16,
    /// `%al`
    Low8,
    /// `%ah`
    High8,
}

/// An operand.
#[derive(Clone, Debug, PartialEq)]
pub enum Operand {
    /// A register.
    Register(Register),
    /// A number, with or without `$`.
    Immediate(i64),
    /// A bare name that is no register: the target of a branch.
    Label(Name),
    /// `4(r2)`, `[EAX]`, `8(%rax)`: a register plus a displacement.
    Indirect(Register, i64),
    /// `8(%rax,%rbx,4)`: a base, an index, its scale and a displacement.
    Indexed(Box<(Register, Register, u8, i64)>),
    /// `[x]`, `(x)`: a location by name.
    Location(Name),
}
