//! What the functions of the C library, of pthreads and of other checkers' harnesses do, as operations.

use super::emitter::{Emitter, Label};
use crate::address::Object;
use crate::op::Operand::Constant;
use crate::op::{Op, Operand, Primitive, Storage};
use crate::program::{Global, Order, Role};
use crate::value::{Operator, mask};
use overtake_base::quoted;

const ZERO: Operand = Constant(0);
/// Where a condition variable keeps its waiters. On some systems its first bytes are a signature.
const WAITERS_OFFSET: u64 = 8;

/// Whether a function only prints, waits or gives a hint. It returns 0.
pub fn does_nothing(name: &str) -> bool {
    const NAMES: [&str; 25] = [
        "printf",
        "fprintf",
        "puts",
        "fputs",
        "putchar",
        "putc",
        "fputc",
        "perror",
        "fflush",
        "sched_yield",
        "pthread_yield",
        "thrd_yield",
        "sleep",
        "usleep",
        "nanosleep",
        "pthread_attr_init",
        "pthread_attr_destroy",
        "pthread_attr_setstacksize",
        "pthread_mutexattr_init",
        "pthread_mutexattr_destroy",
        "pthread_condattr_init",
        "pthread_condattr_destroy",
        "pthread_cond_destroy",
        "pthread_detach",
        "__VERIFIER_cond_destroy",
    ];
    const PREFIXES: [&str; 13] = [
        "llvm.lifetime.",
        "llvm.stacksave",
        "llvm.stackrestore",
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

/// What to say of a call that `assert` makes when it fails.
pub fn failed_assertion(name: &str, arguments: &[Operand], globals: &[Global]) -> Option<String> {
    let position = match name {
        "__assert_fail" | "__VERIFIER_assert_fail" | "__assert" => 0,
        "__assert_rtn" | "__assert_func" => 3,
        _ => return None,
    };
    let condition = || {
        let &Constant(address) = arguments.get(position)? else { return None };
        let bytes = &globals.get(Object::at(address)?.as_global()?)?.bytes;
        Some(String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next()?).into_owned())
    };
    Some(condition().map_or("an assertion fails".into(), |text| format!("the assertion `{text}` fails")))
}

/// Emits a call of a function that the program does not define, and gives its result, which has `bits` bits.
pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand], bits: u8) -> Operand {
    let result = does_nothing(name)
        .then_some(ZERO)
        .or_else(|| intrinsic(out, name, arguments, bits))
        .or_else(|| memory(out, name, arguments))
        .or_else(|| threads(out, name, arguments))
        .or_else(|| synchronisation(out, name, arguments, bits))
        .or_else(|| verdicts(out, name, arguments));
    result.unwrap_or_else(|| effect(out, Op::Refuse(format!("the function {}", quoted(name)).into())))
}

fn effect(out: &mut Emitter<'_>, op: Op) -> Operand {
    out.emit(op);
    ZERO
}

fn intrinsic(out: &mut Emitter<'_>, name: &str, arguments: &[Operand], bits: u8) -> Option<Operand> {
    let mut words = name.strip_prefix("llvm.")?.split('.');
    Some(match (words.next()?, arguments) {
        ("expect" | "threadlocal", &[value, ..]) => value,
        ("is", _) if words.next() == Some("constant") => ZERO,
        ("objectsize", &[_, wants_least, ..]) => {
            Constant(if wants_least == ZERO { mask(bits.into()) } else { 0 })
        }
        ("memcpy" | "memmove", &[target, source, length, _]) => {
            effect(out, Op::Copy { target, source, length })
        }
        ("memset", &[target, byte, length, _]) => effect(out, Op::Fill { target, byte, length }),
        ("ctpop", &[value]) => out.compute(Operator::CountOnes, bits, value, ZERO),
        ("ctlz", &[value, _]) => out.compute(Operator::LeadingZeros, bits, value, ZERO),
        ("cttz", &[value, _]) => out.compute(Operator::TrailingZeros, bits, value, ZERO),
        ("bswap", &[value]) => out.compute(Operator::SwapBytes, bits, value, ZERO),
        ("abs", &[value, _]) => absolute(out, value, bits),
        ("fabs", &[value]) => out.compute(Operator::And, bits, value, Constant(mask(bits.into()) >> 1)),
        (word @ ("smin" | "umin"), &[left, right]) => {
            out.compute(Operator::Minimum { is_signed: word == "smin" }, bits, left, right)
        }
        (word @ ("smax" | "umax"), &[left, right]) => {
            out.compute(Operator::Maximum { is_signed: word == "smax" }, bits, left, right)
        }
        ("fmuladd", &[left, right, addend]) => {
            let product = out.compute(Operator::FloatMultiply, bits, left, right);
            out.compute(Operator::FloatAdd, bits, product, addend)
        }
        ("trap" | "debugtrap" | "ubsantrap", _) => effect(out, Op::Fail("the program traps".into())),
        _ => return None,
    })
}

fn absolute(out: &mut Emitter<'_>, value: Operand, bits: u8) -> Operand {
    let negated = out.compute(Operator::Subtract, bits, ZERO, value);
    out.compute(Operator::Maximum { is_signed: true }, bits, value, negated)
}

fn memory(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    let allocate = |out: &mut Emitter, size, storage| out.value(|to| Op::Allocate { to, size, storage });
    // The names that start with `_Z` are C++'s `new` and `delete`.
    Some(match (name, arguments) {
        ("malloc" | "__VERIFIER_malloc" | "_Znwm" | "_Znam", &[size])
        | ("_ZnwmSt11align_val_t" | "_ZnamSt11align_val_t", &[size, _])
        | ("aligned_alloc" | "memalign" | "__VERIFIER_malloc_aligned", &[_, size]) => {
            allocate(out, size, Storage::Heap)
        }
        ("calloc", &[count, each]) => {
            let size = out.compute(Operator::Multiply, 64, count, each);
            allocate(out, size, Storage::ZeroedHeap)
        }
        ("posix_memalign", &[address, _, size]) => {
            let value = allocate(out, size, Storage::Heap);
            effect(out, Op::Store { address, size: 8, value })
        }
        ("realloc", &[source, size]) => {
            let old_size = out.value(|to| Op::SizeOf { to, address: source });
            let length = out.compute(Operator::Minimum { is_signed: false }, 64, old_size, size);
            let target = allocate(out, size, Storage::Heap);
            out.emit(Op::Copy { target, source, length });
            out.emit(Op::Free(source));
            target
        }
        ("free" | "__VERIFIER_free", &[address]) => effect(out, Op::Free(address)),
        (_, &[address, ..]) if name.starts_with("_ZdlPv") || name.starts_with("_ZdaPv") => {
            effect(out, Op::Free(address))
        }
        ("memcpy" | "memmove", &[target, source, length]) => {
            out.emit(Op::Copy { target, source, length });
            target
        }
        ("memset", &[target, byte, length]) => {
            out.emit(Op::Fill { target, byte, length });
            target
        }
        ("memcmp", &[left, right, length]) => compare_bytes(out, [left, right], length, false),
        ("strncmp", &[left, right, length]) => compare_bytes(out, [left, right], length, true),
        ("strcmp", &[left, right]) => compare_bytes(out, [left, right], Constant(u64::MAX), true),
        ("strlen", &[text]) => for_each_index(out, |out, index, end| {
            let byte = byte_at(out, text, index);
            out.unless(byte, |out| out.emit(Op::Jump(end)));
        }),
        ("abs", &[value]) => absolute(out, value, 32),
        ("labs" | "llabs", &[value]) => absolute(out, value, 64),
        _ => return None,
    })
}

/// Emits a loop that counts from 0 until its `body` jumps to the label that it is given. Returns the count.
fn for_each_index(out: &mut Emitter<'_>, body: impl FnOnce(&mut Emitter<'_>, Operand, Label)) -> Operand {
    let (to, again, end) = (out.register(), out.label(), out.label());
    let index = Operand::Register(to);
    out.emit(Op::Move { to, from: ZERO });
    out.put(again);
    body(out, index, end);
    out.emit(Op::Compute { to, operator: Operator::Add, bits: 64, left: index, right: Constant(1) });
    out.emit(Op::Jump(again));
    out.put(end);
    index
}

fn byte_at(out: &mut Emitter<'_>, base: Operand, index: Operand) -> Operand {
    let address = out.value(|to| Op::Offset { to, base, index, scale: 1 });
    out.value(|to| Op::Load { to, address, size: 1, may_be_unset: false })
}

fn compare_bytes(out: &mut Emitter<'_>, both: [Operand; 2], length: Operand, are_strings: bool) -> Operand {
    let to = out.register();
    out.emit(Op::Move { to, from: ZERO });
    for_each_index(out, |out, index, end| {
        let is_over = out.compute(Operator::EQUAL, 64, index, length);
        out.when(is_over, |out| out.emit(Op::Jump(end)));
        let [left, right] = both.map(|base| byte_at(out, base, index));
        out.emit(Op::Compute { to, operator: Operator::Subtract, bits: 32, left, right });
        out.when(Operand::Register(to), |out| out.emit(Op::Jump(end)));
        if are_strings {
            out.unless(left, |out| out.emit(Op::Jump(end)));
        }
    });
    Operand::Register(to)
}

fn threads(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    Some(match (name, arguments) {
        ("pthread_create", &[id_at, _, function, argument]) => {
            out.value(|to| Op::Spawn { to, id_at, function, argument });
            ZERO
        }
        ("__VERIFIER_thread_create" | "__VERIFIER_thread_create_symmetric", &[_, function, argument, ..]) => {
            out.value(|to| Op::Spawn { to, id_at: ZERO, function, argument })
        }
        ("pthread_join", &[thread, ZERO]) => effect(out, Op::Join(thread)),
        ("pthread_join", &[thread, address]) => {
            out.emit(Op::Join(thread));
            let value = out.value(|to| Op::ResultOf { to, thread });
            out.when(address, |out| out.emit(Op::Store { address, size: 8, value }));
            ZERO
        }
        ("__VERIFIER_thread_join", &[thread]) => {
            out.emit(Op::Join(thread));
            out.value(|to| Op::ResultOf { to, thread })
        }
        ("pthread_self" | "__VERIFIER_thread_self" | "__VERIFIER_tid", []) => {
            out.value(|to| Op::OwnId { to })
        }
        ("pthread_equal", &[left, right]) => out.compute(Operator::EQUAL, 64, left, right),
        ("pthread_exit" | "__VERIFIER_thread_exit", &[value]) => effect(out, Op::EndThread(value)),
        _ => return None,
    })
}

fn synchronisation(out: &mut Emitter<'_>, name: &str, arguments: &[Operand], bits: u8) -> Option<Operand> {
    let apply = |out: &mut Emitter, primitive, address, operand| {
        out.value(|to| Op::Primitive { to, primitive, address, operand })
    };
    let name = name.strip_prefix("pthread_").or_else(|| name.strip_prefix("__VERIFIER_"))?;
    Some(match (name, arguments) {
        ("mutex_init" | "spin_init", &[address, _]) => {
            effect(out, Op::Store { address, size: 4, value: ZERO })
        }
        ("mutex_lock" | "spin_lock", &[mutex]) => apply(out, Primitive::Lock, mutex, ZERO),
        ("mutex_trylock" | "spin_trylock", &[mutex]) => apply(out, Primitive::TryLock, mutex, ZERO),
        ("mutex_unlock" | "spin_unlock", &[mutex]) => apply(out, Primitive::Unlock, mutex, ZERO),
        ("mutex_destroy" | "spin_destroy", &[mutex]) => apply(out, Primitive::DestroyMutex, mutex, ZERO),
        ("cond_init", &[condition, _]) => {
            let address = out.offset(condition, WAITERS_OFFSET);
            effect(out, Op::Store { address, size: 8, value: ZERO })
        }
        ("cond_signal" | "cond_broadcast", &[condition]) => {
            let waiters = out.offset(condition, WAITERS_OFFSET);
            apply(
                out,
                if name == "cond_signal" { Primitive::Signal } else { Primitive::Broadcast },
                waiters,
                ZERO,
            )
        }
        ("cond_wait", &[condition, mutex]) => {
            // A wait may end for no reason. That is chosen first, so that a run cannot count on it to end a hang.
            let waiters = out.offset(condition, WAITERS_OFFSET);
            let is_spurious = out.value(|to| Op::Choose { to, count: 2 });
            out.when(is_spurious, |out| _ = apply(out, Primitive::Unlock, mutex, ZERO));
            out.unless(is_spurious, |out| {
                let seat = apply(out, Primitive::Enlist, waiters, ZERO);
                apply(out, Primitive::Unlock, mutex, ZERO);
                apply(out, Primitive::Wake, waiters, seat);
            });
            apply(out, Primitive::Lock, mutex, ZERO)
        }
        ("barrier_init", &[address, _, count]) => effect(out, Op::Store { address, size: 8, value: count }),
        ("barrier_destroy", &[barrier]) => apply(out, Primitive::DestroyBarrier, barrier, ZERO),
        ("barrier_wait", &[barrier]) => {
            let arrival = apply(out, Primitive::Arrive, barrier, ZERO);
            let condition = out.compute(Operator::And, 64, arrival, Constant(1));
            out.unless(condition, |out| wait_for_next_round(out, barrier, arrival));
            // The last to arrive is given `PTHREAD_BARRIER_SERIAL_THREAD`, which is -1.
            out.value(|to| Op::Select { to, condition, then: Constant(mask(bits.into())), otherwise: ZERO })
        }
        _ => return None,
    })
}

fn wait_for_next_round(out: &mut Emitter<'_>, address: Operand, round: Operand) {
    let (again, order) = (out.label(), out.order(Role::Library, Order::Acquire));
    out.put(again);
    let state = out.value(|to| Op::AtomicLoad { to, address, size: 8, order });
    let now = out.compute(Operator::And, 64, state, Constant(Primitive::ROUND));
    let is_same = out.compute(Operator::EQUAL, 64, now, round);
    out.when(is_same, |out| out.emit(Op::Jump(again)));
}

fn verdicts(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    match (name, arguments) {
        ("abort", _) => out.emit(Op::Fail("the program aborts".into())),
        ("reach_error" | "__VERIFIER_error", _) => out.emit(Op::Fail("an error is reached".into())),
        ("exit" | "_exit" | "_Exit", _) => out.emit(Op::Halt),
        ("__VERIFIER_assume", &[condition]) => out.unless(condition, |out| out.emit(Op::Halt)),
        ("__VERIFIER_assert", &[condition]) => {
            out.unless(condition, |out| out.emit(Op::Fail("an assertion fails".into())))
        }
        ("__VERIFIER_nondet_bool" | "__VERIFIER_opt_begin", []) => {
            return Some(out.value(|to| Op::Choose { to, count: 2 }));
        }
        (
            "__VERIFIER_nondet_int"
            | "__VERIFIER_nondet_uint"
            | "__VERIFIER_nondet_long"
            | "__VERIFIER_nondet_ulong"
            | "rand"
            | "random",
            [],
        ) => {
            let number = out.value(|to| Op::Choose { to, count: 3 });
            let is_other = out.compute(Operator::EQUAL, 64, number, Constant(2));
            out.when(is_other, |out| {
                out.emit(Op::Cut("this can be any number, and only 0 and 1 are tried".into()))
            });
            return Some(number);
        }
        ("__VERIFIER_nondet_char" | "__VERIFIER_nondet_uchar", []) => {
            return Some(out.value(|to| Op::Choose { to, count: 256 }));
        }
        _ => return None,
    }
    Some(ZERO)
}
