//! Mutexes, condition variables, barriers, read-write locks and semaphores, as [`Primitive`]s.

use super::threads::errno;
use super::{Emitter, ZERO, apply};
use crate::op::Operand::Constant;
use crate::op::{Op, Operand, Primitive};
use crate::value::{Operator, mask};

/// Where a condition variable or a read-write lock keeps its state. On some systems its first bytes are a signature.
const STATE_OFFSET: u64 = 8;
/// The top of a barrier that has been initialised, and not destroyed.
const BARRIER_MARK: u64 = 0xba55 << 48;
const IS_MACOS: bool = cfg!(target_os = "macos");
const EAGAIN: u64 = if IS_MACOS { 35 } else { 11 };
const ETIMEDOUT: u64 = if IS_MACOS { 60 } else { 110 };
/// `PTHREAD_MUTEX_RECURSIVE` and `PTHREAD_MUTEX_ERRORCHECK`, each with what a mutex of that type starts as.
const MUTEX_TYPES: [(u64, u64); 2] = [
    (if IS_MACOS { 2 } else { 1 }, Primitive::RECURSIVE),
    (if IS_MACOS { 1 } else { 2 }, Primitive::CHECKED),
];
/// C11's `thrd_busy`, `thrd_timedout` and `mtx_recursive`.
const C11_BUSY: u64 = 1;
const C11_TIMED_OUT: u64 = 4;
const C11_RECURSIVE: u64 = 1;

pub fn call(out: &mut Emitter<'_>, name: &str, arguments: &[Operand], bits: u8) -> Option<Operand> {
    // Only a `pthread_mutex_t` may have been given a type by its static initialiser.
    let is_whole = Constant(name.starts_with("pthread_mutex_").into());
    let has_own_prefix = ["mtx_", "cnd_", "sem_"].iter().any(|prefix| name.starts_with(prefix));
    let name = if has_own_prefix {
        name
    } else {
        name.strip_prefix("pthread_").or(name.strip_prefix("__VERIFIER_"))?
    };
    let on_state = |out: &mut Emitter, primitive, object| {
        let address = out.offset(object, STATE_OFFSET);
        apply(out, primitive, address, ZERO)
    };
    Some(match (name, arguments) {
        ("mutexattr_init", &[attributes]) => out.store(attributes, 4, ZERO),
        ("mutexattr_settype", &[attributes, wanted]) => {
            let start = MUTEX_TYPES.into_iter().fold(ZERO, |otherwise, (number, start)| {
                let is_wanted = out.compute(Operator::EQUAL, 32, wanted, Constant(number));
                out.select(is_wanted, Constant(start), otherwise)
            });
            out.store(attributes, 4, start)
        }
        ("mutex_init", &[mutex, ZERO]) | ("spin_init", &[mutex, _]) => start_lock(out, mutex, 4, ZERO),
        ("mutex_init", &[mutex, attributes]) => {
            start_lock(out, mutex, 4, ZERO);
            out.when(attributes, |out| {
                let start = out.load(attributes, 4);
                out.store(mutex, 4, start);
            });
            ZERO
        }
        ("mtx_init", &[mutex, wanted]) => {
            let is_recursive = out.compute(Operator::And, 32, wanted, Constant(C11_RECURSIVE));
            let start = out.select(is_recursive, Constant(Primitive::RECURSIVE), ZERO);
            start_lock(out, mutex, 4, start)
        }
        ("mutex_lock" | "spin_lock" | "mtx_lock", &[mutex]) => apply(out, Primitive::Lock, mutex, is_whole),
        ("mutex_trylock" | "spin_trylock", &[mutex]) => apply(out, Primitive::TryLock, mutex, is_whole),
        ("mtx_trylock", &[mutex]) => {
            let fails = apply(out, Primitive::TryLock, mutex, ZERO);
            out.select(fails, Constant(C11_BUSY), ZERO)
        }
        ("mutex_unlock" | "spin_unlock" | "mtx_unlock", &[mutex]) => {
            apply(out, Primitive::Unlock, mutex, is_whole)
        }
        ("mutex_destroy" | "spin_destroy" | "mtx_destroy", &[address]) => {
            // This races with each unlock that does not happen before it, and so may yet have to come.
            out.value(|to| Op::Load { to, address, size: 4, may_be_unset: true });
            apply(out, Primitive::DestroyMutex, address, ZERO)
        }

        ("cond_init" | "cnd_init" | "rwlock_init" | "rwlock_destroy", &[object, ..]) => {
            let state = out.offset(object, STATE_OFFSET);
            start_lock(out, state, 8, ZERO)
        }
        ("cond_signal" | "cnd_signal", &[condition]) => on_state(out, Primitive::Signal, condition),
        ("cond_broadcast" | "cnd_broadcast", &[condition]) => on_state(out, Primitive::Broadcast, condition),
        ("cond_destroy" | "cnd_destroy", &[condition]) => {
            on_state(out, Primitive::DestroyCondition, condition)
        }
        ("cond_wait" | "cnd_wait", &[condition, mutex]) => wait(out, condition, mutex, None),
        ("cond_timedwait" | "cond_clockwait", &[condition, mutex, ..]) => {
            wait(out, condition, mutex, Some(ETIMEDOUT))
        }
        ("cnd_timedwait", &[condition, mutex, _]) => wait(out, condition, mutex, Some(C11_TIMED_OUT)),

        ("rwlock_rdlock", &[lock]) => on_state(out, Primitive::LockToRead, lock),
        ("rwlock_tryrdlock", &[lock]) => on_state(out, Primitive::TryToRead, lock),
        ("rwlock_wrlock", &[lock]) => on_state(out, Primitive::LockToWrite, lock),
        ("rwlock_trywrlock", &[lock]) => on_state(out, Primitive::TryToWrite, lock),
        ("rwlock_unlock", &[lock]) => on_state(out, Primitive::UnlockEither, lock),

        ("barrier_init", &[barrier, _, count]) => start_barrier(out, barrier, count),
        ("barrier_destroy", &[barrier]) => apply(out, Primitive::DestroyBarrier, barrier, ZERO),
        ("barrier_wait", &[barrier]) => {
            let is_last = apply(out, Primitive::Arrive, barrier, ZERO);
            out.unless(is_last, |out| _ = apply(out, Primitive::Leave, barrier, ZERO));
            // The last to arrive is given `PTHREAD_BARRIER_SERIAL_THREAD`, which is -1.
            out.select(is_last, Constant(mask(bits.into())), ZERO)
        }

        ("sem_init", &[semaphore, _, count]) => out.store(semaphore, 4, count),
        ("sem_destroy", &[semaphore]) => out.store(semaphore, 4, Operand::Undefined(32)),
        ("sem_post", &[semaphore]) => apply(out, Primitive::Post, semaphore, ZERO),
        ("sem_wait", &[semaphore]) => apply(out, Primitive::Take, semaphore, ZERO),
        ("sem_trywait", &[semaphore]) => {
            let fails = apply(out, Primitive::TryTake, semaphore, ZERO);
            out.when(fails, |out| {
                let address = errno(out);
                out.store(address, 4, Constant(EAGAIN));
            });
            out.select(fails, Constant(mask(32)), ZERO)
        }
        _ => return None,
    })
}

/// Waits on a condition. A wait with a time limit may end whenever it likes, and then gives `timed_out`.
pub fn wait(out: &mut Emitter<'_>, condition: Operand, mutex: Operand, timed_out: Option<u64>) -> Operand {
    let (waiters, result) = (out.offset(condition, STATE_OFFSET), out.register());
    out.emit(Op::Move { to: result, from: ZERO });
    // A wait may end for no reason. That is chosen first, so that a run cannot count on it to end a hang.
    let is_spurious = out.value(|to| Op::Choose { to, count: 2, others: None });
    out.when(is_spurious, |out| _ = apply(out, Primitive::Unlock, mutex, ZERO));
    out.unless(is_spurious, |out| {
        let seat = apply(out, Primitive::Enlist, waiters, ZERO);
        apply(out, Primitive::Unlock, mutex, ZERO);
        let gave_up = apply(
            out,
            if timed_out.is_some() { Primitive::WakeOrGiveUp } else { Primitive::Wake },
            waiters,
            seat,
        );
        if let Some(code) = timed_out {
            out.emit(Op::Select { to: result, condition: gave_up, then: Constant(code), otherwise: ZERO });
        }
    });
    apply(out, Primitive::Lock, mutex, ZERO);
    Operand::Register(result)
}

fn start_lock(out: &mut Emitter<'_>, address: Operand, size: u8, start: Operand) -> Operand {
    out.emit(Op::CheckUnlocked(address));
    out.store(address, size, start)
}

fn start_barrier(out: &mut Emitter<'_>, address: Operand, count: Operand) -> Operand {
    let old = out.value(|to| Op::Load { to, address, size: 8, may_be_unset: true });
    let old = out.compute(Operator::ZeroIfUnset, 64, old, ZERO);
    let top = out.compute(Operator::And, 64, old, Constant(!mask(48)));
    let is_in_use = out.compute(Operator::EQUAL, 64, top, Constant(BARRIER_MARK));
    out.when(is_in_use, |out| out.emit(Op::Misuse("a barrier is initialised twice".into())));
    let start = out.compute(Operator::Or, 64, count, Constant(BARRIER_MARK));
    out.store(address, 8, start)
}
