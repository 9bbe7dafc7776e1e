//! Threads and their own variables, in POSIX's words and in C11's.

use super::{Emitter, ZERO, apply, effect, keys};
use crate::op::Operand::Constant;
use crate::op::{Op, Operand, Primitive};
use crate::program::GlobalKind;
use crate::value::Operator;

/// `PTHREAD_CREATE_DETACHED`. The attributes of a thread hold just that, or else another number.
const DETACHED: u64 = if cfg!(target_os = "macos") { 2 } else { 1 };

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    let spawn = |out: &mut Emitter, id_at, function, argument| {
        out.value(|to| Op::Spawn { to, id_at, function, argument })
    };
    Some(match (name, arguments) {
        ("pthread_create", &[id_at, ZERO, function, argument])
        | ("thrd_create", &[id_at, function, argument]) => {
            spawn(out, id_at, function, argument);
            ZERO
        }
        ("pthread_create", &[id_at, attributes, function, argument]) => {
            let thread = spawn(out, id_at, function, argument);
            out.when(attributes, |out| {
                let state = out.load(attributes, 4);
                let is_detached = out.compute(Operator::EQUAL, 32, state, Constant(DETACHED));
                out.when(is_detached, |out| out.emit(Op::Detach(thread)));
            });
            ZERO
        }
        ("pthread_attr_init", &[attributes]) => out.store(attributes, 4, ZERO),
        ("pthread_attr_setdetachstate", &[attributes, state]) => out.store(attributes, 4, state),
        ("__VERIFIER_thread_create" | "__VERIFIER_thread_create_symmetric", &[_, function, argument, ..]) => {
            spawn(out, ZERO, function, argument)
        }
        ("pthread_join" | "thrd_join", &[thread, ZERO]) => effect(out, Op::Join(thread)),
        ("pthread_join" | "thrd_join", &[thread, address]) => {
            out.emit(Op::Join(thread));
            let value = out.value(|to| Op::ResultOf { to, thread });
            out.when(address, |out| _ = out.store(address, if name == "thrd_join" { 4 } else { 8 }, value));
            ZERO
        }
        ("__VERIFIER_thread_join", &[thread]) => {
            out.emit(Op::Join(thread));
            out.value(|to| Op::ResultOf { to, thread })
        }
        ("pthread_detach" | "thrd_detach", &[thread]) => effect(out, Op::Detach(thread)),
        ("pthread_self" | "thrd_current" | "__VERIFIER_thread_self" | "__VERIFIER_tid", []) => {
            out.value(|to| Op::OwnId { to })
        }
        ("pthread_equal" | "thrd_equal", &[left, right]) => out.compute(Operator::EQUAL, 64, left, right),
        ("pthread_exit" | "thrd_exit" | "__VERIFIER_thread_exit", &[value]) => {
            keys::run_destructors(out);
            effect(out, Op::EndThread(value))
        }
        ("pthread_once" | "call_once", &[flag, callee]) => {
            let is_first = apply(out, Primitive::BeginOnce, flag, ZERO);
            out.when(is_first, |out| {
                out.emit(Op::Call { results: Vec::new(), callee, arguments: Vec::new() });
                apply(out, Primitive::EndOnce, flag, ZERO);
            });
            ZERO
        }
        ("__errno_location" | "__error", []) => errno(out),
        _ => return None,
    })
}

/// The address of this thread's `errno`.
pub fn errno(out: &mut Emitter<'_>) -> Operand {
    out.own_global("errno", 4, GlobalKind::ThreadLocal)
}
