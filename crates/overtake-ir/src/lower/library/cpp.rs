//! The parts of C++'s runtime and of libstdc++ that are not in their headers.

use super::{Emitter, ONE, ZERO, apply, effect, locks};
use crate::op::{Op, Operand, Primitive};
use crate::program::{Order, Role};

/// The first byte of a guard says that its static variable is built. The rest is the runtime's.
const ONCE_OFFSET: u64 = 4;
/// Where the table of a `std::thread::_State` has `_M_run`, and the destructor that also deletes it.
const RUN_OFFSET: u64 = 16;
const DELETE_OFFSET: u64 = 8;

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    if let Some(method) = name.strip_prefix("_ZNSt18condition_variable") {
        return condition_variable(out, method, arguments);
    }
    Some(match (name, arguments) {
        ("__cxa_guard_acquire", &[guard]) => {
            let once = out.offset(guard, ONCE_OFFSET);
            apply(out, Primitive::BeginOnce, once, ZERO)
        }
        ("__cxa_guard_release", &[address]) => {
            let (order, once) = (out.order(Role::Library, Order::Release), out.offset(address, ONCE_OFFSET));
            out.emit(Op::AtomicStore { address, size: 1, value: ONE, order });
            apply(out, Primitive::EndOnce, once, ZERO)
        }
        (_, &[id_at, owner, ..]) if name.starts_with("_ZNSt6thread15_M_start_threadESt10unique_ptr") => {
            let (function, argument) = (out.runtime.thread_entry, out.load(owner, 8));
            out.store(owner, 8, ZERO);
            out.value(|to| Op::Spawn { to, id_at, function, argument })
        }
        ("_ZNSt6thread4joinEv" | "_ZNSt6thread6detachEv", &[id_at]) => {
            let thread = out.load(id_at, 8);
            out.emit(if name.contains("join") { Op::Join(thread) } else { Op::Detach(thread) });
            out.store(id_at, 8, ZERO)
        }
        ("_ZSt9terminatev" | "__cxa_pure_virtual", []) => {
            effect(out, Op::Fail("the program terminates".into()))
        }
        _ => return None,
    })
}

fn condition_variable(out: &mut Emitter<'_>, method: &str, arguments: &[Operand]) -> Option<Operand> {
    let name = match (method, arguments) {
        ("4waitERSt11unique_lockISt5mutexE", &[condition, lock]) => {
            let mutex = out.load(lock, 8);
            return Some(locks::wait(out, condition, mutex, None));
        }
        ("C1Ev", _) => "pthread_cond_init",
        ("D1Ev", _) => "pthread_cond_destroy",
        ("10notify_oneEv", _) => "pthread_cond_signal",
        ("10notify_allEv", _) => "pthread_cond_broadcast",
        _ => return None,
    };
    locks::call(out, name, arguments, 32)
}

/// Emits the function in which a `std::thread` starts. Its one argument is the state that has the user's function.
pub fn thread_entry(out: &mut Emitter<'_>) {
    let state = Operand::Register(out.register());
    for offset in [RUN_OFFSET, DELETE_OFFSET] {
        let table = out.load(state, 8);
        let entry = out.offset(table, offset);
        let callee = out.load(entry, 8);
        out.emit(Op::Call { results: Vec::new(), callee, arguments: vec![state] });
    }
    out.emit(Op::Return(vec![ZERO]));
}
