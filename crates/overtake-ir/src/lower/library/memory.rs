//! The heap, and blocks of bytes. No allocation fails.

use super::intrinsics::product_overflows;
use super::{Emitter, ONE, ZERO, effect};
use crate::op::{Op, Operand, Storage};
use crate::value::Operator;

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    Some(match (name, arguments) {
        ("malloc" | "__VERIFIER_malloc", &[size]) => allocate(out, size),
        // C++'s `new` and `new[]`, and then its `delete` and `delete[]`.
        (_, &[size, ..]) if name.starts_with("_Znwm") || name.starts_with("_Znam") => allocate(out, size),
        (_, &[address, ..]) if name.starts_with("_ZdlPv") || name.starts_with("_ZdaPv") => {
            effect(out, Op::Free(address))
        }
        ("aligned_alloc" | "memalign" | "__VERIFIER_malloc_aligned", &[alignment, size]) => {
            allocate_aligned(out, alignment, size)
        }
        ("posix_memalign", &[address, alignment, size]) => {
            let value = allocate_aligned(out, alignment, size);
            out.store(address, 8, value)
        }
        ("calloc", &[count, each]) => {
            let size = out.compute(Operator::Multiply, 64, count, each);
            let overflows = product_overflows(out, [count, each], size, false, 64);
            out.when(overflows, |out| out.emit(Op::Misuse("the size of a block overflows".into())));
            out.value(|to| Op::Allocate { to, size, storage: Storage::ZeroedHeap })
        }
        ("realloc", &[source, size]) => {
            let old_size = out.value(|to| Op::SizeOf { to, address: source });
            let length = out.compute(Operator::Minimum { is_signed: false }, 64, old_size, size);
            let target = allocate(out, size);
            out.emit(Op::Copy { target, source, length, may_overlap: false });
            out.emit(Op::Free(source));
            target
        }
        ("free" | "__VERIFIER_free", &[address]) => effect(out, Op::Free(address)),
        ("memcpy" | "memmove", &[target, source, length]) => {
            out.emit(Op::Copy { target, source, length, may_overlap: name == "memmove" });
            target
        }
        ("memset", &[target, byte, length]) => {
            out.emit(Op::Fill { target, byte, length });
            target
        }
        ("bzero", &[target, length]) => effect(out, Op::Fill { target, byte: ZERO, length }),
        _ => return None,
    })
}

pub fn allocate(out: &mut Emitter<'_>, size: Operand) -> Operand {
    out.value(|to| Op::Allocate { to, size, storage: Storage::Heap })
}

/// Every object is aligned far more than any program asks.
fn allocate_aligned(out: &mut Emitter<'_>, alignment: Operand, size: Operand) -> Operand {
    let ones = out.compute(Operator::CountOnes, 64, alignment, ZERO);
    let is_valid = out.compute(Operator::EQUAL, 64, ones, ONE);
    out.unless(is_valid, |out| out.emit(Op::Misuse("an alignment is no power of two".into())));
    allocate(out, size)
}
