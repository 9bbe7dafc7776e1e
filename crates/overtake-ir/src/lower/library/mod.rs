//! What the functions of the C library, of pthreads and of other checkers' harnesses do, as operations.
//!
//! Each module has a function that emits a call if it knows the name, and then gives its result.

mod cpp;
mod harness;
mod intrinsics;
pub mod keys;
mod locks;
mod memory;
pub mod output;
pub mod process;
mod strings;
mod threads;
pub mod variadic;

use super::emitter::Emitter;
use crate::op::{Op, Operand, Primitive};
pub use cpp::thread_entry;
pub use harness::failed_assertion;
pub use intrinsics::with_overflow;
use overtake_base::quoted;

const ZERO: Operand = Operand::Constant(0);
const ONE: Operand = Operand::Constant(1);

/// Whether a function only waits, or gives a hint. It returns 0.
pub fn does_nothing(name: &str) -> bool {
    #[rustfmt::skip]
    const NAMES: [&str; 28] = [
        "fflush", "fflush_unlocked", "setbuf", "setvbuf", "srand", "srandom",
        "sched_yield", "pthread_yield", "thrd_yield", "sleep", "usleep", "nanosleep", "thrd_sleep",
        "sched_setaffinity", "pthread_setaffinity_np", "pthread_setname_np",
        "pthread_attr_destroy", "pthread_attr_setstacksize", "pthread_attr_setscope", "pthread_attr_setaffinity_np",
        "pthread_mutexattr_destroy", "pthread_condattr_init", "pthread_condattr_destroy", "pthread_condattr_setclock",
        "__VERIFIER_cond_destroy",
        // The constructor and the destructor behind `<iostream>`, and a destructor of `std::thread`'s.
        "_ZNSt8ios_base4InitC1Ev", "_ZNSt8ios_base4InitD1Ev", "_ZNSt6thread6_StateD2Ev",
    ];
    const PREFIXES: [&str; 11] = [
        "llvm.lifetime.",
        "llvm.prefetch",
        "llvm.donothing",
        "llvm.assume",
        "llvm.x86.sse2.pause",
        "llvm.aarch64.hint",
        "__VERIFIER_loop_",
        "__VERIFIER_spin_",
        "__VERIFIER_annotate_",
        "llvm.var.annotation",
        "llvm.invariant.",
    ];
    NAMES.contains(&name) || PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// Emits a call of a function that the program does not define, and gives its result, which has `bits` bits.
pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand], bits: u8) -> Operand {
    let result = does_nothing(name)
        .then_some(ZERO)
        .or_else(|| intrinsics::call(out, name, arguments, bits))
        .or_else(|| output::call(out, name, arguments))
        .or_else(|| memory::call(out, name, arguments))
        .or_else(|| strings::call(out, name, arguments))
        .or_else(|| threads::call(out, name, arguments))
        .or_else(|| keys::call(out, name, arguments))
        .or_else(|| variadic::call(out, name, arguments))
        .or_else(|| locks::call(out, name, arguments, bits))
        .or_else(|| process::call(out, name, arguments))
        .or_else(|| cpp::call(out, name, arguments))
        .or_else(|| harness::call(out, name, arguments));
    result.unwrap_or_else(|| effect(out, Op::Refuse(format!("the function {}", quoted(name)).into())))
}

fn effect(out: &mut Emitter<'_>, op: Op) -> Operand {
    out.emit(op);
    ZERO
}

fn apply(out: &mut Emitter<'_>, primitive: Primitive, address: Operand, operand: Operand) -> Operand {
    out.value(|to| Op::Primitive { to, primitive, address, operand })
}
