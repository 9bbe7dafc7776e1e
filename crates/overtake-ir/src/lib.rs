//! Compiled C as a small register code. This crate knows no memory model and no search.
//!
//! A [`Compiler`] has the user's clang turn a file into LLVM's text, with no optimisation, since an optimiser moves,
//! merges and invents plain accesses. [`Program::read`] reads that text, as clang 14 to 22 write it, and lowers it to
//! [`Op`]s. What has no meaning here becomes [`Op::Refuse`], so it is an error only if a run gets there.
//!
//! It is an internal part of `overtake`, whose own library is the stable API.

pub mod address;
mod analysis;
mod compiler;
pub mod format;
mod lower;
mod maths;
mod op;
mod primitive;
mod program;
mod text;
mod value;

pub use compiler::{CompileError, Compiler, is_program, output_of};
pub use maths::Maths;
pub use op::{Op, Operand, Pc, Primitive, Register, Storage};
pub use program::{
    Facts, Function, Global, GlobalKind, Order, OrderId, OrderSite, Place, Program, Role, SourceFile,
};
pub use value::{Comparison, Operator, Value, mask};
