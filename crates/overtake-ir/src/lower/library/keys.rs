//! The keys under which each thread keeps a value of its own, and their destructors.
//!
//! The low bits of a key are its slot. The rest are the number of its destructor, from 1, among those that the program
//! names. So the end of a thread calls only constants, and it stays known what the thread may do.

use super::strings::for_each_index;
use super::{Emitter, ONE, ZERO};
use crate::op::Operand::Constant;
use crate::op::{Op, Operand};
use crate::program::{GlobalKind, Order, Role};
use crate::value::Operator;

const MOST_KEYS: u64 = 32;
/// `PTHREAD_DESTRUCTOR_ITERATIONS`.
const ROUNDS: u64 = 4;

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand]) -> Option<Operand> {
    Some(match (name, arguments) {
        ("pthread_key_create" | "tss_create", &[key_at, destructor]) => {
            let mut number = 0;
            if let Constant(1..) = destructor {
                out.runtime.key_destructors.push((destructor, out.place));
                number = out.runtime.key_destructors.len() as u64;
            } else {
                let refusal = Op::Refuse("a key whose destructor is not a constant".into());
                out.when(destructor, |out| out.emit(refusal));
            }
            let count = out.own_global("the count of keys", 4, GlobalKind::Variable);
            let slot = update(out, count, Operator::Add, ONE);
            let has_room = out.compute(Operator::less(false), 32, slot, Constant(MOST_KEYS));
            out.unless(has_room, |out| {
                out.emit(Op::Refuse(format!("a run with more than {MOST_KEYS} keys").into()))
            });
            let key = out.compute(Operator::Add, 32, slot, Constant(number * MOST_KEYS));
            out.store(key_at, 4, key)
        }
        ("pthread_key_delete" | "tss_delete", &[key]) => {
            let (address, bit) = deletion(out, key);
            update(out, address, Operator::Or, bit);
            ZERO
        }
        ("pthread_getspecific" | "tss_get", &[key]) => {
            let [value_at, _] = entry(out, key);
            out.load(value_at, 8)
        }
        ("pthread_setspecific" | "tss_set", &[key, value]) => {
            let [value_at, key_at] = entry(out, key);
            out.store(key_at, 4, key);
            out.store(value_at, 8, value)
        }
        _ => return None,
    })
}

fn update(out: &mut Emitter<'_>, address: Operand, operator: Operator, operand: Operand) -> Operand {
    let order = out.order(Role::Library, Order::Relaxed);
    out.value(|to| Op::Update { to, address, size: 4, operator, operand, order })
}

fn slot_of(out: &mut Emitter<'_>, key: Operand) -> Operand {
    out.compute(Operator::And, 32, key, Constant(MOST_KEYS - 1))
}

/// The address of the set of the keys that are deleted, and the bit of this one.
fn deletion(out: &mut Emitter<'_>, key: Operand) -> (Operand, Operand) {
    let (address, slot) = (out.own_global("the deleted keys", 4, GlobalKind::Variable), slot_of(out, key));
    (address, out.compute(Operator::ShiftLeft, 32, ONE, slot))
}

/// Where this thread keeps its value for a key or a slot, and the whole key beside that.
fn entry(out: &mut Emitter<'_>, key: Operand) -> [Operand; 2] {
    let base = out.own_global("the values of keys", 16 * MOST_KEYS, GlobalKind::ThreadLocal);
    let index = slot_of(out, key);
    let value_at = out.value(|to| Op::Offset { to, base, index, scale: 16 });
    [value_at, out.offset(value_at, 8)]
}

/// Calls the function whose body is [`destructors`].
pub fn run_destructors(out: &mut Emitter<'_>) {
    out.emit(Op::Call { results: Vec::new(), callee: out.runtime.at_thread_exit, arguments: Vec::new() });
}

/// Emits the calls at the end of a thread. A destructor may set a value again, so there are several rounds.
pub fn destructors(out: &mut Emitter<'_>) {
    if let Some(&(_, place)) = out.runtime.key_destructors.first() {
        out.place = place;
        for_each_index(out, Constant(ROUNDS * MOST_KEYS), |out, index, _| {
            let [value_at, key_at] = entry(out, index);
            let value = out.load(value_at, 8);
            out.when(value, |out| destroy(out, value, value_at, key_at));
        });
    }
    out.emit(Op::Return(Vec::new()));
}

fn destroy(out: &mut Emitter<'_>, value: Operand, value_at: Operand, key_at: Operand) {
    let key = out.load(key_at, 4);
    out.store(value_at, 8, ZERO);
    let ((address, bit), order) = (deletion(out, key), out.order(Role::Library, Order::Relaxed));
    let deleted = out.value(|to| Op::AtomicLoad { to, address, size: 4, order });
    let is_deleted = out.compute(Operator::And, 32, deleted, bit);
    out.unless(is_deleted, |out| {
        let its_number = out.compute(Operator::Divide { is_signed: false }, 32, key, Constant(MOST_KEYS));
        for (number, (callee, _)) in (1..).zip(out.runtime.key_destructors.clone()) {
            let is_it = out.compute(Operator::EQUAL, 32, its_number, Constant(number));
            out.when(is_it, |out| out.emit(Op::Call { results: Vec::new(), callee, arguments: vec![value] }));
        }
    });
}

/// Emits [`Program::around_threads`](crate::Program::around_threads).
pub fn around_threads(out: &mut Emitter<'_>) {
    let [argument, callee] = [(); 2].map(|()| Operand::Register(out.register()));
    let result = out.value(|to| Op::Call { results: vec![to], callee, arguments: vec![argument] });
    run_destructors(out);
    out.emit(Op::Return(vec![result]));
}
