//! Variable arguments. A caller puts them in a block, eight bytes to each, and passes that as one more argument.
//!
//! clang spells `va_arg` out for its target. So `va_start` makes a list that says that the target's registers are used up,
//! and that the block is where the arguments on the stack are.

use super::{Emitter, ZERO};
use crate::op::Operand::Constant;
use crate::op::{Op, Operand};

/// The fields of a target's `va_list`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ListLayout {
    /// Two offsets into the saved registers, the stack, and where the registers are saved.
    X86,
    /// The stack, where two kinds of register are saved, and two offsets that are negative while any is left.
    Arm,
    /// Only the stack.
    #[default]
    Pointer,
}

/// The offsets at which x86 has no register left: for integers in the low half, and for floats in the high.
const X86_USED_UP: u64 = (176 << 32) | 48;

impl ListLayout {
    pub fn of_target(triple: &str) -> Self {
        match triple.split('-').next() {
            _ if triple.contains("windows") => Self::Pointer,
            Some("x86_64") => Self::X86,
            Some("aarch64") if !triple.contains("apple") => Self::Arm,
            _ => Self::Pointer,
        }
    }

    fn words(self, block: Operand) -> Vec<Operand> {
        match self {
            Self::X86 => vec![Constant(X86_USED_UP), block, ZERO],
            Self::Arm => vec![block, ZERO, ZERO, ZERO],
            Self::Pointer => vec![block],
        }
    }
}

/// `va_start`.
pub fn start(out: &mut Emitter<'_>, list: Operand, block: Operand) {
    for (index, word) in (0..).zip(out.runtime.list_layout.words(block)) {
        let address = out.offset(list, 8 * index);
        out.store(address, 8, word);
    }
}

/// Where the arguments are that are left in a list, which has been passed to a function.
pub fn rest_of(out: &mut Emitter<'_>, list: Operand) -> Operand {
    let address = match out.runtime.list_layout {
        ListLayout::X86 => out.offset(list, 8),
        ListLayout::Arm => list,
        ListLayout::Pointer => return list,
    };
    out.load(address, 8)
}

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    let length = Constant(8 * out.runtime.list_layout.words(ZERO).len() as u64);
    match (name.strip_prefix("llvm.va_")?.split('.').next()?, arguments) {
        ("copy", &[target, source]) => out.emit(Op::Copy { target, source, length, may_overlap: false }),
        ("end", [_]) => {}
        _ => return None,
    }
    Some(ZERO)
}
